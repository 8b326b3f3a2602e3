// What is known of common ppx rewriters and derivers.

/** Whether a derived function's results do not depend on how many constructors there are, unlike `to_enum` or `hash`. */
export function ignoresConstructorCount(derived: string): boolean {
  return /^(pp|show|equal|compare|sexp_of|yojson_of)(_|$)|to_yojson$/.test(derived);
}

/** Whether the text of an attribute holds no code, or that of an extension holds none or is compiled whole. */
export function hidesNoCode(text: string): boolean {
  return /^\[[@%]+\s*(ocaml\.|(warning|alert|deprecated|inline|live|deriving|expect)\b(?![^]*=))/.test(text);
}

/** Whether `let%NAME` may come out as `()` in some profile. */
export function mayBeDropped(extension: string): boolean {
  return /^(test|expect_test|bench|debug|log|trace)/.test(extension);
}

export function startsInlineTest(line: string): boolean {
  return /^\s*(let|module)%(test|expect_test|bench)/.test(line);
}

/** Whether a source starts with a comment which says that a program wrote it, and will write it again. */
export function saysItIsGenerated(text: string): boolean {
  return /^\s*\(\*(?:(?!\*\))[^]){0,300}(do not (edit|modify)|auto(matically)?[- ]?generated|@generated)/i.test(
    text.slice(0, 400),
  );
}

/** What cinaps and `[@@deriving_inline]` have written into a source, with the request for it. */
export function generatedRegions(text: string): (readonly [start: number, end: number])[] {
  if (!text.includes('(*$') && !text.includes('deriving_inline') && !text.includes('expand_inline'))
    return [];
  const regions =
    /\(\*\$(?!\s*\*\))[^]*?\(\*\$\s*\*\)|\[@@@?(?:deriving|expand)_inline\b[^]*?\[@@@(?:\w+\.)?end\]/g;
  return [...text.matchAll(regions)].map((found) => [found.index, found.index + found[0].length]);
}

/** Whether a deriver may expect a value of this name beside a type. Those for `t` leave its name out. */
export function mayBeDerivedFor(value: string, type: string): boolean {
  const forT =
    /^(pp|show|equal|compare|hash|map|iter|fold|all|gen|arb|default|encoding|jsont|globalize|(to|of|from|quickcheck|bin)_\w+)$/;
  return `_${value}_`.includes(`_${type}_`) || (type === 't' && forT.test(value));
}

/** What a source must have for a rewriter to change it, by the rewriter's name. */
const triggers: readonly (readonly [rewriter: RegExp, trigger: RegExp])[] = [
  [/^ppx_deriving\.show$/, /\b(show|derive)\b/],
  [/^ppx_deriving\.eq$/, /\b(eq|derive)\b/],
  [/^ppx_deriving\.ord$/, /\b(ord|derive)\b/],
  [/^ppx_(deriving_yojson|yojson_conv)$/, /yojson/],
  [/^ppx_sexp_(conv|value)$/, /sexp/],
  [/^ppx_compare$/, /compare|equal/],
  [/^ppx_hash$/, /hash/],
  [/^ppx_fields_conv$/, /fields/],
  [/^ppx_variants_conv$/, /variants/],
  [/^ppx_enumerate$/, /enumerate|%all/],
  [/^ppx_inline_test$/, /%(test|expect_test)/],
  [/^ppx_expect$/, /%(test|expect)/],
  [/^ppx_let$/, /%(bind|map|sub|arr)/],
  [/^lwt_ppx$/, /%(lwt|finally)/],
  [/^ppx_here$/, /%(here|call_pos)/],
  [/^ppx_blob$/, /%blob/],
];

/** These check or instrument a whole file, or give a meaning to plain syntax. */
const needsNoTrigger =
  /bisect|landmarks|lint|style|js_of_ocaml|custom_printf|literal|pipebang|optint|^ppx_(jane|base|driver)$|^ppxlib$/;

/** Whether a rewriter may have work, given the extensions and the attributes of the sources, each as it is written. */
export function mayRewrite(rewriter: string, marks: readonly string[]): boolean {
  const [, trigger = /^(?!\[@+\s*(ocaml\.|(warning|alert|deprecated|inline|live)\b))/] =
    triggers.find(([name]) => name.test(rewriter)) ?? [];
  return needsNoTrigger.test(rewriter) || marks.some((mark) => trigger.test(mark));
}

/** The start of each extension and attribute in a text. Comments and strings only add to them. */
export function marksIn(text: string): string[] {
  return [...text.matchAll(/(?=(\[@[^\]]*|[[{\w;]%+\s*[A-Za-z_][\w.]*))[^]/g)].map((found) => found[1]!);
}
