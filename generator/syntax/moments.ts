import { fail } from "../diagnostics/diagnostic.js";
import { between, textOf } from "../diagnostics/source.js";
import type { Cursor } from "./cursor.js";
import type { Guesses } from "./guesses.js";
import { isMark, isWord } from "./lexer.js";
import { referencesIn, type Role, type Syntax, type Word } from "./tree.js";
import { namesBehind, type Vocabulary } from "./vocabulary.js";

/** When a quantity is wanted: now, at the start, or at the time that a formula gives. */
export type Moment = "now" | "start" | Syntax;

/** Reads `(t)`, `(0)` or `(t - tau)` after a name. Other brackets are left as a factor. */
export function readMoment(
  cursor: Cursor,
  { name, span }: Word,
  role: Role | undefined,
  bracketed: () => Syntax[],
): Moment | undefined {
  const inside = cursor.peek(1);
  const after = cursor.peek(2);
  const startsWithT = isWord(inside, "t");
  if (!isMark(cursor.peek(), "(") || !(startsWithT || inside?.kind === "number")) return undefined;
  const isAlone = isMark(after, ")");
  const isPlain = isAlone && (startsWithT || Number(inside!.text) === 0);
  if (role === "param") {
    if (!isPlain) return undefined;
    const message = `\`${name}\` is a parameter, so it does not depend on time`;
    const help = "Declare it with `let` or `input`. For a product, write `*`.";
    fail("wrong-kind", between(span, after!), message, help);
  }
  if (!isAlone && !startsWithT) return undefined;
  const times = bracketed();
  if (isPlain) return startsWithT ? "now" : "start";
  if (startsWithT && times.length === 1) return times[0];
  const whole = cursor.since(span);
  return fail("delay", whole, `\`${textOf(whole)}\` is a value at another time, but no delay`);
}

/** Whether `(t)` or `(t - …` stands so many tokens ahead. */
export const isLagAhead = (cursor: Cursor, distance: number): boolean =>
  isMark(cursor.peek(distance), "(") &&
  isWord(cursor.peek(distance + 1), "t") &&
  isMark(cursor.peek(distance + 2), ")", "-");

/** The terms of a sum, through any brackets around it. */
function termsIn(syntax: Syntax): readonly Syntax[] {
  const isSum = syntax.kind === "apply" && syntax.name === "+";
  return isSum || syntax.kind === "list" ? syntax.args.flatMap(termsIn) : [syntax];
}

/** Warns of a product such as `(S*I)(t - tau)` or `I[t - tau]`, which looks like a delay. */
export function noteLagAsFactor(
  before: Syntax,
  factor: Syntax,
  vocabulary: Vocabulary,
  guesses: Guesses,
): void {
  const isBracket = /^[([{]/.test(textOf(factor.span));
  const isTime = (term: Syntax): boolean => term.kind === "reference" && term.name === "t";
  if (!isBracket || !termsIn(factor).some(isTime)) return;
  const isState = (name: string): boolean => vocabulary.get(name)?.role === "state";
  const holdsState = referencesIn(before).some(
    ({ name, atStart }) => !atStart && [name, ...namesBehind(vocabulary, name)].some(isState),
  );
  if (!holdsState) return;
  const span = between(before.span, factor.span);
  const other = "a value at that time, which is written as in `S(t - tau)*I(t - tau)`";
  guesses.twoReadings(span, textOf(span), "a product", other);
}
