// The centre-manifold coefficients as they are shown: formulas that the numbers have confirmed.
import { largestOf, type Point } from "../../../runtime/equilibria/numeric-system.js";
import { evaluator, type Values } from "../../algebra/evaluate.js";
import { type Expr, isZero, num, symbol, ZERO } from "../../algebra/expression.js";
import { Rational } from "../../algebra/rational.js";
import { memoisedFold, namesIn, substitute, withArgs } from "../../algebra/traverse.js";
import { type Context, plainName } from "../context.js";
import { branchPicker } from "../guards.js";
import type { Threshold } from "../reproduction/thresholds.js";
import { type Direction, directionOf } from "../stability/centre-manifold.js";
import type { SymbolicAnalysis } from "../symbolic-analysis.js";
import type { Critical } from "./coefficient-values.js";
import { type Condition, solvedCoefficient } from "./condition.js";
import { withDefaultsFollowing } from "./family.js";
import { formulaOfB, hasProvedConditions, manifoldFormulas } from "./manifold-formulas.js";
import { DRAFT, lengthOf } from "./null-vectors.js";
import { type Parts, ThresholdSigns } from "./threshold-signs.js";

/** The number for b is a difference quotient. */
const DIFFERENCE_ERROR = 1e-4;

/** Numbers at R0 = 1, at the spec's values or at samples, for formulas to be held against. */
export interface Probe {
  readonly parameter: string;
  /** The parameter's critical value, as a formula if it has one. */
  readonly formula: Expr | undefined;
  readonly threshold: Threshold | undefined;
  readonly critical: Critical;
  readonly b: number;
  readonly values: Values;
  readonly isSample: boolean;
}

export interface CoefficientFormulas {
  /** The name of the parameter's critical value, which stands for it in all of these. */
  readonly critical: Expr;
  /** By state. */
  readonly w: readonly Expr[];
  readonly v: readonly Expr[];
  readonly a: Expr;
  readonly b: Expr;
  /** a without the components, where that is short. */
  readonly closed: Expr | undefined;
  /** These two are given where the sign of a is not proved. */
  readonly parts: Parts | undefined;
  readonly condition: Condition | undefined;
  /** The direction, if it is proved for all values. */
  readonly always: Direction | undefined;
}

/** Each guard keeps the branch that holds with a trace of infection. */
function ratesNear(context: Context, { critical: { point, w }, values }: Probe): Expr[] {
  const trace = (1e-12 * (largestOf(point) || 1)) / largestOf(w);
  const near = point.map((value, state) => value + trace * w[state]!);
  const pick = branchPicker(
    context.holdsState,
    (name) => near[context.states.indexOf(name)] ?? values(name),
  );
  return context.rhs.map(pick);
}

/** Makes a function that puts the critical value for the parameter, and names the components. */
function presenter(context: Context, parameter: string, critical: Expr): (expr: Expr) => Expr {
  const { abbreviator, simplify } = context;
  const follow = withDefaultsFollowing(context, parameter);
  return memoisedFold<Expr>((expr, args) => {
    if (expr.kind === "symbol") return substitute(follow(expr), [[parameter, critical]]);
    if (expr.kind !== "named" || !expr.name.startsWith(DRAFT)) return withArgs(expr, args);
    const name = expr.name.slice(DRAFT.length);
    const state = context.states.findIndex((one) => `${plainName(one)}_0` === name);
    if (state < 0) return abbreviator.called(name, simplify(args[0]!));
    return context.coordinate(state, args[0]!.key === expr.args[0]!.key ? "0" : "c", args[0]!);
  });
}

function criticalName(context: Context, { parameter, formula, critical, isSample }: Probe): Expr {
  // With neither a formula nor values, the parameter's own name stands for its critical value.
  if (!formula && isSample) return symbol(parameter);
  const value = formula ?? num(Rational.fromNumber(Number(critical.at.toPrecision(14))));
  return context.abbreviator.called(`${plainName(parameter)}_c`, value);
}

