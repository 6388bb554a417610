import { ALPHA_CODE_POINT, GREEK } from "../syntax/characters.js";
import { ACCENTS, marksOf } from "../syntax/names.js";

const SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉";

export const LOWERED: ReadonlyMap<string, string> = new Map(
  [..."ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ"].map((c) => [c.normalize("NFKC"), c]),
);

function greek(word: string): string {
  if (word === "hbar") return "ħ";
  const at = GREEK.lastIndexOf(word.toLowerCase());
  if (at < 0 || word.slice(1) !== word.slice(1).toLowerCase()) return word;
  const letter = String.fromCodePoint(ALPHA_CODE_POINT + at);
  return word === word.toLowerCase() ? letter : letter.toUpperCase();
}

const SIGNS: ReadonlyMap<string, string> = new Map(
  [...ACCENTS].reverse().map(([sign, word]) => [word, sign] as const),
);
const RAISED: Readonly<Record<string, string>> = { prime: "′", star: "*" };

/** A name with its marks as signs. */
function withMarks(name: string): string {
  const { stem, marks } = marksOf(name);
  const isLetter = greek(/^[A-Za-z]*/.exec(stem)![0]).length === 1;
  if (!isLetter) return withGreek(name);
  const accents = marks.map((mark) => SIGNS.get(mark) ?? "").join("");
  const raised = marks.map((mark) => RAISED[mark] ?? "").join("");
  return withGreek(stem).replace(/^./, `$&${accents}`) + raised;
}

function withGreek(text: string): string {
  return text
    .replace(
      /(?<![\d.])([A-Za-z]+)(\d*)/g,
      (_, word: string, digits: string) =>
        greek(word) + [...digits].map((digit) => SUBSCRIPTS[Number(digit)]).join(""),
    )
    .replace(/_([a-z]+)\b/g, (whole, word: string) =>
      [...word].every((c) => LOWERED.has(c))
        ? [...word].map((c) => LOWERED.get(c)).join("")
        : whole,
    );
}

/** Subscripts with a label that is no name or number, such as `[0-17]`. They are shown as typed. */
const TYPED_LABELS = /(\[(?!(?:-?\w+,)*-?\w+\])(?:"[^"]*"|[^\]"])*\])/;

const prettyFormula = (text: string): string =>
  text
    .replaceAll("*", "·")
    .replaceAll("-", "−")
    .replace(/(?<![\d.])[A-Za-z]\w*/g, withMarks);

/** A name or formula as a figure shows it: β₁·S·I. */
export const pretty = (text: string): string =>
  text
    .split(TYPED_LABELS)
    .map((piece, at) => (at % 2 === 1 ? piece : prettyFormula(piece)))
    .join("");

/** In ems. */
function characterWidth(character: string): number {
  if (/\p{M}/u.test(character)) return 0;
  if (/[A-Zmw]/.test(character)) return 0.72;
  return /[ilI.,·() ]/.test(character) ? 0.32 : 0.58;
}

/** Roughly how wide a text is in a sans-serif font. */
export const textWidth = (text: string, size: number): number =>
  size * [...text].reduce((sum, character) => sum + characterWidth(character), 0);

export function tickText(value: number, isScientific = false): string {
  const size = Math.abs(value);
  const text =
    value !== 0 && (isScientific || size >= 1e6 || size < 1e-3)
      ? Number(value.toPrecision(6)).toExponential().replace("+", "")
      : String(Number(value.toPrecision(10)));
  return text.replaceAll("-", "−");
}
