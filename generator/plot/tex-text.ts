import { latexName } from "../print/latex.js";
import { asciiLetter } from "../syntax/characters.js";
import { LOWERED } from "./labels.js";

const SPECIALS: Readonly<Record<string, string>> = {
  ...Object.fromEntries([..."#$%&_{}"].map((c) => [c, `\\${c}`])),
  ...Object.fromEntries([..."₀₁₂₃₄₅₆₇₈₉"].map((c, digit) => [c, `$_{${digit}}$`])),
  ...Object.fromEntries([...LOWERED].map(([letter, c]) => [c, `\\textsubscript{${letter}}`])),
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "[": "{[}",
  "]": "{]}",
  "`": "\\textasciigrave{}",
  "−": "$-$",
  "·": "$\\cdot$",
  "±": "$\\pm$",
  "×": "$\\times$",
  "≤": "$\\le$",
  "≥": "$\\ge$",
  "→": "$\\to$",
  "⁻": "$^{-}$",
  "¹": "$^{1}$",
  "²": "$^{2}$",
  "³": "$^{3}$",
};

/** What pdflatex reads as it stands, with the T1 encoding. */
const DIRECT = /[ -~À-ÖØ-öø-ÿĀ-ďĘ-ěĞğİıŁłŃńŇňŐ-œŘ-śŞ-ťŮ-űŹ-ž–—‘’“”…°]/;

function texCharacter(character: string): string {
  const special = SPECIALS[character];
  if (special) return special;
  if (DIRECT.test(character)) return character;
  if (/\s|\p{Cc}/u.test(character)) return " ";
  const letter = asciiLetter(character);
  if (letter === undefined)
    return `{[}U+${character.codePointAt(0)!.toString(16).toUpperCase()}{]}`;
  const isCommand = letter.length > 1 && /^\\[A-Za-z]+$/.test(latexName(letter));
  return isCommand ? `$${latexName(letter)}$` : texText(letter);
}

/** Any text, so that it is typeset and never obeyed. */
export const texText = (text: string): string =>
  [...text.normalize("NFC")].map(texCharacter).join("");
