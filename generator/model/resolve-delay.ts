import { neg, sumOf } from "../algebra/arithmetic.js";
import { delayed, delaysIn } from "../algebra/delays.js";
import { constantValue } from "../algebra/evaluate.js";
import { type Expr, isZero, same, termsOf } from "../algebra/expression.js";
import { isVariable, namesIn, nodesOf } from "../algebra/traverse.js";
import { fail } from "../diagnostics/diagnostic.js";
import { type Span, textOf } from "../diagnostics/source.js";
import { earlier } from "./delays.js";
import { TIME } from "./model.js";
import { numbersIn } from "./reproduction-numbers.js";
import type { Scope } from "./scope.js";

/** A quantity at a time, which must be t less a constant. */
export function resolveDelay(scope: Scope, quantity: Expr, time: Expr, span: Span): Expr {
  const typed = `\`${textOf(span)}\``;
  const others = termsOf(time).filter((term) => !same(term, TIME));
  const lag = sumOf(others.map(neg));
  if (others.length === termsOf(time).length || scope.varies(lag))
    fail("delay", span, `${typed} is not delayed by a constant`);
  if (scope.moves(lag)) fail("delay", span, `a change sets the lag of ${typed}`);
  const isNumber = !nodesOf([lag]).some((part) => isVariable(part) || part.kind === "index");
  if (isNumber && constantValue(lag) < 0) fail("delay", span, `${typed} lies in the future`);
  const [number] = numbersIn([quantity]);
  if (number) {
    const help = "Delay the states that it follows from.";
    fail("delay", span, `${typed} needs a reproduction number at an earlier time`, help);
  }
  const isNamed = quantity.kind === "named" && scope.moves(quantity);
  const value = isNamed ? delayed(quantity, lag) : earlier(scope, quantity, lag);
  // With no delay left in it, nothing would show that the control is wanted at an earlier time.
  const control = [...namesIn([quantity])].find(
    (name) => scope.tree.vocabulary.get(name)?.isControl,
  );
  if (control && !isZero(lag) && delaysIn([value]).length === 0) {
    const help = "Delayed controls are not covered. For a product, write `*`.";
    fail("delay", span, `${typed} needs the control \`${control}\` at an earlier time`, help);
  }
  return value;
}
