import { evaluator } from "../../algebra/evaluate.js";
import type { Expr } from "../../algebra/expression.js";
import { finder, isVariable, namesIn } from "../../algebra/traverse.js";
import type { Reporter } from "../../diagnostics/diagnostic.js";
import { statementsOf } from "../../syntax/tree.js";
import { type Model, valuesOf } from "../model.js";
import { quantitiesInOrder, valueName } from "../settings.js";

/** Defaults are finite, orders lie in (0, 1], and times increase. Indexed values are checked when a run starts. */
export function checkValues(model: Model, reporter: Reporter): void {
  const known = new Map<string, number>();
  const valueOf = evaluator((name) => known.get(name));
  const isOpen = finder(
    (expr) => expr.kind === "index" || (isVariable(expr) && !known.has(expr.name)),
  );
  const numberOf = (expr: Expr | undefined): number | undefined =>
    !expr || isOpen(expr) ? undefined : valueOf(expr);
  const inputAtStart = finder(
    (expr) => isVariable(expr) && model.scope.roleOf(expr.name.replace("(0)", "")) === "input",
  );

  for (const { name, axes, settings } of reporter.attempt(() => quantitiesInOrder(model)) ?? []) {
    for (const setting of settings) {
      const formulas = valuesOf(setting).filter(
        ({ kind }) => kind !== "number" || axes.length === 0,
      );
      if (formulas.some(inputAtStart))
        reporter.report(
          "wrong-kind",
          setting.span,
          "a default or initial value cannot use an input",
          "Use a parameter for both.",
        );
      const values = formulas.map(numberOf);
      if (values.some((value) => !Number.isFinite(value ?? 0))) {
        reporter.report(
          "bad-value",
          setting.span,
          `the value of \`${name}\` divides by zero, is too large or is not real`,
        );
      } else if (axes.length === 0 && values[0] !== undefined)
        known.set(valueName(model, name), values[0]);
    }
  }

  const { statements } = model.scope.tree;
  for (const { name, order, span } of model.states) {
    const value = numberOf(order);
    if (value === undefined || (value > 0 && value <= 1)) continue;
    const setting = model.parameters
      .find((parameter) => namesIn([order]).has(parameter.name))
      ?.settings.at(-1);
    const own = statementsOf(statements, "equation").find(
      ({ target }) => target.name === name,
    )?.order;
    const stated = statementsOf(statements, "order").find(
      ({ states }) => !states.length || states.some((state) => state.name === name),
    );
    reporter.report(
      "bad-order",
      (setting ?? own ?? stated?.order)?.span ?? span,
      `the order is ${value}, but must lie in (0, 1]`,
    );
  }

  const start = numberOf(model.start);
  const end = numberOf(model.end);
  if (start !== undefined && end !== undefined && !(end > start)) {
    reporter.report(
      "bad-value",
      statementsOf(statements, "time")[0]!.span,
      `the end ${end} is not after the start ${start}`,
      "Write `time START to END`.",
    );
  }
  for (const { name, times, span } of model.inputs) {
    const numbers = times.map((time) => numberOf(time) ?? NaN);
    const at = numbers.findIndex((time, row) => time <= numbers[row - 1]!);
    if (at > 0)
      reporter.report(
        "bad-table",
        span,
        `the times of \`${name}\` do not increase: ${numbers[at]} follows ${numbers[at - 1]}`,
        "Sort the rows by time.",
      );
  }
}
