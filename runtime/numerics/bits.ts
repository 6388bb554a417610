/** Views of one number's bits, and which of its two words holds the exponent on this machine. */
const BYTES = /* @__PURE__ */ new ArrayBuffer(8);
const FLOAT = /* @__PURE__ */ new Float64Array(BYTES);
const WORDS = /* @__PURE__ */ new Int32Array(BYTES);
const HIGH = /* @__PURE__ */ findHighWord();

function findHighWord(): number {
  FLOAT[0] = 1;
  return WORDS[1] ? 1 : 0;
}

/** The sign, exponent and first 20 bits of the mantissa. It is nearly linear in the logarithm. */
export function highWord(x: number): number {
  FLOAT[0] = x;
  return WORDS[HIGH]!;
}

export function fromHighWord(word: number): number {
  FLOAT[0] = 0;
  WORDS[HIGH] = word;
  return FLOAT[0];
}
