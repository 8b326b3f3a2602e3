; Some stanzas may not compile. This finds out, and lists the typed trees of the others.
(rule
 (targets probe trees)
 (deps (universe))
 (action (run dune-prune rule 1 probe %{workspace_root} %{profile})))

