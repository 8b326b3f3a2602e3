// OCaml text: tokens, positions and names.
export { endOf, type Token, tokenizeCode } from './lexer.ts';
export { codeBlocks, looseTokens, type Mentions, readMentions } from './mentions.ts';
export { columnOf, earlier, later, lineOf, NOWHERE, type Position, position } from './position.ts';
export { countWhile, readable, Source } from './source.ts';
export { didYouMean, nearest } from './suggest.ts';
export { readBytes, readText } from './text-file.ts';
