// Authors move in and out of mathematics within one value, as in `4 $\times 10^{-2}$ day$^{-1}$`.
// Flat text has no `$` signs, and tells words from mathematics by a mark before each word.

export const WORD = "§";

/** Matches what any of the patterns does, in either case. */
export const anyOf = (...patterns: RegExp[]): RegExp =>
  new RegExp(patterns.map(({ source }) => source).join("|"), "i");

const NOTES = /cite\w*|[a-z]*ref|label|footnote\w*|tnote|textsuperscript(?=\{[a-z*,]+\})/;
const UNITS = /(?:day|week|month|year|yr|hour|person|individual|cell)s?|people/;
const ASIDES = new RegExp(String.raw`\\(?:${NOTES.source})\*?(?:\[[^\]]*\])*\{[^{}]*\}`, "g");
const SPACES = /\\[,;:! ]|\\q?quad\b|\\(?:displaystyle|newline|xspace|bf|it|rm)\b|[~\s]/g;
const FONTS = /\\(?:text(?:bf|it|rm|normal)?|emph|mbox|num)\s*\{([^{}]*)\}/g;
const TEXT_IN_MATH = /(?<![_^]\{*)\\(text(?:rm|it|normal|bf)?|mbox|math(?:rm|it))\s*\{([^{}]*)\}/g;
const UNIT_IN_MATH = new RegExp(
  String.raw`(?<![\\\p{L}§]|[_^]\{*(?:\\\w+\{)?)(?:per ?)?(?:${UNITS.source})(?!\p{L})`,
  "gu",
);

const WITH_UNIT = /\\(?:SI|qty)\{([^{}]*)\}\{([^{}]*)\}/g;
/** Where plain commas part the entries of a tuple, one in braces groups thousands. */
const TUPLE = /\([^()$]*[^{()$],[^()$]*\)/g;
const THOUSANDS = /(?<=(?<![\d.])[1-9]\d{0,2}(?:\{,\}\d{3})*)\{,\}(?=\d{3}(?!\d))/g;
const E_NOTATION = /(?<=\d) ?\\(?:mathrm|text)\{[eE]([-+]?)\} ?(?:\{([-+]?\d+)\}|([-+]?\d+))/g;

const markWords = (text: string): string =>
  text
    .replace(/(?<=\d\s*)x(?=\s*(?:10|365|$))/g, "\\times ")
    .replace(/(?<![\\\p{L}])\p{L}+/gu, (word: string, at: number, whole: string) => {
      const isExponent = /^\de[-+−]?\d/i.test(whole.slice(Math.max(at - 1, 0), at + 3));
      return isExponent || /^\p{Script=Greek}$/u.test(word) ? word : WORD + word;
    });

function flatMath(math: string, names: ReadonlySet<string>): string {
  return math
    .replace(/\\(?:left|right|[bB]igg?[lr]?)(?![a-zA-Z])\.?/g, "")
    .replace(/\\(?:mathbf|num)\{([-+\d.,e]+)\}/g, "$1")
    .replace(E_NOTATION, "e$1$2$3")
    .replace(TEXT_IN_MATH, (whole: string, command: string, text: string) => {
      const isUnit =
        /^[\s/]|^(?:per|d|h|y|ml|mL|mm)\b/.test(text) || text.search(UNIT_IN_MATH) >= 0;
      const isName = names.has(text) || (command.startsWith("math") && !isUnit);
      return isName ? whole : ` ${markWords(text)}`;
    })
    .replace(UNIT_IN_MATH, (unit: string) => (names.has(unit) ? unit : WORD + unit));
}

/** `names` stay mathematics even where they are set as text. */
export function flatten(latex: string, names: ReadonlySet<string>): string {
  return latex
    .replaceAll(WORD, "")
    .replace(ASIDES, " ")
    .replace(
      WITH_UNIT,
      (_: string, value: string, unit: string) =>
        `\\num{${value}} \\textrm{ ${unit.replaceAll("\\", " ")}}`,
    )
    .replace(/(?<=\d)(?:\\[,; ]|~)(?=\d{3}(?!\d))/g, "")
    .replace(TUPLE, (tuple: string) => tuple.replace(THOUSANDS, ""))
    .replace(/\{([,.])\}|,\\!/g, (_: string, mark: string | undefined) => mark ?? ",")
    .replace(SPACES, " ")
    .replace(/ +/g, " ")
    .split(/(?<!\\)\$/)
    .map((part, at, parts) => {
      if (at % 2 === 1) return flatMath(part, names);
      const isBetweenEquations = part === " " && /^[^=]+=/.test(parts[at + 1] ?? "");
      if (isBetweenEquations) return "; ";
      return markWords(part.replace(/\\textsuperscript/g, "^").replace(FONTS, "$1"));
    })
    .join(" ")
    .replace(/\\approx|\\simeq|\\equiv|\\coloneqq|:=|≈/g, "=")
    .replace(/[–—]|\\textendash/g, "--")
    .replaceAll("−", "-")
    .replace(/ +/g, " ")
    .replace(/(?<=[([]) | (?=[)\],])/g, "")
    .trim();
}

export const wordsOf = (flat: string): string => flat.replaceAll(WORD, "");

/** Splits where `separator` matches outside all brackets. */
export function splitOutside(text: string, separator: RegExp): string[] {
  const sticky = new RegExp(separator.source, "y");
  const parts: string[] = [];
  let depth = 0;
  let start = 0;
  for (let at = 0; at < text.length; at++) {
    sticky.lastIndex = at;
    const match = depth <= 0 && at >= start ? sticky.exec(text) : null;
    if (match) {
      parts.push(text.slice(start, at));
      start = at + match[0].length;
    }
    if ("([{".includes(text[at]!)) depth++;
    if (")]}".includes(text[at]!)) depth--;
  }
  return [...parts, text.slice(start)].map((part) => part.trim());
}

/** What stands within the brackets that enclose the whole text. */
export function withinBrackets(text: string): string | undefined {
  const inner = /^(?:[([]|\\\{)(.*?)(?:[)\]]|\\\})(?: ?\^\{?(?:T|\\top)\}?)?$/.exec(
    text.trim(),
  )?.[1];
  return inner !== undefined && closingAt(inner) === inner.length ? inner.trim() : undefined;
}

/** The place of the first bracket that closes without having opened, or else the length. */
export function closingAt(text: string): number {
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    if ("([{".includes(text[at]!)) depth++;
    if (")]}".includes(text[at]!) && --depth < 0) return at;
  }
  return text.length;
}

/** The `count` entries of `1, 2 and 3` or `(1,2,3)`, if there are just so many. */
export function entriesOf(flat: string, count: number): string[] | undefined {
  if (count === 1) return [flat];
  const [head = ""] = splitOutside(flat, /(?<=[)\]}]) ?(?:§|[.,;])/);
  const list = withinBrackets(head) ?? flat;
  // Outside brackets, `1,000` and `0,5` are one number.
  const isOneNumber = /^\d+(?:,\d+)+(?: |$)/.test(flat);
  return [/;/, /,? §and |, /, ...(isOneNumber ? [] : [/,/])]
    .map((separator) => splitOutside(list, separator).filter((entry) => entry !== ""))
    .find((entries) => entries.length === count);
}
