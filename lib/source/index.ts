// OCaml text: tokens, positions and names.
export { hasCode, isName, endOf, type Token, tokenizeCode } from './lexer.ts';
export { codeBlocks, cramCode, looseTokens, type Mentions, readMentions } from './mentions.ts';
export { columnOf, earlier, later, lineOf, NOWHERE, type Position, position } from './position.ts';
export { countWhile, readable, Source } from './source.ts';
export { didYouMean, nearest } from './suggest.ts';
export { lineEndOf, readBytes, readText, withLineEndsOf, withLines } from './text-file.ts';
export {
  enclosing,
  isAtom,
  outermostTokens,
  pastAttributes,
  type Range,
  rangeOf,
  tokensIn,
  withParentheses,
} from './brackets.ts';
export { argumentText, arrowText, bodyOpener, shellText } from './shapes.ts';
