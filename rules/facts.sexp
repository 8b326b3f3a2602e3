(rule
 (targets {{target}})
 (deps {{trees}})
 (action (run dune-prune rule 1 facts {{objects}} %{targets})))
