// The white space, comments and optional separators between the pieces. None holds a word of the program.
const comments = [
  '(* note *)',
  '(* nested (* let a = 1 ;; *) and *)',
  '(* a string: "*)" *)',
  `(* a quote: '"' *)`,
  '(* déjà vu, 死 *)',
  '(* two\n   lines; | end *)',
];

export function gap({ random }) {
  if (random.chance(0.06)) return ` ${random.pick(comments)} `;
  return random.pick([' ', ' ', ' ', '\n  ', '\n    ', '\n\t']);
}

function joined(at, parts, separator) {
  return parts.reduce((text, part) => `${text}${separator()}${part}`);
}

/** Constructors or arms. */
export function alternatives(at, parts) {
  return (at.random.chance(0.5) ? `${gap(at)}| ` : gap(at)) + joined(at, parts, () => `${gap(at)}| `);
}

/** The inside of a record's braces. */
export function fields(at, parts) {
  const separator = () => (at.random.chance(0.15) ? `${gap(at)}; ` : `;${gap(at)}`);
  return joined(at, parts, separator) + (at.random.chance(0.3) ? ';' : '');
}

/** The bindings of one `let` or `type`. */
export function group(at, parts) {
  return joined(at, parts, () => `${at.random.pick(['\n', '\n\n', gap(at)])}and `);
}

/** The items of a structure or a signature. */
export function items({ random }, texts) {
  const before = () =>
    random.attempt([
      [8, () => '\n\n'],
      [6, () => '\n'],
      [2, () => ' '],
      [1, () => `\n\n${random.pick(comments)}\n`],
      [1, () => ` ${random.pick(comments)}\n`],
    ]);
  const documented = (text) =>
    /^(let|val|type) /.test(text) && random.chance(0.08)
      ? `\n\n(** Documented. *)\n${text}`
      : before() + text;
  const after = () => (random.chance(0.1) ? random.pick([';;', ' ;;', '\n;;']) : '');
  return `${texts.map((text) => documented(text) + after()).join('')}\n`;
}

export function file({ random }, text) {
  const header = random.chance(0.2) ? '(* A licence. *)\n\n' : '';
  const whole = header + (random.chance(0.15) ? text.trim() : text.trimStart());
  return random.chance(0.12) ? whole.replaceAll('\n', '\r\n') : whole;
}
