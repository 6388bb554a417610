import { fail } from "../diagnostics/diagnostic.js";
import { between, textOf } from "../diagnostics/source.js";
import type { Cursor } from "./cursor.js";
import { isMark, isWord } from "./lexer.js";
import type { Role, Syntax, Word } from "./tree.js";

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
