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

/** Any text, so that it is typeset and never obeyed. */
export function texText(text: string): string {
  return [...text.normalize("NFC")]
    .map((c) => {
      if (SPECIALS[c] ?? DIRECT.test(c)) return SPECIALS[c] ?? c;
      const letter = asciiLetter(c);
      if (/\s|\p{Cc}/u.test(c)) return " ";
      if (letter !== undefined)
        return letter.length > 1 && /^\\[A-Za-z]+$/.test(latexName(letter))
          ? `$${latexName(letter)}$`
          : texText(letter);
      return `{[}U+${c.codePointAt(0)!.toString(16).toUpperCase()}{]}`;
    })
    .join("");
}
