; What a scratch copy must build: the typed trees of every analysed stanza,
; and of those that are other code in a release build.

(include_subdirs no)

(alias
 (name verify)
 (deps
  {{trees}}))

(alias
 (name verify-release)
 (deps
  {{released}}))
