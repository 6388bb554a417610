import { faultOfDerivative } from "../../../runtime/core/operators.js";
import { evaluator } from "../../algebra/evaluate.js";
import type { Expr } from "../../algebra/expression.js";
import { finder, isVariable, namesIn } from "../../algebra/traverse.js";
import type { Reporter } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import { statementsOf } from "../../syntax/tree.js";
import { allDelaysOf } from "../delays.js";
import { hasBoundedKernel, normalisationOf } from "../derivative.js";
import { hasKind } from "../kinds.js";
import { fileSpan, type Model, type State, valuesOf } from "../model.js";
import { quantitiesInOrder, valueName } from "../settings.js";
import { checkFixedValues } from "./controls.js";

/** An expression's value, or undefined if it needs one that is not known. */
type NumberOf = (expr: Expr) => number | undefined;

/** Defaults and initial values are finite. What is known of them comes back. */
function checkDefaults(model: Model, reporter: Reporter): NumberOf {
  const known = new Map<string, number>();
  const valueOf = evaluator((name) => known.get(name));
  const isOpen = finder(
    (expr) => expr.kind === "index" || (isVariable(expr) && !known.has(expr.name)),
  );
  const numberOf: NumberOf = (expr) => (isOpen(expr) ? undefined : valueOf(expr));
  const usesInput = finder(
    (expr) => isVariable(expr) && model.scope.roleOf(expr.name.replace("(0)", "")) === "input",
  );

  for (const { name, axes, settings } of reporter.attempt(() => quantitiesInOrder(model)) ?? []) {
    const isScalar = axes.length === 0;
    for (const setting of settings) {
      const formulas = valuesOf(setting).filter(({ kind }) => kind !== "number" || isScalar);
      if (formulas.some(usesInput)) {
        const message = "a default or initial value cannot use an input";
        reporter.report("wrong-kind", setting.span, message, "Use a parameter for both.");
      }
      const values = formulas.map(numberOf);
      if (values.some((value) => !Number.isFinite(value ?? 0))) {
        const message = `the value of \`${name}\` divides by zero, is too large or is not real`;
        reporter.report("bad-value", setting.span, message);
      } else if (isScalar && values[0] !== undefined) known.set(valueName(model, name), values[0]);
    }
  }
  return numberOf;
}

/** Where a state's order gets its value: at a parameter, in its equation, or by `order`. */
function orderSpan(model: Model, { name, order, span }: State): Span {
  const { statements } = model.scope.tree;
  const parameter = model.parameters.find((own) => namesIn([order]).has(own.name));
  const equation = statementsOf(statements, "equation").find(({ target }) => target.name === name);
  const stated = statementsOf(statements, "order").find(
    ({ states }) => !states.length || states.some((state) => state.name === name),
  );
  return (parameter?.settings.at(-1) ?? equation?.order ?? stated?.order)?.span ?? span;
}

function checkOrders(model: Model, numberOf: NumberOf, reporter: Reporter): void {
  for (const state of model.states) {
    const value = numberOf(state.order);
    if (value === undefined || (value > 0 && value <= 1)) continue;
    const message = `the order is ${value}, but must lie in (0, 1]`;
    reporter.report("bad-order", orderSpan(model, state), message);
  }
}

/** A value that is not known yet stands in as 1, with which nothing is wrong. */
function checkDerivative(model: Model, numberOf: NumberOf, reporter: Reporter): void {
  const { derivative, states } = model;
  const { operator, dimension, span = fileSpan(model) } = derivative;
  if (operator === "caputo") return;
  if (hasBoundedKernel(derivative) && !hasKind(model, "orders")) {
    const message = `no state has a fractional order, so this derivative is the ordinary one`;
    return reporter.report("no-order", span, message);
  }
  for (const { name, order } of states) {
    const value = numberOf(order) ?? 1;
    if (!(value > 0 && value <= 1)) continue;
    const M = numberOf(normalisationOf(derivative, order)) ?? 1;
    const fault = faultOfDerivative(value, M, numberOf(dimension) ?? 1, name);
    if (fault) return reporter.report("bad-order", span, fault.problem, fault.remedy);
  }
}

function checkTimeSpan(model: Model, numberOf: NumberOf, reporter: Reporter): void {
  const start = numberOf(model.start);
  const end = model.end && numberOf(model.end);
  if (start === undefined || end === undefined || end > start) return;
  const { span } = statementsOf(model.scope.tree.statements, "time")[0]!;
  const message = `the end ${end} is not after the start ${start}`;
  reporter.report("bad-value", span, message, "Write `time START to END`.");
}

function checkInputTimes(model: Model, numberOf: NumberOf, reporter: Reporter): void {
  for (const { name, times, span } of model.inputs) {
    const numbers = times.map((time) => numberOf(time) ?? NaN);
    const at = numbers.findIndex((time, row) => row > 0 && time <= numbers[row - 1]!);
    if (at < 0) continue;
    const pair = `${numbers[at]} follows ${numbers[at - 1]}`;
    const message = `the times of \`${name}\` do not increase: ${pair}`;
    reporter.report("bad-table", span, message, "Sort the rows by time.");
  }
}

function checkLags(model: Model, numberOf: NumberOf, reporter: Reporter): void {
  for (const lag of new Map(
    allDelaysOf(model).map(({ args }) => [args[1]!.key, args[1]!]),
  ).values()) {
    const value = numberOf(lag);
    if (value === undefined || value >= 0) continue;
    const parameter = model.parameters.find((own) => namesIn([lag]).has(own.name));
    const span = parameter?.settings.at(-1)?.span ?? fileSpan(model);
    reporter.report("delay", span, `a lag is ${value}, which reaches into the future`);
  }
}

function checkPeriods(model: Model, numberOf: NumberOf, reporter: Reporter): void {
  for (const { trigger, span } of model.changes) {
    const period = trigger.kind === "repeat" ? numberOf(trigger.period) : undefined;
    if (period === undefined || period > 0) continue;
    reporter.report(
      "bad-value",
      span,
      `this change repeats every ${period}`,
      "Give a time above 0.",
    );
  }
}

/**
 * Defaults are finite, orders lie in (0, 1], and times increase. Indexed values are checked when a
 * run starts.
 */
export function checkValues(model: Model, reporter: Reporter): void {
  const numberOf = checkDefaults(model, reporter);
  checkFixedValues(model, reporter);
  checkOrders(model, numberOf, reporter);
  checkDerivative(model, numberOf, reporter);
  checkTimeSpan(model, numberOf, reporter);
  checkInputTimes(model, numberOf, reporter);
  checkLags(model, numberOf, reporter);
  checkPeriods(model, numberOf, reporter);
}
