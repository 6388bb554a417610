// Proves that a function which someone else has found is a Lyapunov function.
import { add, div, mul, neg, pow, sub } from "../../algebra/arithmetic.js";
import { differentiate, jacobianOf } from "../../algebra/differentiate.js";
import {
  asPower,
  distinct,
  type Expr,
  isZero,
  ONE,
  same,
  symbol,
  unnamed,
  ZERO,
} from "../../algebra/expression.js";
import { memoisedFold, namesIn, substitute, withArgs } from "../../algebra/traverse.js";
import type { Threshold } from "../reproduction/thresholds.js";
import type { SymbolicAnalysis } from "../symbolic-analysis.js";
import type { EndemicCertificate, Ground } from "./certificate.js";
import { dotOf, isInvariant, stateBelowStar, statesBelowStars } from "./check/disease-free.js";
import { checkDescent, onEndemicState } from "./check/endemic.js";
import { isWeight } from "./check/ground.js";
import { type Dynamics, formReplacer, withZeros } from "./dynamics.js";
import { demand, Exact, Unproved } from "./exact.js";
import { readQuadratic } from "./find/claimed-quadratic.js";
import { comparisonFor, shortfallTerms, totalComparison } from "./find/disease-free.js";
import { readingsOf } from "./find/endemic.js";
import { populationTotals } from "./find/ground.js";
import { VolterraSearch } from "./find/volterra.js";
import { confirmed, firstOf, type TheoremKind, whyNotCovered } from "./proof.js";
import { type Bound, boundsOf } from "./region.js";
import { lyapunovOf, theoremOf, theoremsOf } from "./theorem.js";

const NO_SHAPE = "the function is no sum of Volterra and linear terms";

/** L as Σ volterra·(x − x* − x* ln(x/x*)) + Σ linear·x, up to a constant. */
interface Shape {
  readonly volterra: ReadonlyMap<string, Expr>;
  readonly linear: ReadonlyMap<string, Expr>;
}

function shapeOf(dynamics: Dynamics, exact: Exact, L: Expr, starred: (expr: Expr) => Expr): Shape {
  const tidy = (expr: Expr): Expr => exact.field.write(exact.field.from(expr));
  const volterra = new Map<string, Expr>();
  const linear = new Map<string, Expr>();
  for (const name of dynamics.statesIn(L)) {
    const state = symbol(name);
    const slope = tidy(differentiate(L, name));
    const weight = isZero(starred(state))
      ? slope
      : tidy(div(mul(slope, state), sub(state, starred(state))));
    demand(!dynamics.holdsState(weight), NO_SHAPE);
    (isZero(starred(state)) ? linear : volterra).set(name, weight);
  }
  return { volterra, linear };
}

/** Whether a formula in the parameters is not negative when R0 < 1. */
function isAtLeastZeroBelow(
  dynamics: Dynamics,
  exact: Exact,
  thresholds: readonly Threshold[],
  given: Expr,
): boolean {
  const expr = dynamics.withRestFormulas(given);
  const below = div(ONE, add(ONE, symbol("#gap")));
  // With R0 itself as a variable, its root does not stand in the way.
  const byLever = ({ symbol: name, power, levers }: Threshold): boolean => {
    const isR0 = (part: Expr): boolean => same(unnamed(part), unnamed(name));
    const plain = memoisedFold<Expr>((part, args) => (isR0(part) ? below : withArgs(part, args)))(
      expr,
    );
    return levers
      .slice(0, 2)
      .some((lever) =>
        exact.isAtLeastZero(
          substitute(plain, [[lever.name, lever.at(pow(below, asPower(power)[1]))]]),
        ),
      );
  };
  const onSide = (threshold: Threshold): boolean =>
    exact.prover.sign(expr, { threshold, isAbove: false })! >= 0;
  return exact.isAtLeastZero(expr) || thresholds.some(onSide) || thresholds.some(byLever);
}

/** Without infection, the Volterra terms must fall by themselves. */
function checkWithoutInfection(
  dynamics: Dynamics,
  exact: Exact,
  volterra: Shape["volterra"],
  derivative: Expr,
): void {
  if (volterra.size === 0 && exact.isZero(derivative)) return;
  const rates = new Map(
    [...volterra.keys()].map((name) => [name, withZeros(dynamics.rateOf(name), dynamics.infected)]),
  );
  const search = new VolterraSearch(dynamics, exact, rates);
  const found = search.decomposition([...volterra.values()].map(exact.field.from));
  checkDescent(dynamics, exact, derivative, found, (expr) =>
    exact.field.from(dynamics.withRestFormulas(expr)),
  );
}

function checkAtRest(
  dynamics: Dynamics,
  exact: Exact,
  thresholds: readonly Threshold[],
  L: Expr,
  below: readonly Expr[],
  { settling }: Ground,
): void {
  const { infected } = dynamics;
  const holds = (expr: Expr): boolean => isAtLeastZeroBelow(dynamics, exact, thresholds, expr);
  const { volterra, linear } = shapeOf(dynamics, exact, L, dynamics.atRest);
  const counts = dynamics.sources().some((name) => !isZero(linear.get(name) ?? ZERO));
  demand(
    counts && [...volterra.values(), ...linear.values()].every(holds),
    "a weight may be negative",
  );

  const totals = [...dynamics.conserved, ...settling];
  const derivative = formReplacer(totals.map((form) => [form, dynamics.atRest(form)]))(
    dynamics.along(L),
  );
  const healthy = withZeros(derivative, infected);
  checkWithoutInfection(dynamics, exact, volterra, healthy);
  const sick = sub(derivative, healthy);
  const slopes = jacobianOf([sick], infected)[0]!.map(dynamics.atRest);
  const shortfall = sub(dotOf(slopes, infected.map(symbol)), sick);
  const bounds = [...below, ...totals];
  const wholes = bounds.filter((form) => form.kind === "sum" && stateBelowStar(dynamics, form));
  const isShown = (limited: readonly Expr[]): boolean =>
    shortfallTerms(dynamics, exact, shortfall, limited).every(
      ({ factor }) => exact.isAtLeastZero(factor) || holds(factor),
    );
  demand(
    slopes.map(neg).every(holds) && [statesBelowStars(dynamics, bounds), wholes].some(isShown),
    "the derivative may be positive",
  );
}

