import { bisect } from "../../../runtime/numerics/roots.js";
import { sub, sumOf } from "../../algebra/arithmetic.js";
import type { Values } from "../../algebra/evaluate.js";
import { type Expr, ONE, symbol } from "../../algebra/expression.js";
import { range } from "../../algebra/matrix.js";
import { dependence } from "../../algebra/traverse.js";
import { type Model, ratesOf } from "../../model/model.js";
import { printerFor } from "../../print/spec-printer.js";
import { withDefaultsFollowing } from "../bifurcation/family.js";
import type { Context } from "../context.js";
import type { Numbers, OtherValues } from "../numbers.js";
import { Ranges } from "../ranges.js";
import type { Threshold } from "../reproduction/thresholds.js";

/** Factors from 2⁻⁵⁰ to 2⁵⁰, which lie closest together near 1. */
const FACTORS = range(241).map((k) => 2 ** (Math.sign(k - 120) * (Math.abs(k - 120) / 17) ** 2));

/** The roots of `excess` that have the sign of the current value, from the nearest on. */
function* crossings(excess: (value: number) => number, current: number): Generator<number> {
  const base = current || 1;
  const grid = [0, ...FACTORS.map((factor) => base * factor)];
  const intervals = FACTORS.map((_, k) => ({
    low: Math.min(grid[k]!, grid[k + 1]!),
    high: Math.max(grid[k]!, grid[k + 1]!),
  }));
  const distance = (end: number): number =>
    current ? Math.abs(Math.log(Math.abs(end / base))) : end;
  const known = new Map<number, number>();
  const at = (value: number): number =>
    known.get(value) ?? known.set(value, excess(value)).get(value)!;
  for (const { low, high } of intervals.sort((a, b) => distance(a.high) - distance(b.high))) {
    if (at(low) === 0) yield low;
    const root = at(low) * at(high) <= 0 ? bisect(excess, low, high) : NaN;
    // A change of sign may also be a pole.
    if (Number.isFinite(root) && Math.abs(excess(root)) < 1e-8) yield root;
  }
}

/** The parameter's value at R0 = 1, where a threshold is linear in it. */
export function criticalFormula(
  context: Context,
  thresholds: readonly Threshold[],
  parameter: string,
  at: number,
): Expr | undefined {
  const follow = withDefaultsFollowing(context, parameter);
  const formulas = thresholds.flatMap(({ rational }) => {
    const field = context.field(0, { isOpaque: () => false });
    const variable = field.variable(symbol(parameter));
    const solve = (): Expr[] =>
      field
        .from(sub(follow(rational), ONE))
        .above.filter(({ polynomial }) => polynomial.degree(variable) === 1)
        .map(({ polynomial }) => {
          const [rest, lead] = polynomial
            .coefficients(variable)
            .map((part) => field.factored(part));
          return field.write(rest!.over(lead!).negated());
        });
    return (field.attempt(60_000, solve) ?? []).filter(
      (formula) => !dependence([parameter])(formula),
    );
  });
  return formulas.find((formula) =>
    context.hasValues
      ? Math.abs(context.valueOf(formula) - at) <= 1e-7 * Math.abs(at)
      : thresholds.length === 1,
  );
}

export const withParameter = (parameter: string, value: number): OtherValues => ({
  values: new Map([[parameter, value]]),
  defaultsFollow: true,
});

/** Makes a function that says why a value of the parameter is outside its range, if it is. */
export function rangeCheck(
  model: Model,
  context: Context | undefined,
  numbers: Numbers,
  parameter: string,
): (value: number) => string | undefined {
  const given: Values = (name) => numbers.valueOf(name);
  const ranges = context?.ranges() ?? new Ranges(model, ratesOf(model), given);
  return (value) => {
    const values: Values =
      numbers.valuesAt?.(withParameter(parameter, value)) ??
      ((name) => (name === parameter ? value : given(name)));
    const isBounded = ranges.of(parameter) === "share" && value > 1 + 1e-12;
    const group = ranges.exceeded(values) ?? (isBounded ? [symbol(parameter)] : undefined);
    const total = group && printerFor(model).print(sumOf(group));
    return total && `${total} would exceed 1 there, which is outside its range`;
  };
}

/** Where R0 = 1, and which way it crosses there. `doubt` says if that is out of range. */
export function criticalValue(
  model: Model,
  context: Context | undefined,
  numbers: Numbers,
  parameter: string,
): { at: number; rises: boolean; doubt: string | undefined } {
  const doubtAt = rangeCheck(model, context, numbers, parameter);
  const excess = (value: number): number => numbers.r0At(withParameter(parameter, value)) - 1;
  let at = NaN;
  for (const root of crossings(excess, numbers.valueOf(parameter) || 0)) {
    const isInRange = !doubtAt(root);
    if (isInRange || Number.isNaN(at)) at = root;
    if (isInRange) break;
  }
  if (Number.isNaN(at)) return { at, rises: false, doubt: undefined };
  return { at, rises: excess(at + 1e-6 * (Math.abs(at) || 1)) > 0, doubt: doubtAt(at) };
}
