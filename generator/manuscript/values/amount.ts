// Reads the value at the start of a cell or after an equals sign, and what follows it.
import { attempt } from "../../derive/lazy.js";
import { translate } from "../../syntax/latex/math.js";
import { closingAt, splitOutside, withinBrackets, WORD, wordsOf } from "./flat-text.js";
import { sizeOf, withPlainNumbers } from "./numbers.js";
import type { Symbols } from "./symbols.js";
import { type TimeUnit, timeUnitIn } from "./units.js";

export interface Amount {
  /** As spec text. */
  readonly text: string;
  /** The names in it. */
  readonly names: readonly string[];
  readonly unit: TimeUnit | undefined;
  /** The middle of a range, or the first of a list. */
  readonly isPicked: boolean;
  readonly guesses: readonly string[];
}

type Reading = Omit<Amount, "unit">;

const LONGEST_VALUE = 600;
const DECIMAL = String.raw`(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?`;
const POWER_OF_TEN = String.raw`10 ?\^ ?(?:\{ ?([-+]? ?\d+) ?\}|(-?\d+))`;
const SCIENTIFIC = new RegExp(
  String.raw`^(-?[\d.]+) ?(?:\\times|\\cdot|\\ast|[*×·]) ?${POWER_OF_TEN}$`,
);
const PLAIN = new RegExp(`^-?${DECIMAL}$`);
const ASIDE_AFTER_NUMBER = /^(.*[\d}%]) ?([([][^()[\]]*[)\]])$/;
const MULTIPLES: ReadonlyMap<string, string> = new Map([
  ["thousand", "1e3"],
  ["million", "1e6"],
  ["billion", "1e9"],
]);

export const bracketed = (text: string): string => (/^[\w.]+$/.test(text) ? text : `(${text})`);

function expression(latex: string, symbols: Symbols): Reading | undefined {
  const exact = (text: string): Reading => ({ text, names: [], isPicked: false, guesses: [] });
  const source = latex.trim().replace(/^\+/, "");
  const percent = /^([\d.]+) ?\\?%$/.exec(source)?.[1];
  const [, mantissa, braced, bare] = SCIENTIFIC.exec(source) ?? [];
  if (PLAIN.test(source)) return exact(source.replace(/^(-?)\./, "$10."));
  if (percent && PLAIN.test(percent)) return exact(`${percent}%`);
  if (mantissa && PLAIN.test(mantissa))
    return exact(`${mantissa}e${(braced ?? bare)!.replaceAll(" ", "")}`);
  // Two numbers side by side are no product.
  if (source === "" || /§|--|(?<![_^][\d]?)\d \d|\d\.\d+\.\d/.test(source)) return undefined;
  const { names, states } = symbols;
  const found = attempt(() => translate(source, { names, states, functions: new Set() }));
  if (!found || Math.abs(sizeOf(found.text)) === Infinity) return undefined;
  return { ...exact(found.text), names: [...found.names.keys()], guesses: found.guesses };
}

function numberIn(latex: string, symbols: Symbols): Reading | undefined {
  const reading = expression(latex, symbols);
  return reading?.names.length === 0 ? reading : undefined;
}

function middleOfRange(head: string, symbols: Symbols): Reading | undefined {
  const inner = withinBrackets(head);
  const ends = splitOutside(inner ?? head, /-{2,3}|(?<![eE^])-|\\sim|\\to|[,;]/);
  const isList = inner === undefined && splitOutside(head, /[,;]/).length > 1;
  if (ends.length !== 2 || isList) return undefined;
  const [low, high] = ends.map((end) => numberIn(end, symbols)?.text);
  if (!low || !high) return undefined;
  // `1 - 0.01` and `1000 - 1` are differences.
  const isDifference = /^\d+(?:e\d+|\^\d+)?$/.test(low) && sizeOf(low) > sizeOf(high);
  if (isDifference && !/--|[,;]|\\sim|\\to/.test(head)) return undefined;
  const guess = `Only the range from ${low} to ${high} is given, and its middle was taken.`;
  return { text: `(${low} + ${high})/2`, names: [], isPicked: true, guesses: [guess] };
}

function firstOfList(head: string, symbols: Symbols): Reading | undefined {
  const [first = "", ...others] = splitOutside(withinBrackets(head) ?? head, /[,;]/);
  const reading = expression(first, symbols);
  const rest = others.flatMap((other) => numberIn(other, symbols)?.text ?? []);
  if (!reading || rest.length === 0) return reading;
  const guess = `The first of the values ${[reading.text, ...rest].join(", ")} was taken.`;
  return { ...reading, isPicked: true, guesses: [...reading.guesses, guess] };
}

/** Drops the interval, error or reference in `0.3 (0.1--0.5)`, `0.3 \pm 0.1` and `0.3 [12]`. */
function withoutAside(head: string, symbols: Symbols, guesses: string[]): string {
  const [value = ""] = splitOutside(
    withinBrackets(head)?.match(/^.*\\pm.*$/)?.[0] ?? head,
    /\\pm|±/,
  );
  const [, number, aside] = ASIDE_AFTER_NUMBER.exec(value) ?? [];
  if (!number || !aside || !numberIn(number, symbols)) return value;
  const inside = aside.slice(1, -1);
  if (expression(inside, symbols)?.names.length) return value;
  const isInterval = /\d.*(?:-|[,;]|\\sim).*\d|\\pm/.test(inside);
  if (!isInterval && aside.startsWith("("))
    guesses.push(`${aside} after the value was taken for a remark, and not for a factor.`);
  return number;
}

