import { mul, sub, sumOf } from "../../../algebra/arithmetic.js";
import { jacobianOf } from "../../../algebra/differentiate.js";
import { type Expr, num, ONE, symbol } from "../../../algebra/expression.js";
import { type Factor, Fraction } from "../../../algebra/fraction.js";
import { type Cycle, type EndemicCertificate, functionOf } from "../certificate.js";
import { type Dynamics, listedStates } from "../dynamics.js";
import { demand, type Exact } from "../exact.js";
import {
  checkGround,
  isForm,
  isWeight,
  onTotals,
  reproducingBlocks,
  spreadsEverywhere,
} from "./ground.js";

/** Equations that are each solved for one symbol, and so can be applied to others. */
export class Removals {
  private readonly solved: [variable: number, value: Fraction][] = [];

  constructor(private readonly exact: Exact) {}

  apply(fraction: Fraction): Fraction {
    const { field } = this.exact;
    return this.solved.reduce(
      (own, [variable, value]) => field.substitute(own, variable, value),
      fraction,
    );
  }

  /**
   * Solves `zero` = 0 for the first of `variables` that it fixes, and says whether there is one.
   */
  add(zero: Fraction, variables: readonly number[]): boolean {
    const { field, prover } = this.exact;
    const [factor, another] = this.exact.vanishingPart(this.apply(zero)).above;
    if (!factor || another) return false;
    for (const variable of variables.filter((one) => factor.polynomial.degree(one) === 1)) {
      const [rest, lead] = factor.polynomial
        .coefficients(variable)
        .map((part) => field.factored(part));
      if (!prover.signOf(lead!)) continue;
      this.solved.push([variable, rest!.over(lead!).negated()]);
      return true;
    }
    return false;
  }
}

/** Makes a function that uses the equations of a positive equilibrium. */
export function onEndemicState(dynamics: Dynamics, exact: Exact): (fraction: Fraction) => Fraction {
  const { field } = exact;
  const rates = dynamics.states.map((name) => field.from(dynamics.atStar(dynamics.rateOf(name))));
  const uses = (variable: number): number =>
    rates.filter(({ above }) => above.some(({ polynomial }) => polynomial.degree(variable))).length;
  const symbols = [...field.atoms.keys()].filter((at) => field.atoms[at]!.kind === "symbol");
  symbols.sort((a, b) => uses(a) - uses(b));
  const removals = new Removals(exact);
  for (const rate of rates.toReversed()) removals.add(rate, symbols);
  return (fraction) => removals.apply(fraction);
}

/** Σ weight·ln(ratio) vanishes if each ratio is 1 at the equilibrium, and each factor cancels. */
function logarithmsCancel(
  dynamics: Dynamics,
  exact: Exact,
  cycles: readonly Cycle[],
  reduce: (expr: Expr) => Fraction,
): boolean {
  const { field } = exact;
  const ratios = cycles.map(({ ratio }) => field.from(ratio));
  const varies = (factor: Factor): boolean => dynamics.holdsState(field.write(Fraction.of(factor)));
  const exponentOf = (factor: Factor): Expr =>
    sumOf(cycles.map(({ weight }, k) => mul(num(ratios[k]!.powers.get(factor) ?? 0), weight)));
  const factors = [...new Set(ratios.flatMap(({ powers }) => [...powers.keys()]))];
  return (
    cycles.every(
      ({ ratio }) => exact.isPositive(ratio) && exact.isZero(sub(dynamics.atStar(ratio), ONE)),
    ) && factors.filter(varies).every((factor) => reduce(exponentOf(factor)).isZero)
  );
}

