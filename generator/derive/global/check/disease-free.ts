import { mul, neg, sub, sumOf } from "../../../algebra/arithmetic.js";
import { jacobianOf } from "../../../algebra/differentiate.js";
import { type Expr, isZero, ONE, same, symbol } from "../../../algebra/expression.js";
import { Fraction } from "../../../algebra/fraction.js";
import { mapMatrix, submatrix } from "../../../algebra/matrix.js";
import {
  type Comparison,
  type DiseaseFreeCertificate,
  type LinearFunction,
  type Shortfall,
  gapBetween,
} from "../certificate.js";
import type { Dynamics } from "../dynamics.js";
import { demand, type Exact } from "../exact.js";
import { checkGround, isForm, onTotals, reproducingBlocks, spreadsEverywhere } from "./ground.js";

export const dotOf = (a: readonly Expr[], b: readonly Expr[]): Expr =>
  sumOf(a.map((one, at) => mul(one, b[at]!)));

/** For each form, by how much its rate exceeds A (z − z*). */
export function excessesOf(dynamics: Dynamics, { forms, A }: Comparison): Expr[] {
  const gaps = forms.map((form) => sub(form, dynamics.atRest(form)));
  return forms.map((form, k) => {
    const rate = dynamics.along(form);
    return sub(sub(rate, dynamics.atRest(rate)), dotOf(A[k]!, gaps));
  });
}

export const isInvariant = (dynamics: Dynamics, exact: Exact, comparison: Comparison): boolean =>
  comparison.forms.every((form) => isForm(dynamics, exact, form)) &&
  !comparison.A.flat().some(dynamics.holdsState) &&
  exact.isDecaying(comparison.A) &&
  excessesOf(dynamics, comparison).every((excess) => exact.isAtMostZero(excess));

/** The state that a bound on a form keeps below its star: the only one that is not 0 at rest. */
export function stateBelowStar(dynamics: Dynamics, form: Expr): string | undefined {
  const present = dynamics
    .statesIn(form)
    .filter((name) => !isZero(dynamics.diseaseFree.get(name)!));
  return present.length === 1 ? present[0] : undefined;
}

/** The states that stay below their stars where some forms do. */
export const statesBelowStars = (dynamics: Dynamics, forms: readonly Expr[]): Expr[] =>
  forms.flatMap((form) => stateBelowStar(dynamics, form) ?? []).map(symbol);

/** For each infected state, (F − V) x less its rate. */
export function shortfallsOf(dynamics: Dynamics): Expr[] {
  const { infected } = dynamics;
  const rates = infected.map((name) => dynamics.rateOf(name));
  const J = mapMatrix(jacobianOf(rates, infected), dynamics.atRest);
  return rates.map((rate, i) => sub(dotOf(J[i]!, infected.map(symbol)), rate));
}

export function termOf(dynamics: Dynamics, { below, factor }: Shortfall): Expr {
  return mul(factor, below ? gapBetween(dynamics.atRest(below), below) : ONE);
}

function checkFunction(
  dynamics: Dynamics,
  exact: Exact,
  { weights, drains }: LinearFunction,
): void {
  const M = dynamics.V.map((row, i) => row.map((entry, j) => sub(entry, dynamics.F[i]![j]!)));
  for (const { block, margin, weights: own } of drains) {
    const determinant = Fraction.product(exact.pivotsOf(submatrix(M, block)));
    const ratio = exact.field.withoutSquaredRoots(exact.field.from(margin)).over(determinant);
    demand(
      exact.isPositive(ratio) && own.every((one) => exact.isAtLeastZero(one)),
      "a margin is wrong",
    );
  }
  const isBalanced = (j: number): boolean => {
    const drained = sumOf(drains.map((drain) => mul(drain.margin, drain.weights[j]!)));
    return exact.isZero(
      sub(
        dotOf(
          weights,
          M.map((row) => row[j]!),
        ),
        drained,
      ),
    );
  };
  const isDrained = (block: readonly number[]): boolean =>
    block.some((j) => drains.some((drain) => exact.isPositive(drain.weights[j]!)));
  demand(
    [...M.keys()].every(isBalanced) && reproducingBlocks(dynamics).every(isDrained),
    "the weights are wrong",
  );
}

/**
 * At R0 = 1 only the shortfalls make L fall. One that is 0 holds a state at its star, which a
 * lasting infection does not allow.
 */
function fallsAtThreshold(
  dynamics: Dynamics,
  exact: Exact,
  certificate: DiseaseFreeCertificate,
): boolean {
  const { comparison, settling, shortfalls } = certificate;
  const excesses = excessesOf(dynamics, comparison);
  const leavesStar = (name: string): boolean =>
    [...comparison.forms, ...dynamics.conserved, ...settling].some(
      (form, k) =>
        stateBelowStar(dynamics, form) === name &&
        (dynamics.statesIn(form).length > 1 ||
          (k < excesses.length && exact.isPositive(neg(excesses[k]!)))),
    );
  const isStrict = ({ below, factor }: Shortfall): boolean =>
    exact.isPositive(factor) && (!below || (below.kind === "symbol" && leavesStar(below.name)));
  const [block = []] = reproducingBlocks(dynamics);
  return block.some((i) => shortfalls[i]!.some(isStrict)) && spreadsEverywhere(dynamics, exact);
}

/** Throws unless the certificate proves the theorem. Says whether it also does so at R0 = 1. */
export function checkDiseaseFree(
  dynamics: Dynamics,
  exact: Exact,
  certificate: DiseaseFreeCertificate,
): boolean {
  const { comparison, settling, shortfalls, linear } = certificate;
  checkGround(dynamics, exact, certificate);
  demand(isInvariant(dynamics, exact, comparison), "the region is not shown to be invariant");
  const totals = [...dynamics.conserved, ...settling];
  const forms = [...comparison.forms, ...totals];
  const limited = [...forms, ...statesBelowStars(dynamics, forms)];
  const inRegion = onTotals(dynamics, totals, dynamics.atRest);
  shortfallsOf(dynamics).forEach((shortfall, i) => {
    const terms = shortfalls[i]!;
    const claimed = sumOf(terms.map((term) => termOf(dynamics, term)));
    demand(
      exact.isZero(inRegion(sub(shortfall, claimed))) &&
        terms.every(
          ({ below, factor }) =>
            (!below || limited.some((form) => same(form, below))) && exact.isAtLeastZero(factor),
        ),
      `the rate of ${dynamics.infected[i]} is not shown to stay below its linearisation`,
    );
  });
  if (linear) checkFunction(dynamics, exact, linear);
  return fallsAtThreshold(dynamics, exact, certificate);
}
