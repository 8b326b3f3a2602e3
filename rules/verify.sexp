; What a scratch copy must build: the typed trees of every analysed stanza.

(alias
 (name verify)
 (deps
  {{trees}}))