/** Throws unless a derivative is the cycles less the squares. `reduce` uses what else is known. */
export function checkDescent(
  dynamics: Dynamics,
  exact: Exact,
  derivative: Expr,
  { cycles, squares }: Pick<EndemicCertificate, "cycles" | "squares">,
  reduce: (expr: Expr) => Fraction,
): void {
  demand(
    cycles.every(({ weight }) => isWeight(dynamics, exact, weight)) &&
      squares.every((one) => exact.isAtLeastZero(one)),
    "a term of the function's derivative may be positive",
  );
  const claimed = sub(
    sumOf(cycles.map(({ weight, ratio }) => mul(weight, sub(ONE, ratio)))),
    sumOf(squares),
  );
  demand(
    reduce(sub(derivative, claimed)).isZero && logarithmsCancel(dynamics, exact, cycles, reduce),
    "the function's derivative has no form that shows its sign",
  );
}

/** LaSalle's step: the states that have their starred values on any whole orbit with L' = 0. */
function statesAtStar(dynamics: Dynamics, exact: Exact, zeros: readonly Expr[]): string[] {
  const { field } = exact;
  const variables = dynamics.states.map((name) => field.variable(symbol(name))).reverse();
  const gapOf = (expr: Expr): Fraction => field.from(sub(expr, dynamics.atStar(expr)));
  const removals = new Removals(exact);
  const isFixed = (name: string): boolean => removals.apply(gapOf(symbol(name))).isZero;
  const given = zeros.map((zero) => field.from(zero));
  for (;;) {
    // A state that stays where it is has no rate either.
    const fixed = dynamics.states.filter(isFixed);
    if (fixed.length === dynamics.states.length) return fixed;
    const equations = [...given, ...fixed.map((name) => gapOf(dynamics.rateOf(name)))]
      .map((zero) => exact.vanishingPart(removals.apply(zero)))
      .filter(({ isNumber }) => !isNumber)
      .sort((a, b) => a.length - b.length);
    if (!equations.some((zero) => removals.add(zero, variables))) return fixed;
  }
}

function checkInvariantSet(
  dynamics: Dynamics,
  exact: Exact,
  certificate: EndemicCertificate,
): void {
  const { settling, cycles, squares } = certificate;
  const fixed = statesAtStar(dynamics, exact, [
    ...cycles.map(({ ratio }) => sub(ratio, ONE)),
    ...squares,
    ...[...dynamics.conserved, ...settling].map((form) => sub(form, dynamics.atStar(form))),
  ]);
  // The others only follow, by linear equations.
  const others = dynamics.states.filter((name) => !fixed.includes(name));
  const A = jacobianOf(
    others.map((name) => dynamics.rateOf(name)),
    others,
  );
  const isLinear = A.flat().every((entry) =>
    dynamics.statesIn(entry).every((name) => fixed.includes(name)),
  );
  demand(
    isLinear && exact.isDecaying(A),
    `LaSalle's principle does not settle ${listedStates(others)}`,
  );
}

/** Throws unless the certificate proves the theorem. */
export function checkEndemic(
  dynamics: Dynamics,
  exact: Exact,
  certificate: EndemicCertificate,
): void {
  const { settling, pieces } = certificate;
  checkGround(dynamics, exact, certificate);
  // With bounded solutions, this makes the infection persist for R0 > 1, at a positive equilibrium.
  demand(spreadsEverywhere(dynamics, exact), "one infection does not reach every state");

  const reduce = onEndemicState(dynamics, exact);
  const carriers = reproducingBlocks(dynamics)[0]!.map((at) => symbol(dynamics.infected[at]!).key);
  demand(
    pieces.every(
      ({ form, weight }) => isForm(dynamics, exact, form) && isWeight(dynamics, exact, weight),
    ) && pieces.some(({ shape, form }) => shape === "volterra" && carriers.includes(form.key)),
    "the function's weights are not shown to be positive",
  );
  const inRegion = onTotals(dynamics, [...dynamics.conserved, ...settling], dynamics.atStar);
  const derivative = dynamics.along(functionOf(pieces, dynamics.atStar));
  checkDescent(dynamics, exact, derivative, certificate, (error) =>
    reduce(exact.field.from(inRegion(error))),
  );
  checkInvariantSet(dynamics, exact, certificate);
}
