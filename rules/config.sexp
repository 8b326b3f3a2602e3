; The settings of dune-prune. Take the semicolon off a line to use it.

; Nobody outside this workspace uses its public libraries, so their unused
; exports can go. To say it of some only: (closed_world lib_a lib_b)
;(closed_world)

; Checkouts outside the workspace, whose sources count as users.
;(users ../client ../plugin)

; Mark the unused exports of closed libraries as deprecated, and keep them.
;(deprecate)

; Keep these, and all that they use.
;(keep Lib.Debug.* Lib.Parser.parse_file)

; These files count as users, and are never edited.
;(read_only lib/api/**)

; These files are not built. They are read as text.
;(skip bench/**)

; The kinds of dead code to remove. In place of all, name some: value type open
(kinds all)

; Calling these has no effect, so an unused result goes with its call.
;(pure Lib.Names.make Uri.of_string)

; These aliases must not newly fail with the removals. It runs their actions.
;(verify @runtest)

; Advice that is off by default.
;(advice (used_at_most 1) (given_at_least 80%) (given_at_most 20%) style)
