(rule
 (targets
  {{targets}})
 (deps
  {{trees}})
 (action
  (run dune-prune rule 1 facts %{workspace_root}
   {{pairs}})))
