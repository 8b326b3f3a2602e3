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
