/** The Greek alphabet in Unicode order, from U+03B1. The final sigma has its own place. */
export const GREEK: readonly string[] = [
  ..."alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi".split(" "),
  ..."omicron pi rho sigma sigma tau upsilon phi chi psi omega".split(" "),
];
export const ALPHA_CODE_POINT = 0x3b1;

const SPECIAL_LETTERS: Readonly<Record<string, string>> = {
  ħ: "hbar",
  "∆": "Delta",
  ɛ: "epsilon",
  ɣ: "gamma",
  ß: "ss",
};

/** The ASCII spelling of one character of a name, if it has one. */
export function asciiLetter(character: string): string | undefined {
  const plain = character.normalize("NFKD").replace(/\p{M}/gu, "");
  if (/^\w*$/.test(plain)) return plain;
  const greek = GREEK[plain.toLowerCase().codePointAt(0)! - ALPHA_CODE_POINT];
  if (!greek) return SPECIAL_LETTERS[plain];
  return plain === plain.toLowerCase() ? greek : greek[0]!.toUpperCase() + greek.slice(1);
}

const SPELLINGS: Readonly<Record<string, readonly string[]>> = {
  "->": ["→", "⟶", "➔", "-->", "−>", "–>", "—>"],
  "-": ["−", "–", "—", "‐", "‑", "‒"],
  "*": ["×", "·", "⋅", "∙", "∗", "•"],
  "/": ["÷", "⁄", "∕"],
  "^": ["**", "ˆ"],
  "'": ["′", "’", "‘", "´"],
  "~=": ["≈", "≃"],
  "<=": ["≤", "⩽"],
  ">=": ["≥", "⩾"],
  "!=": ["≠"],
  "..": ["…"],
};

/** Each way to type an operator or bracket, with its plain form. */
export const PUNCTUATION: ReadonlyMap<string, string> = new Map([
  ...[..."+()[]{},:;=<>%√.", "=="].map((plain) => [plain, plain] as const),
  ...Object.entries(SPELLINGS).flatMap(([plain, others]) =>
    [plain, ...others].map((typed) => [typed, plain] as const),
  ),
]);

export const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };
