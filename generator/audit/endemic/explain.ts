import { div, mul, neg, pow, sub } from "../../algebra/arithmetic.js";
import { evaluator } from "../../algebra/evaluate.js";
import { type Expr, isZero, num, ONE, same, symbol, ZERO } from "../../algebra/expression.js";
import { dependence, substituter } from "../../algebra/traverse.js";
import type { Analysis } from "../../derive/analysis.js";
import { Canonical } from "../canonical.js";
import { type Cause, CauseFinder, tidier } from "../causes.js";
import type { Relation } from "../claims.js";
import { Comparer } from "../compare.js";
import type { Finding } from "../finding.js";
import type { Sides } from "../claims.js";
import type { SecondOpinion } from "../second-opinion.js";
import { definingPolynomials, polynomialIn } from "./polynomial.js";
import { slipIn } from "./slips.js";
import { vanishesAt, type Witness } from "./witnesses.js";

/** An equation in starred names that is false at a witness. */
export interface Failure {
  readonly sides: Sides;
  readonly stars: ReadonlyMap<string, Expr>;
  readonly missed: Witness;
  /** Whether another formula in those names is 0 at the equilibrium. */
  readonly isRight: (difference: Expr) => boolean;
}

type Explanation = Partial<
  Pick<Finding, "claimed" | "derived" | "difference" | "causes" | "notes">
>;

const WORK = 200_000;
/** Past this size, a side with the coordinates put in is no longer recognisable. */
const MAX_SHOWN_SIZE = 24;

/** The coefficients of a formula's numerator, if that is a polynomial in a name. */
function coefficientsIn(canonical: Canonical, expr: Expr, name: string): Expr[] | undefined {
  const { field } = canonical;
  const fraction = canonical.of(expr);
  const isHidden = field.atoms.some((atom) => atom.kind !== "symbol" && dependence([name])(atom));
  if (!fraction || isHidden) return undefined;
  const variable = field.variable(symbol(name));
  const varying = fraction.part(({ polynomial }) => polynomial.degree(variable) > 0);
  const constant = fraction.over(varying);
  return field.attempt(WORK, () => {
    const parts = field.expanded(varying).coefficients(variable);
    const lowest = parts.findIndex((part) => !part.isZero);
    return parts.slice(lowest).map((part) => field.write(field.factored(part).times(constant)));
  });
}

/** The factor that makes the most coefficients agree, and of several such leaves the shortest. */
function commonFactor(
  canonical: Canonical,
  tidy: (expr: Expr) => Expr,
  printed: readonly Expr[],
  right: readonly Expr[],
): Expr {
  const ratios = right.flatMap((one, k) =>
    isZero(one) || isZero(printed[k] ?? ZERO) ? [] : [tidy(div(printed[k]!, one))],
  );
  const votes = (ratio: Expr): number =>
    ratios.filter((other) => canonical.areEqual(ratio, other)).length;
  const sizeWith = (ratio: Expr): number =>
    right.reduce((size, one) => size + tidy(mul(ratio, one)).size, 0);
  return (
    ratios.toReversed().sort((a, b) => votes(b) - votes(a) || sizeWith(a) - sizeWith(b))[0] ?? ONE
  );
}

function byCoefficients(
  { context }: Analysis,
  unknown: Extract<Expr, { kind: "symbol" }>,
  difference: Expr,
  derived: readonly Expr[],
): Explanation {
  const canonical = new Canonical(context);
  const tidy = tidier(context.field(0, { isOpaque: () => false }), polynomialIn(unknown, derived));
  const printed = coefficientsIn(canonical, difference, unknown.name)?.map(tidy);
  const note = `At the endemic equilibrium the derived polynomial in ${unknown.name} is 0.`;
  if (!printed || Math.abs(printed.length - derived.length) > 1)
    return { claimed: difference, derived: polynomialIn(unknown, derived), notes: [note] };
  const factor = commonFactor(canonical, tidy, printed, derived);
  const scaled = derived.map((one) => tidy(mul(factor, one)));
  const finder = new CauseFinder(canonical, tidy);
  const longer = printed.length > scaled.length ? printed : scaled;
  const causes = longer.flatMap((_, k): Cause[] => {
    const own = printed[k] ?? ZERO;
    const right = scaled[k] ?? ZERO;
    if (canonical.areEqual(own, right)) return [];
    const power = pow(unknown, num(k));
    return [{ kind: "coefficient", power, printed: own, right, causes: finder.find(own, right) }];
  });
  return {
    claimed: polynomialIn(unknown, printed),
    derived: polynomialIn(unknown, scaled),
    causes: causes.reverse(),
    notes: [note],
  };
}

