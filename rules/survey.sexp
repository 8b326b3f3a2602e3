; Written by `dune-prune init`. When these rules no longer fit the project,
; `dune build @prune` offers new ones for promotion.
{{unbuilt}}
(rule
 (targets survey rules.mended)
 (deps (universe))
 (action
  (run dune-prune ; If it is missing, install dune-prune, with opam, with npm or as one executable.
   rule 1 survey %{workspace_root} %{profile})))

(rule (alias apply) (action (diff dune rules.mended)))
(rule (alias apply) (action (diff dune rules.next)))

