import { type Expr, ONE, same } from "../algebra/expression.js";
import { fail, type Reporter } from "../diagnostics/diagnostic.js";
import { type Reference, statementsOf, type Syntax } from "../syntax/tree.js";
import { Resolver } from "./resolve.js";
import type { Scope } from "./scope.js";

/**
 * Each state's order: its own `D^q` or `order q for`, otherwise the model's `order q`, otherwise 1.
 */
export function resolveOrders(scope: Scope, reporter: Reporter): (state: string) => Expr {
  const orders = new Map<string | undefined, Expr>();
  const assign = (state: Reference | undefined, syntax: Syntax): void => {
    if (state) new Resolver(scope).target(state, "state");
    const order = new Resolver(scope).constant(syntax);
    if (!same(orders.get(state?.name) ?? order, order)) {
      fail(
        "duplicate",
        syntax.span,
        `${state ? `\`${state.name}\`` : "the model"} already has another order`,
      );
    }
    orders.set(state?.name, order);
  };
  const { statements } = scope.tree;
  reporter.each(statementsOf(statements, "order"), ({ order, states }) => {
    for (const state of states.length ? states : [undefined]) assign(state, order);
  });
  reporter.each(
    statementsOf(statements, "equation"),
    ({ order, target }) => order && assign(target, order),
  );
  return (state) => orders.get(state) ?? orders.get(undefined) ?? ONE;
}
