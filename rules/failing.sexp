(alias (name apply) (deps (alias report)))

(rule
 (alias report)
 (deps (universe))
 (action (run dune-prune rule 1 report %{workspace_root} %{profile})))
