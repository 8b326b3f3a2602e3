; The rules of dune-prune, which removes dead code. Delete this folder to
; uninstall it. Run `dune build @prune`, then `dune promote`.
;
; Recursive aliases skip vendored folders, so no other build starts these rules.

(include_subdirs no)

(vendored_dirs gen out)

; Some commands load every folder, so there are rules without the tool too.

(subdir
 gen
 (rule
  (enabled_if %{bin-available:dune-prune})
  (targets rules.inc survey)
  (deps (universe))
  (action
   (run dune-prune rule 1 survey %{workspace_root} %{profile})))
 (rule
  (enabled_if
   (not %{bin-available:dune-prune}))
  (action
   (write-file
    rules.inc
    "(alias (name apply) (deps (alias report)))\n(rule (alias report) (action\n(run dune-prune ; Install dune-prune, with opam, with npm or as one executable.\n)))"))))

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
