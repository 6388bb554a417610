// Numbers as manuscripts print them.
import { attempt } from "../../derive/lazy.js";
import { readingsOf } from "../../syntax/numbers.js";
import { parseFragment } from "../../syntax/parse.js";
import type { Syntax } from "../../syntax/tree.js";
import type { Manuscript } from "../manuscript.js";

/** The mark that a manuscript puts after the 0 of a number below 1, if it keeps to one. */
export type DecimalMark = "point" | "comma" | undefined;

export function decimalMarkOf({ passages, tables, formulas }: Manuscript): DecimalMark {
  const cells = tables.flatMap(({ rows }) => rows.flat());
  const text = [...passages, ...cells]
    .map(({ latex }) => latex)
    .concat(formulas.flatMap(({ display, sides }) => (display === undefined ? [] : sides)))
    .join(" ");
  const hasPoint = /(?<![\d.,])0\.\d/.test(text);
  const hasComma = /(?<![\d.,([{_])0(?:,|\{,\})\d+(?![\d.)\]]|,\S)/.test(text);
  if (hasPoint === hasComma) return undefined;
  return hasPoint ? "point" : "comma";
}

/** Rewrites `1,000,000` and `0,5` as plain decimals. Commas that fit no number part a list. */
export function withPlainNumbers(text: string, mark: DecimalMark, guesses: string[]): string {
  const digitRuns = /(?<![\d.]|_\{?)(?:\d{1,3}(?: \d{3})+(?![\d.,])|\d+(?:[.,]\d+)+)/g;
  return text.replace(digitRuns, (digits: string) => {
    const { point, comma } = readingsOf(digits);
    if (point && comma && point !== comma) {
      const [taken, other] = mark === "comma" ? [comma, point] : [point, comma];
      const isUsual = mark !== "comma" && (mark === "point" || !digits.includes(","));
      if (!isUsual) guesses.push(`${digits} was read as ${taken}, and not as ${other}.`);
      return taken;
    }
    if (!point && comma && mark !== "comma" && /^[1-9]\d*,\d+$/.test(digits))
      guesses.push(`${digits} was read as ${comma}, and not as a list of two numbers.`);
    return point ?? comma ?? digits;
  });
}

function evaluate(syntax: Syntax): number {
  if (syntax.kind === "number") return syntax.value.toNumber();
  if (syntax.kind !== "apply") return NaN;
  const args = syntax.args.map(evaluate);
  const [first = NaN, second = NaN] = args;
  if (syntax.name === "+") return args.reduce((sum, term) => sum + term);
  if (syntax.name === "*") return args.reduce((product, factor) => product * factor);
  if (syntax.name === "^") return first ** second;
  if (syntax.name === "negate") return -first;
  return syntax.name === "invert" ? 1 / first : NaN;
}

/** The size of spec text that is plain arithmetic, to compare values by. Otherwise NaN. */
export function sizeOf(text: string): number {
  if (/[a-df-z_]/i.test(text)) return NaN;
  return attempt(() => evaluate(parseFragment("", text, new Map(), (p) => p.value()))) ?? NaN;
}
