// What tables and sentences say of a name, before one of them is chosen.
import type { Span } from "../../diagnostics/source.js";
import type { Passage } from "../manuscript.js";
import { type Amount, bracketed } from "./amount.js";
import { sizeOf } from "./numbers.js";
import type { Symbols, Target } from "./symbols.js";

/** How far a value is trusted. The lowest wins. */
export const RANK = { table: 0, setting: 1, sentence: 2, doubtful: 3 } as const;

export interface Mention {
  readonly name: string;
  /** The forms of the one value. The first that makes a valid spec is taken. */
  readonly amounts: readonly Amount[];
  readonly span: Span;
  readonly position: number;
  readonly rank: number;
  /** The heading of its column, where that is not the table's baseline. */
  readonly scenario?: string;
}

export interface Meaning {
  readonly name: string;
  readonly text: string;
  readonly span: Span;
  readonly position: number;
}

export const INITIAL = /initia|inicia|inizial|anfang|awal|başlangıç|starting|\bt ?= ?0(?![.\d])/i;

export const withGuess = (amounts: readonly Amount[], guess: string): Amount[] =>
  amounts.map((amount) => ({ ...amount, guesses: [...amount.guesses, guess] }));

export function meaningOf(target: Target, text: string, { span, position }: Passage): Meaning {
  const whole = target.isReciprocal ? `1/(${text})` : text;
  return { name: target.name, text: whole, span, position };
}

/**
 * `S_0` is also written for the disease-free state, and `R_0` mostly for the reproduction number.
 */
function asStart({ name }: Target, amounts: readonly Amount[], context: string): Amount[] {
  const isInitial = INITIAL.test(context);
  const numbers = amounts.filter(({ names }) => names.length === 0);
  if (name === "R") {
    const size = sizeOf(numbers[0]?.text ?? "");
    if (size === 0) return numbers;
    if (!isInitial || !Number.isInteger(size) || /reprodu/i.test(context)) return [];
    return withGuess(numbers, "R_0 was read as R(0), and not as the reproduction number.");
  }
  if (isInitial) return [...amounts];
  return withGuess(numbers, `${name} with the index 0 was read as the initial value of ${name}.`);
}

/** What the amounts beside a symbol say of its name, given the words around them. */
export function amountsFor(
  target: Target,
  amounts: readonly Amount[],
  context: string,
  symbols: Symbols,
): Amount[] {
  const isOrder = symbols.orders.has(target.name);
  return (target.form === "nought" ? asStart(target, amounts, context) : amounts)
    .map((amount) => {
      if (!target.isReciprocal) return amount;
      const unit = amount.unit && { ...amount.unit, isRate: !amount.unit.isRate };
      return { ...amount, unit, text: `1/${bracketed(amount.text)}` };
    })
    .filter(({ text }) => {
      const size = sizeOf(text);
      return Math.abs(size) !== Infinity && !(isOrder && (size <= 0 || size > 1));
    });
}
