; The facts of each stanza. Those whose typed trees are unchanged are not read again.
{{facts}}

; The reports, without a verifying build.
(rule
 (targets
  {{reports}})
 (deps
  {{inputs}})
 (action (run dune-prune rule 1 report %{workspace_root} %{profile})))

(rule
 (alias report)
 (deps (universe))
 (action (cat report.txt)))

; The verified plan, as patches and as a corrected version of each source.
(rule
 (targets
  {{results}})
 (deps
  {{inputs}})
 (action (run dune-prune rule 1 plan %{workspace_root} %{profile})))

(rule
 (alias apply)
 (deps (universe) report.txt)
 (action (cat summary.txt)))

; One rule for each source, since an action stops at its first difference.
{{diffs}}
