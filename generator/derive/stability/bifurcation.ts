import { didYouMean } from "../../../runtime/core/suggest.js";
import { diseaseFreePoint } from "../../../runtime/equilibria/numeric-system.js";
import { independentStates, reducedJacobian } from "../../../runtime/equilibria/reduction.js";
import { dot, type Rows, solveVector, transposed } from "../../../runtime/numerics/dense.js";
import { eigenvalues } from "../../../runtime/numerics/eigen.js";
import { bisect } from "../../../runtime/numerics/roots.js";
import { sub } from "../../algebra/arithmetic.js";
import { directional } from "../../algebra/differentiate.js";
import { evaluator, type Values } from "../../algebra/evaluate.js";
import { type Expr, num, ONE, symbol, termsOf, ZERO } from "../../algebra/expression.js";
import { initialName } from "../../algebra/indices.js";
import { Rational } from "../../algebra/rational.js";
import { dependence } from "../../algebra/traverse.js";
import { fail } from "../../diagnostics/diagnostic.js";
import type { Context } from "../context.js";
import { numericSystemOf, type SymbolicSystem } from "../equilibria/symbolic-system.js";
import type { Reproduction } from "../reproduction/reproduction.js";
import { r0At } from "../reproduction/sensitivity.js";
import type { Threshold } from "../reproduction/thresholds.js";

export interface Bifurcation {
  readonly parameter: string;
  /** The value nearest to the spec's at which R0 = 1, or NaN. */
  readonly at: number;
  readonly formula: Expr | undefined;
  readonly direction: "forward" | "backward" | undefined;
  /** Whether R0 rises through 1 as the parameter grows. */
  readonly rises: boolean;
}

/** The spec's values with one parameter changed. Defaults that use it follow, as they do with `--set`. */
export function valuesWith({ system }: Context, parameter: string, value: number): Values {
  const written = new Map([
    ...system.parameters.map((one) => [one.name, one.value] as const),
    ...system.states.map((one) => [initialName(one.name), one.value] as const),
  ]);
  const known = new Map([[parameter, value]]);
  const valueOf = evaluator((name) => known.get(name));
  for (const name of system.exact.keys())
    if (name !== parameter)
      known.set(name, written.get(name) ? valueOf(written.get(name)!) : system.values(name)!);
  return (name) => known.get(name);
}

function crossing(excess: (value: number) => number, current: number): number {
  const base = current || 1;
  const grid = Array.from(
    { length: 241 },
    (_, k) => base * 2 ** (Math.sign(k - 120) * (Math.abs(k - 120) / 17) ** 2),
  );
  const known = new Map<number, number>();
  const at = (value: number): number =>
    known.get(value) ?? known.set(value, excess(value)).get(value)!;
  const intervals = grid.map(
    (value, k) => [grid[k - 1] ?? 0, value].sort((a, b) => a - b) as [number, number],
  );
  const distance = ([, high]: [number, number]): number =>
    current ? Math.abs(Math.log(Math.abs(high / base))) : high;
  for (const [low, high] of intervals.sort((a, b) => distance(a) - distance(b))) {
    if (at(low) === 0) return low;
    const root = at(low) * at(high) <= 0 ? bisect(excess, low, high) : NaN;
    // A change of sign may also be a pole.
    if (Number.isFinite(root) && Math.abs(excess(root)) < 1e-8) return root;
  }
  return NaN;
}

function criticalFormula(
  context: Context,
  thresholds: readonly Threshold[],
  parameter: string,
  at: number,
): Expr | undefined {
  const formulas = thresholds.flatMap(({ rational }) => {
    const field = context.field(0, { isOpaque: () => false });
    const variable = field.variable(symbol(parameter));
    const solve = (): Expr[] =>
      field
        .from(sub(rational, ONE))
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

function nullVector(matrix: Rows, shift: number): number[] {
  const shifted = matrix.map((row, i) => row.map((entry, j) => entry - (i === j ? shift : 0)));
  let vector = matrix.map((_, i) => 1 + Math.sin(i) / 3);
  for (let round = 0; round < 6; round++) {
    const next = solveVector(shifted, vector);
    vector = next.map((entry) => entry / Math.hypot(...next));
  }
  return vector;
}

/** The sign of Castillo-Chavez and Song's (2004) coefficient a = v·f″(w, w), with w and v the null vectors at R0 = 1. */
function directionAt(
  context: Context,
  terrain: SymbolicSystem,
  values: Values,
): Bifurcation["direction"] {
  const landscape = numericSystemOf(context, terrain, values);
  const point = diseaseFreePoint(landscape);
  if (!point) return undefined;
  const jacobian = reducedJacobian(landscape, point);
  const kept = independentStates(landscape);
  const sizes = eigenvalues(jacobian)
    .map(({ re, im }) => Math.hypot(re, im))
    .sort((a, b) => a - b);
  const gap = sizes[1] ?? 1;
  if (!(gap > 1e-10 * sizes.at(-1)!) || !(sizes[0]! < 1e-5 * gap)) return undefined;
  const [right, left] = [jacobian, transposed(jacobian)].map((matrix) =>
    nullVector(matrix, 1e-4 * gap),
  ) as [number[], number[]];
  const w = context.states.map((_, state) => right[kept.indexOf(state)] ?? 0);
  for (const { pivot, weights } of landscape.laws) w[pivot] = -dot(weights, w);
  if (!w.every(Number.isFinite)) return undefined;

  const along = directional(({ name }) =>
    context.states.includes(name)
      ? num(Rational.fromNumber(w[context.states.indexOf(name)]!))
      : ZERO,
  );
  const valueOf = evaluator((name) => point[context.states.indexOf(name)] ?? values(name));
  const terms = kept.flatMap((state, at) =>
    termsOf(along(along(context.rhs[state]!))).map((term) => left[at]! * valueOf(term)),
  );
  const orientation = Math.sign(
    context.infected.reduce((sum, state) => sum + w[state]!, 0) * dot(left, right),
  );
  const a = orientation * terms.reduce((sum, term) => sum + term, 0);
  if (!(Math.abs(a) > 1e-9 * terms.reduce((sum, term) => sum + Math.abs(term), 0)))
    return undefined;
  return a < 0 ? "forward" : "backward";
}

export function bifurcationOf(
  context: Context,
  terrain: SymbolicSystem,
  reproduction: Reproduction | undefined,
  thresholds: readonly Threshold[],
  parameter: string,
): Bifurcation {
  const names = context.system.parameters.map(({ name }) => name);
  if (!names.includes(parameter))
    fail(
      "unknown-name",
      undefined,
      `\`${parameter}\` is not a parameter`,
      didYouMean(parameter, names) ?? "Name a parameter of the spec.",
    );
  if (!reproduction)
    fail(
      "usage",
      undefined,
      "a bifurcation at R0 = 1 needs R0",
      "Add an `infected` statement, and see to any warning about R0.",
    );
  const excess = (value: number): number =>
    r0At(context, reproduction, valuesWith(context, parameter, value)) - 1;
  const at = crossing(excess, context.system.values(parameter) || 0);
  const isFound = Number.isFinite(at);
  return {
    parameter,
    at,
    formula: criticalFormula(context, thresholds, parameter, at),
    direction: isFound
      ? directionAt(context, terrain, valuesWith(context, parameter, at))
      : undefined,
    rises: isFound && excess(at + 1e-6 * (Math.abs(at) || 1)) > 0,
  };
}