/** The coefficients of the model's polynomial for the one starred name of a claim. */
function polynomialFor({ symbolic }: Analysis, { stars, missed }: Failure): Expr[] | undefined {
  if (!symbolic || stars.size !== 1) return undefined;
  const [quantity] = [...stars.values()] as [Expr];
  const support = symbolic.context.active.filter((state) => missed.coordinates[state]! > 0);
  return definingPolynomials(symbolic, support, quantity).find((coefficients) =>
    vanishesAt(missed, polynomialIn(quantity, coefficients)),
  );
}

/** The claim's sides in the parameters alone, if the witness lies on a branch without roots. */
function closedSides(analysis: Analysis, { sides, stars, missed }: Failure): Expr[] | undefined {
  const { context, symbolic } = analysis;
  const valueOf = evaluator(missed.values);
  const isThere = (coordinate: Expr, state: number): boolean =>
    !context.active.includes(state) ||
    Math.abs(valueOf(coordinate) - missed.coordinates[state]!) <= 1e-6 * missed.coordinates[state]!;
  const branch = symbolic
    ?.withBranches()
    .branches?.find(({ roots, point }) => roots.length === 0 && point.every(isThere));
  return branch && sides.map(substituter(stars)).map(context.at(branch.point.entries()));
}

/** What is wrong with an equation at the endemic equilibrium, and what the model has instead. */
export function explainFailure(
  secondOpinion: SecondOpinion,
  analysis: Analysis,
  claim: Relation,
  failure: Failure,
): Explanation {
  const { sides, stars, isRight } = failure;
  const [left, right] = sides;
  const compared = (derived: Expr, claimed: Expr): Explanation => ({
    claimed,
    derived,
    ...new Comparer(secondOpinion, analysis, claim, claimed).explained(derived),
  });
  const explain = (): Explanation => {
    const polynomial = polynomialFor(analysis, failure);
    const unknown = symbol([...stars.keys()][0]!);
    const isSolved = same(left, unknown) && !dependence(stars.keys())(right);
    if (polynomial && isSolved && polynomial.length === 2)
      return compared(analysis.context.simplify(neg(div(polynomial[0]!, polynomial[1]!))), right);
    if (polynomial && isSolved)
      return {
        derived: polynomialIn(unknown, polynomial),
        notes: [`The model gives ${unknown.name} as a root of the derived polynomial.`],
      };
    if (polynomial && polynomial.length > 2)
      return byCoefficients(analysis, unknown, sub(left, right), polynomial);
    const closed = isZero(right) ? undefined : closedSides(analysis, failure);
    if (closed) {
      const whole = compared(closed[0]!, closed[1]!);
      return closed.every(({ size }) => size <= MAX_SHOWN_SIZE)
        ? whole
        : { causes: whole.causes ?? [] };
    }
    return polynomial ? byCoefficients(analysis, unknown, sub(left, right), polynomial) : {};
  };
  const explanation = explain();
  const slip = slipIn(sides, isRight);
  if (!slip) return explanation;
  const coefficients = (explanation.causes ?? []).flatMap((cause) =>
    cause.kind === "coefficient" ? [{ ...cause, causes: [] }] : [],
  );
  return { ...explanation, causes: [slip, ...coefficients] };
}
