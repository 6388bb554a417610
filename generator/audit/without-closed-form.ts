import { div, mul, pow, sub, sumOf } from "../algebra/arithmetic.js";
import { evaluator } from "../algebra/evaluate.js";
import { type Expr, num, symbol, termsOf, ZERO } from "../algebra/expression.js";
import { Fraction } from "../algebra/fraction.js";
import { Rational } from "../algebra/rational.js";
import { namesIn } from "../algebra/traverse.js";
import type { Analysis } from "../derive/analysis.js";
import type { Context } from "../derive/context.js";
import type { Equilibrium } from "../derive/equilibria/equilibria.js";
import { Canonical } from "./canonical.js";
import type { Judgement } from "./finding.js";
import { type Point, samplePoints } from "./points.js";

/** Far above the error of an equilibrium that Newton's method has polished. */
const CLEAR_GAP = 1e-6;
const OTHER_POINTS = 6;

/** Whether a difference is 0 at an equilibrium, as a multiple of something that is 0 there. */
function follows(context: Context, { solution, found }: Equilibrium, difference: Expr): boolean {
  const canonical = new Canonical(context);
  const valueOf = evaluator(
    (name) => found!.point[context.states.indexOf(name)] ?? context.system.values(name),
  );
  const isMultiple = (expr: Expr, zero: Expr): boolean => {
    const own = canonical.of(expr);
    const quotient = own && canonical.of(div(expr, zero));
    return !!quotient?.below.every((factor) => {
      const written = canonical.field.write(Fraction.of(factor));
      const isPositive = factor.polynomial.hasPositiveCoefficients && valueOf(written) > 0;
      return own!.below.includes(factor) || isPositive || !context.holdsState(written);
    });
  };
  if (context.active.some((state) => isMultiple(difference, context.rhs[state]!))) return true;
  if (!solution) return false;
  const onBranch = context.at(solution.point.entries())(difference);
  return solution.roots.some(({ state, coefficients }) => {
    const root = symbol(context.states[state]!);
    return isMultiple(onBranch, sumOf(coefficients.map((c, k) => mul(c, pow(root, num(k))))));
  });
}

/** The claim and the nearest equilibrium, if some is feasible and the claim fits none. */
function miss(
  { states }: Context,
  claimed: Expr,
  state: number,
  point: Point,
  equilibria: readonly NonNullable<Equilibrium["found"]>[],
): Judgement["values"] {
  const endemic = equilibria.filter(({ kind }) => kind === "endemic");
  const pairs = endemic.map(({ point: x, feasible }) => {
    const valueOf = evaluator((name) => x[states.indexOf(name)] ?? point.get(name));
    const sizes = termsOf(claimed).map((term) => Math.abs(valueOf(term)));
    const gap = Math.abs(valueOf(claimed) - x[state]!) / Math.max(Math.abs(x[state]!), ...sizes);
    return { claimed: valueOf(claimed), derived: x[state]!, gap, feasible };
  });
  if (!pairs.every(({ gap }) => gap > CLEAR_GAP)) return undefined;
  const [nearest] = pairs.filter(({ feasible }) => feasible).sort((a, b) => a.gap - b.gap);
  return nearest && { claimed: nearest.claimed, derived: nearest.derived };
}

function refutation(analysis: Analysis, claimed: Expr, state: number): Judgement | undefined {
  const { context, symbolic } = analysis;
  const { list, complete, obstacle } = analysis.equilibria();
  const names = [...namesIn([claimed, ...(symbolic ? context.rhs : [])])].filter(
    (name) => !context.states.includes(name),
  );
  const given = new Map(names.map((name) => [name, context.system.values(name) ?? NaN]));
  // A claim may be true at the spec's values by chance, or those may have no endemic equilibrium.
  const others = symbolic
    ? samplePoints(context, names.map(symbol), OTHER_POINTS, (seed) => seed > 1)
    : [];
  for (const point of [given, ...others]) {
    const equilibria =
      point === given
        ? list.flatMap(({ found }) => found ?? [])
        : analysis.equilibriaAt({ values: point, defaultsFollow: false });
    const values = miss(context, claimed, state, point, equilibria);
    if (!values) continue;
    const isSure = point === given ? complete : !obstacle;
    return {
      verdict: "fails",
      method: "sampled",
      derived: num(Rational.fromNumber(values.derived)),
      counterexample: point,
      values,
      notes: isSure
        ? []
        : ["It fits no endemic equilibrium of a search, which may have missed one."],
    };
  }
  return undefined;
}

/** An identity about an endemic coordinate that has no formula. Undefined if nothing settles it. */
export function judgeWithoutClosedForm(
  analysis: Analysis,
  claimed: Expr,
  state: number,
): Judgement | undefined {
  const { context, symbolic } = analysis;
  const { list, obstacle } = analysis.equilibria();
  const difference = sub(claimed, symbol(context.states[state]!));
  const isProved = (one: Equilibrium): boolean =>
    one.kind === "endemic" &&
    !!one.found?.feasible &&
    // Behind an obstacle, a branch is that of the spec's values alone.
    follows(context, obstacle ? { ...one, solution: undefined } : one, difference);
  if (symbolic && list.some(isProved))
    return { verdict: "holds", method: "exact", difference: ZERO };
  return refutation(analysis, claimed, state);
}