/** Whether L is the derived function, times something positive. */
function isDerivedFunction(symbolic: SymbolicAnalysis, L: Expr): boolean {
  const { proof } = theoremOf(symbolic, "endemic");
  if (!proof) return false;
  const { dynamics } = proof;
  const exact = new Exact(symbolic.context);
  const isMultiple = exact.attempt(() => {
    const reduce = onEndemicState(dynamics, exact);
    const [own, derived] = jacobianOf([L, lyapunovOf(proof)!], dynamics.states) as [Expr[], Expr[]];
    const at = derived.findIndex((slope) => !isZero(slope));
    const ratio = exact.field.write(exact.field.from(div(own[at]!, derived[at]!)));
    const agrees = (slope: Expr, k: number): boolean =>
      reduce(exact.field.from(sub(slope, mul(ratio, derived[k]!)))).isZero;
    return isWeight(dynamics, exact, ratio) && own.every(agrees);
  });
  return isMultiple === true;
}

/** The ways to read L as a certificate, for the checker to decide. */
function certificatesFor(
  dynamics: Dynamics,
  L: Expr,
  ground: Ground,
): (EndemicCertificate | Unproved)[] {
  const exact = new Exact(dynamics.context);
  const readings = exact.attempt(() =>
    readingsOf(dynamics, exact, [...dynamics.conserved, ...ground.settling]),
  );
  if (readings instanceof Unproved) return [readings];
  const quadratic = exact.attempt(
    () => ({ kind: "endemic", ...ground, ...readQuadratic(dynamics, exact, L) }) as const,
  );
  const ofVolterra = readings.map((rates) =>
    exact.attempt(() => {
      const { volterra } = shapeOf(dynamics, exact, L, dynamics.atStar);
      demand(
        [...rates.keys()].every((name) => volterra.has(name)),
        NO_SHAPE,
      );
      const search = new VolterraSearch(
        dynamics,
        exact,
        new Map(
          [...volterra.keys()].map((name) => [name, rates.get(name) ?? dynamics.rateOf(name)]),
        ),
      );
      const reduce = onEndemicState(dynamics, exact);
      const weights = search.weightsFor([...volterra.values()].map(exact.field.from));
      const found = search.decomposition(weights, (own) =>
        exact.prover.signOf(own) === undefined ? reduce(own) : own,
      );
      return { kind: "endemic", ...ground, ...found } as const;
    }),
  );
  return [...ofVolterra, quadratic];
}

/** `L` is in the states, the parameters and the symbols of `starOf`. */
export function checkFunction(
  symbolic: SymbolicAnalysis,
  kind: TheoremKind,
  L: Expr,
): { isProved: boolean; region: Bound[] } {
  const footing = whyNotCovered(symbolic) ? undefined : theoremsOf(symbolic).footing();
  if (!footing || footing instanceof Unproved) return { isProved: false, region: [] };
  const { dynamics, grounds } = footing;
  const { context } = dynamics;
  const ground = grounds.at(-1)!;
  const holdsCounter = [...namesIn([L])].some(
    (name) => context.states.includes(name) && !dynamics.states.includes(name),
  );
  if (kind === "endemic") {
    const attempts = grounds
      .flatMap((own) => certificatesFor(dynamics, L, own))
      .map((certificate) => () => confirmed(dynamics, certificate));
    const isProved =
      !holdsCounter && (!(firstOf(attempts) instanceof Unproved) || isDerivedFunction(symbolic, L));
    return { isProved, region: boundsOf(dynamics, kind, [], ground.settling) };
  }
  const exact = new Exact(context);
  const found = exact.attempt(() => boundsAtRest(dynamics, exact));
  const below = found instanceof Unproved ? [] : found;
  const zeros = dynamics.states.filter((name) => isZero(dynamics.diseaseFree.get(name)!));
  const plain = withZeros(L, [...namesIn(zeros.map((name) => dynamics.atStar(symbol(name))))]);
  const attempts = grounds.map(
    (own) => () =>
      exact.attempt(() => checkAtRest(dynamics, exact, symbolic.thresholds(), plain, below, own)),
  );
  const isProved = !holdsCounter && !(firstOf(attempts) instanceof Unproved);
  return { isProved, region: boundsOf(dynamics, kind, below, ground.settling) };
}

/** Every form that is shown to stay below its value at the disease-free state. */
function boundsAtRest(dynamics: Dynamics, exact: Exact): Expr[] {
  const own = comparisonFor(dynamics, exact, dynamics.uninfected);
  const totals = populationTotals(dynamics).map((form) => totalComparison(dynamics, form));
  const all = [own, ...totals].filter((comparison) => isInvariant(dynamics, exact, comparison));
  return distinct(all.flatMap(({ forms }) => forms));
}
