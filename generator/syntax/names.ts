import { asciiLetter } from "./characters.js";

/** The word that each accent adds to a name, as in `beta_tilde`. */
export const ACCENTS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "\u0303": "tilde",
    "\u0342": "tilde",
    "\u0302": "hat",
    "\u0304": "bar",
    "\u0305": "bar",
    "\u0307": "dot",
    "\u0308": "ddot",
    "\u030C": "check",
    "\u0306": "breve",
    "\u0301": "acute",
    "\u0300": "grave",
    "\u20D7": "vec",
  }),
);

const STAR = /\^(?:[*∗]|\{[*∗]\}|\([*∗]\))/gu;
/** A star may stand before a subscript, as in `S^*_h`. */
export const STARS = `(?:${STAR.source}(?:_\\w+|[₀-₉ₐ-ₜᵢ-ᵪⱼ]+)?)*`;
/** In a word such as `décès`, an accent is spelling and marks nothing. */
const WORD = /\p{Lu}\p{Ll}{2,}|\p{Ll}{3,}|\p{Lu}{4,}/gu;
const MARKS = /(?!\p{Variation_Selector})\p{M}/gu;

/** A name's ASCII spelling without its accents, if it has one. */
export function unaccented(typed: string): string | undefined {
  if (/^\w+$/.test(typed)) return typed;
  const letters = [...typed.replace(/(?<!_)[ₐ-ₜᵢ-ᵪⱼ]+/gu, "_$&")].map(asciiLetter);
  return letters.includes(undefined) ? undefined : letters.join("");
}

function accentsOf(typed: string): string[] {
  const isSpelling = (word: string): boolean => !/[ᾰᾱᾶῆῐῑῖῠῡῦῶ]/.test(word);
  const symbols = typed.normalize("NFC").replace(WORD, (word) => (isSpelling(word) ? "" : word));
  return (symbols.normalize("NFD").match(MARKS) ?? []).map(
    (mark) => ACCENTS.get(mark) ?? `u${mark.codePointAt(0)!.toString(16)}`,
  );
}

/** A name's ASCII spelling, if it has one. Its marks come last: `β̃_h` is `beta_h_tilde`. */
export function spelled(typed: string): string | undefined {
  if (/^\w+$/.test(typed)) return typed;
  const stem = unaccented(typed.replace(STAR, ""));
  const stars = (typed.match(STAR) ?? []).map(() => "star");
  return stem && [stem, ...accentsOf(typed), ...stars].join("_");
}

const SUFFIXES = new RegExp(
  `(?<=[^_])(?:_(?:${[...ACCENTS.values()].join("|")}|prime|(?:star)+))+$`,
);

/** Parts a name from the words at its end that stand for marks. */
export function marksOf(name: string): { stem: string; marks: string[] } {
  const stem = name.replace(SUFFIXES, "");
  return { stem, marks: name.slice(stem.length).match(/star|[a-z]+/g) ?? [] };
}
