; The rules of dune-prune, which removes dead code. Delete this folder to
; uninstall it. Run `dune build @prune`, then `dune promote`.
;
; Recursive aliases skip vendored folders, so no other build starts these rules.

(vendored_dirs gen out)

(subdir
 gen
 (rule
  (targets rules.inc survey)
  (deps
   (universe))
  (action
   (run dune-prune rule 1 survey %{workspace_root} %{profile}))))

(subdir
 out
 (dynamic_include ../gen/rules.inc))

(alias
 (name prune)
 (deps
  (alias out/apply)))

(alias
 (name prune-report)
 (deps
  (alias out/report)))
