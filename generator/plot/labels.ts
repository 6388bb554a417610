import { ALPHA_CODE_POINT, GREEK } from "../syntax/characters.js";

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

/** A name or formula as a figure shows it: β₁·S·I. */
export function pretty(text: string): string {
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
    )
    .replaceAll("*", "·")
    .replaceAll("-", "−");
}

/** In ems. */
function characterWidth(character: string): number {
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