/** Drops the mark of a footnote, as in `0.5*` and `0.5$^{a}$`. */
function withoutNoteMark(head: string, guesses: string[]): string {
  const [, number, mark] = /^([\d.,]+) \^\{?([a-z]|\d+|\[[\d, ]+\])\}?$/.exec(head) ?? [];
  if (!number || number === "10")
    return head.replace(/(?<=\d)(?: ?\^\{?(?:\*+|\\ast|\\dagger)\}?|\*+)$/, "");
  guesses.push(`The raised ${mark} was taken for the mark of a note, and not for a power.`);
  return number;
}

/** Parts the mathematics at the start from the words after it. */
function headAndTail(flat: string): [string, string] {
  const text = flat
    .replace(/(?<=\d) ?§to (?=\d)/g, "--")
    .replace(/(?<=\d),? §(?:and|or) (?=[\d.]+(?:$|[ ,.]))/g, ", ")
    .replace(/(?<=\d) ?(?:\\times ?)?\\[dt]?frac\{1\}\{ ?(§[^{}]*)\}/, " /$1")
    .replace(/^(\\[dt]?frac\{[^{}]*\}\{[^{}§]*\d) ?(§\p{L}+) ?\}/u, "$1} /$2")
    .replace(/^(1 ?\/ ?\([^()§]*\d) ?(§\p{L}+) ?\)/u, "$1) /$2");
  const clause = text.slice(0, closingAt(text));
  const [head = ""] = splitOutside(clause, /\/? ?(?:[([][^()[\]]*)?§|\.(?: |$)|[<>]|\\[lg]eq?\b/);
  return [head.replace(/[\s,;:]+$/, ""), clause.slice(head.length).trim()];
}

function withWordsAfter(reading: Reading, tail: string): Reading {
  const multiple = MULTIPLES.get(/^§(\p{L}+?)s?(?!\p{L})/u.exec(tail)?.[1] ?? "");
  if (multiple) return { ...reading, text: `${bracketed(reading.text)}*${multiple}` };
  if (/^§per ?§?cent\b/.test(tail)) return { ...reading, text: `${bracketed(reading.text)}/100` };
  const base = /^(?:§\p{L}+ )?§per (10[0, ]*0)\b/u.exec(tail)?.[1]?.replace(/\D/g, "");
  if (!base) return reading;
  const guess = `It is given per ${base}, and was divided by that.`;
  const text = `${bracketed(reading.text)}/${base}`;
  return { ...reading, text, guesses: [...reading.guesses, guess] };
}

function amountIn(flat: string, symbols: Symbols): Amount | undefined {
  const guesses: string[] = [];
  let [head, tail] = headAndTail(flat);
  const letterUnit = /(?<=[\d}]) ?(?:\\(?:mathrm|text\w*)\{)?([dhy])\}? ?\^\{-1\}$/.exec(head);
  if (letterUnit) {
    [head, tail] = [head.slice(0, letterUnit.index), `/${WORD}${letterUnit[1]}`];
    if (symbols.names.has(letterUnit[1]!) && !letterUnit[0].includes("\\"))
      guesses.push(`${letterUnit[1]}^-1 was read as a unit, and not as the parameter.`);
  }
  const nextWord = /^\/? ?§(\p{L}+)/u.exec(tail)?.[1] ?? "";
  const goesOn =
    /^(?:times|x|of)$/.test(nextWord) || (symbols.names.has(nextWord) && !timeUnitIn(nextWord));
  // `[12]` is a reference.
  if (/^\[\d+\]$/.test(head) || goesOn) return undefined;
  head = withoutAside(withoutNoteMark(head, guesses), symbols, guesses);
  if (/\/ ?[\d.]+ ?(?:\\times|\\cdot|[*×])/.test(head))
    guesses.push("Only the number after the slash was taken to divide, and not the whole product.");
  const isPair = symbols.decimalMark !== "comma" && /^[([]\d+,\d+[)\]]$/.test(head);
  if (!isPair) head = withPlainNumbers(head, symbols.decimalMark, guesses);
  const reading = middleOfRange(head, symbols) ?? firstOfList(head, symbols);
  if (!reading) return undefined;
  const whole = withWordsAfter(reading, tail);
  const unit = timeUnitIn(wordsOf(tail).split(/[,;.]/)[0]!.split(" ").slice(0, 5).join(" "));
  return { ...whole, unit, guesses: [...guesses, ...whole.guesses] };
}

/** The forms in which one value is given: two for `\mu N = 10`, and none if it is no value. */
export function amountsIn(flat: string, symbols: Symbols): Amount[] {
  const amounts = splitOutside(flat.slice(0, LONGEST_VALUE), /=/)
    .filter((side) => side.length < LONGEST_VALUE || side.includes(WORD))
    .flatMap((side) => amountIn(side, symbols) ?? []);
  const unit = amounts.find((amount) => amount.unit)?.unit;
  return amounts.map((amount) => ({ ...amount, unit }));
}