const isClose = (x: number, y: number, size = Math.abs(y)): boolean =>
  Math.abs(x - y) <= 1e-6 * size;

/** Without formulas, it says why. */
export function coefficientFormulas(
  symbolic: SymbolicAnalysis,
  probe: Probe,
): CoefficientFormulas | string {
  const { context } = symbolic;
  const { parameter, formula, critical, values } = probe;
  const signs = new ThresholdSigns(context, probe.threshold);
  const drafts = manifoldFormulas(symbolic, critical.pivot, signs, ratesNear(context, probe));
  if (typeof drafts === "string") return drafts;
  const follow = withDefaultsFollowing(context, parameter);
  const b = formulaOfB(context, drafts, parameter, follow);
  const sign = signs.sign(drafts.a);
  const parts = sign === undefined ? signs.partsOf(drafts.a) : undefined;

  const valueOf = evaluator(values);
  const agrees = (formulas: readonly Expr[], numbers: Point): boolean =>
    formulas.every((one, at) => isClose(valueOf(one), numbers[at]!, largestOf(numbers)));
  const sizeOfA = parts ? valueOf(parts.plus) : Math.abs(critical.a);
  const isA = (one: Expr): boolean =>
    isClose(valueOf(one), critical.a, Math.max(sizeOfA, Math.abs(critical.a)));
  const isSigned = sign === undefined || sign === Math.sign(critical.a);
  const isConfirmed =
    agrees(drafts.w, critical.w) &&
    agrees(drafts.v, critical.v) &&
    Math.abs(valueOf(b) / probe.b - 1) < DIFFERENCE_ERROR &&
    isSigned &&
    (sign === 0 || isA(drafts.a));
  if (!isConfirmed) return "the general ones differ from the numbers at these values";

  const atThreshold = (expr: Expr): Expr =>
    formula ? substitute(follow(expr), [[parameter, formula]]) : follow(expr);
  const used = namesIn([atThreshold(drafts.a)]);
  const others = context.system.parameters
    .map(({ name }) => name)
    .filter((name) => name !== parameter && used.has(name));
  const inR0 = namesIn(symbolic.thresholds().map(({ rational }) => rational));
  const question = { a: drafts.a, atThreshold, parameters: others, inR0, valueOf };
  const { closed, condition } = solvedCoefficient(context, signs, question);
  const [split] = (sign === undefined ? [drafts.a, ...(closed ? [closed] : [])] : [])
    .flatMap((form) => signs.partsOf(form) ?? [])
    .filter(({ plus, minus }) => !isZero(plus) && !isZero(minus))
    .map(({ plus, minus }) => [context.simplify(plus), context.simplify(minus)] as const)
    .sort((x, y) => lengthOf(x) - lengthOf(y));
  const decides = ({ parameter: name, relation, bound }: Condition): boolean => {
    const margin = (values(name)! - valueOf(bound)) * (relation === ">" ? 1 : -1);
    return margin * critical.a >= 0;
  };

  const name = criticalName(context, probe);
  const shown = presenter(context, parameter, name);
  const confirmed = condition && decides(condition) ? condition : undefined;
  const long = [drafts.a, b, confirmed?.bound ?? ZERO, ...(split ?? [])];
  const [a, shortB, bound, plus, minus] = context.abbreviator.shorten(long.map(shown));
  return {
    critical: name,
    w: drafts.w.map(shown),
    v: drafts.v.map(shown),
    a: a!,
    b: shortB!,
    closed: closed && (isZero(closed) || isA(closed)) ? shown(closed) : undefined,
    parts: plus && minus && { plus, minus },
    condition: confirmed && {
      ...confirmed,
      bound: bound!,
      given: confirmed.given && shown(confirmed.given),
    },
    always: hasProvedConditions(symbolic) ? directionOf(sign) : undefined,
  };
}
