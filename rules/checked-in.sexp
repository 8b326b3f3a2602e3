; The rules of dune-prune, which removes dead code. Delete this folder to
; uninstall it. Run `dune build @prune`, then `dune promote`.
;
; Recursive aliases skip vendored folders, so no other build starts these rules.

(include_subdirs no)

(vendored_dirs out)

(alias
 (name prune)
 (deps
  (alias out/apply)))

(alias
 (name prune-report)
 (deps
  (alias out/report)))
