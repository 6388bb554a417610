import { latexName } from "../print/latex.js";
import { asciiLetter } from "../syntax/characters.js";
import { ACCENTS } from "../syntax/names.js";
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
  "′": "$'$",
  "⁻": "$^{-}$",
  "¹": "$^{1}$",
  "²": "$^{2}$",
  "³": "$^{3}$",
};

/** What pdflatex reads as it stands, with the T1 encoding. */
const DIRECT = /[ -~À-ÖØ-öø-ÿĀ-ďĘ-ěĞğİıŁłŃńŇňŐ-œŘ-śŞ-ťŮ-űŹ-ž–—‘’“”…°]/;

const codeOf = (character: string): string =>
  `{[}U+${character.codePointAt(0)!.toString(16).toUpperCase()}{]}`;

function texCharacter(character: string): string {
  const special = SPECIALS[character];
  if (special) return special;
  if (DIRECT.test(character)) return character;
  if (/\s|\p{Cc}/u.test(character)) return " ";
  const letter = asciiLetter(character);
  if (!letter) return codeOf(character);
  const isCommand = letter.length > 1 && /^\\[A-Za-z]+$/.test(latexName(letter));
  return isCommand ? `$${latexName(letter)}$` : texText(letter);
}

const TEXT_ACCENTS: Readonly<Record<string, string>> = {
  "\u0300": "`",
  "\u0301": "'",
  "\u0302": "^",
  "\u0303": "~",
  "\u0304": "=",
  "\u0305": "=",
  "\u0306": "u",
  "\u0307": ".",
  "\u0308": '"',
  "\u030A": "r",
  "\u030B": "H",
  "\u030C": "v",
  "\u0323": "d",
  "\u0326": "textcommabelow",
  "\u0327": "c",
  "\u0328": "k",
  "\u0331": "b",
};

/** A character with its accents. One that LaTeX cannot set is shown by its code. */
function texCluster(cluster: string): string {
  const [base, ...accents] = cluster.normalize("NFD");
  if (accents.length === 0 || (cluster.length === 1 && DIRECT.test(cluster)))
    return texCharacter(cluster);
  if (!/\p{L}/u.test(base!)) return [...cluster].map(texCharacter).join("");
  const letter = texCharacter(base!);
  const words = accents.map((accent) => ACCENTS.get(accent));
  if (/^\$\\\w+\$$/.test(letter) && !words.includes(undefined))
    return `$${latexName([asciiLetter(base!), ...words].join("_"))}$`;
  return accents.reduce((inner, accent) => {
    const command = /[A-Za-z]/.test(base!) && TEXT_ACCENTS[accent];
    return command ? `\\${command}{${inner}}` : inner + codeOf(accent);
  }, letter);
}

/** Any text, so that it is typeset and never obeyed. `--` or `<<` must not join into one sign. */
export const texText = (text: string): string =>
  text
    .normalize("NFC")
    .replace(/\p{Variation_Selector}/gu, "")
    .replace(/[^]\p{M}*/gu, texCluster)
    .replace(/([-–<>,'’‘])(?=\1)|–(?=-)|[!?](?=‘)/g, "$&{}");
