import { independentStates } from "../../../runtime/equilibria/reduction.js";
import { diagonalBlocks } from "../../../runtime/numerics/eigen.js";
import { mul, sub, sumOf } from "../../algebra/arithmetic.js";
import { withinBudget } from "../../algebra/budget.js";
import { characteristicCoefficients, hurwitzMinors } from "../../algebra/characteristic.js";
import { evaluator } from "../../algebra/evaluate.js";
import { type Expr, isUndefined, isZero, ZERO } from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import { Fraction } from "../../algebra/fraction.js";
import { mapMatrix, type Matrix, submatrix } from "../../algebra/matrix.js";
import type { Context } from "../context.js";
import type { Equilibrium } from "../equilibria/equilibria.js";
import { allHold, isPositive, onSides, type Sides, UNPROVED } from "../equilibria/existence.js";
import type { SymbolicSystem } from "../equilibria/symbolic-system.js";
import { lazy } from "../lazy.js";
import type { Prover } from "../proofs/prover.js";
import { asMultiple, type Threshold } from "../reproduction/thresholds.js";
import { onEquilibrium } from "./on-equilibrium.js";

const MAX_BLOCK_STATES = 6;
const MAX_STATES_WITH_PROVED_MINORS = 4;
/** Coordinates that are longer stay symbols in the Jacobian. */
const MAX_COORDINATE_SIZE = 30;
const MAX_COEFFICIENT_SIZE = 400;
const WORK = 30_000;

export interface SignCondition {
  /** Must be positive. */
  readonly expr: Expr;
  readonly proved: Sides;
  readonly value: number;
}

/** x^n + a1 x^(n−1) + … + an, for one irreducible block of the Jacobian. */
export interface CharacteristicFactor {
  readonly states: readonly number[];
  /** Undefined where they outgrow the budget. */
  readonly coefficients: readonly Expr[] | undefined;
  readonly conditions: readonly SignCondition[];
}

export interface Linearisation {
  /** The states that are left without counters and conservation laws. */
  readonly states: readonly number[];
  readonly jacobian: Matrix<Expr>;
  /** Whether the states in these formulas stand for the equilibrium's own coordinates. */
  readonly isImplicit: boolean;
  readonly factors: readonly CharacteristicFactor[];
}

export type Site = Omit<Equilibrium, "found"> & {
  readonly found: { readonly point: readonly number[] } | undefined;
};

export function reducedJacobianOf(
  { active }: Context,
  { jacobian, laws }: Pick<SymbolicSystem, "jacobian" | "laws">,
): { states: number[]; reduced: Expr[][] } {
  const states = independentStates(active, laws);
  const entry = (i: number, j: number): Expr =>
    sub(
      jacobian[i]![j]!,
      sumOf(laws.map(({ pivot, weights }) => mul(jacobian[i]![pivot]!, weights[j]!))),
    );
  return { states, reduced: states.map((i) => states.map((j) => entry(i, j))) };
}

/** The characteristic coefficients of a block, unless they outgrow the budget. */
function coefficientsOf(context: Context, block: Matrix<Expr>): Expr[] | undefined {
  if (block.length > MAX_BLOCK_STATES) return undefined;
  const field = context.field(WORK);
  const exact = withinBudget(() => characteristicCoefficients(field, mapMatrix(block, field.from)));
  if (!exact?.every(({ length }) => length <= MAX_COEFFICIENT_SIZE)) return undefined;
  const written = exact.map((coefficient) => field.write(coefficient));
  return written.every(({ size }) => size <= MAX_COEFFICIENT_SIZE) ? written : undefined;
}

/** The coefficients as a paper shows them: named, and the last as a multiple of R0 − 1. */
function presented(context: Context, thresholds: readonly Threshold[], plain: Expr[]): Expr[] {
  const shown = plain.with(-1, asMultiple(context, thresholds, plain.at(-1)!));
  const nameOf = (one: Expr): Expr => (one.size > 1 ? context.abbreviator.name(one, "a") : one);
  return shown.length > 1 ? shown.map(nameOf) : shown;
}

/** The Hurwitz minors in the coefficients' names. */
function minorsOf(context: Context, coefficients: readonly Expr[]): Expr[] {
  const field = context.field(WORK);
  const atoms = coefficients.map((one) => (isZero(one) ? Fraction.ZERO : field.atom(one)));
  return hurwitzMinors(field, atoms).map((minor) => field.write(minor));
}

/** The same coefficients and minors in the prover's field, as far as its budget goes. */
function provableConditions(
  prover: Prover,
  block: Matrix<Expr>,
  constrain: (fraction: Fraction) => Fraction,
): Fraction[] {
  const { field } = prover;
  const entryOf = (entry: Expr): Fraction => constrain(field.from(entry));
  const exact = prover.attempt(() => characteristicCoefficients(field, mapMatrix(block, entryOf)));
  if (!exact || block.length > MAX_STATES_WITH_PROVED_MINORS) return exact ?? [];
  return [...exact, ...(prover.attempt(() => hurwitzMinors(field, exact)) ?? [])];
}

/** Whether the states stay symbols, which stand for the equilibrium's own coordinates. */
function staysImplicit({ kind, formulas, solution }: Site, size: number): boolean {
  const isShort = formulas?.every((formula) => formula.size <= MAX_COORDINATE_SIZE);
  const hasRoots = !!solution?.roots.length && kind !== "disease-free";
  return !isShort || hasRoots || (kind === "endemic" && size > MAX_STATES_WITH_PROVED_MINORS);
}

/** Puts an equilibrium into formulas, for a Jacobian of `size` rows. */
export function siteReader(
  context: Context,
  site: Site,
  size: number,
): { isImplicit: boolean; atPoint: (expr: Expr) => Expr; entryAt: (entry: Expr) => Expr } {
  const { formulas, found, solution } = site;
  const isImplicit = staysImplicit(site, size);
  const zeros = context.active.filter((state) =>
    solution ? isZero(solution.point[state]!) : found?.point[state] === 0,
  );
  const atPoint = context.at(
    isImplicit ? zeros.map((state) => [state, ZERO]) : formulas!.entries(),
  );
  const entryAt = (entry: Expr): Expr =>
    vanishes(atPoint(entry)) ? ZERO : context.simplify(atPoint(entry));
  return { isImplicit, atPoint, entryAt };
}

export function linearise(
  context: Context,
  prover: Prover,
  thresholds: readonly Threshold[],
  system: SymbolicSystem,
  site: Site,
): Linearisation | undefined {
  const { found } = site;
  const { states, reduced } = reducedJacobianOf(context, system);
  const { isImplicit, atPoint, entryAt } = siteReader(context, site, states.length);
  const jacobian = mapMatrix(reduced, entryAt);
  if (jacobian.flat().some(isUndefined)) return undefined;
  const valueOf = evaluator(
    (name) => found?.point[context.states.indexOf(name)] ?? context.system.values(name),
  );
  const rates = isImplicit ? context.active.map((state) => atPoint(context.rhs[state]!)) : [];
  const constraint = lazy(() => onEquilibrium(context, prover, rates));
  const usable = isImplicit ? [] : thresholds;
  // A condition that is 0 leaves stability open.
  const proofOf = (fraction: Fraction | undefined): Sides =>
    fraction
      ? onSides(usable, (side) => isPositive(prover.signOf(fraction, side) || undefined))
      : UNPROVED;

  const factorOf = (positions: readonly number[]): CharacteristicFactor => {
    const members = positions.map((at) => states[at]!);
    const block = submatrix(jacobian, positions);
    const plain = coefficientsOf(context, block);
    if (!plain) return { states: members, coefficients: undefined, conditions: [] };
    const coefficients = presented(context, usable, plain);
    const exprs = [...coefficients, ...minorsOf(context, coefficients)];
    const exact = provableConditions(prover, block, constraint());
    const conditions = exprs.map((expr, at) => ({
      expr,
      proved: proofOf(exact[at]),
      value: valueOf(expr),
    }));
    return { states: members, coefficients, conditions };
  };
  const blocks = diagonalBlocks(states.length, (i, j) => !isZero(jacobian[i]![j]!));
  blocks.sort((a, b) => a.length - b.length || a[0]! - b[0]!);
  return { states, jacobian, isImplicit, factors: blocks.map(factorOf) };
}

/**
 * On each side of a threshold: true if all conditions are proved, false if a last coefficient is
 * proved negative.
 */
export function provedStability(
  factors: readonly CharacteristicFactor[],
  threshold: Threshold | undefined,
): Sides {
  const on = (side: "below" | "above"): boolean | undefined =>
    allHold(
      factors.map(({ coefficients, conditions }) => {
        const verdicts = conditions.map(({ proved }) =>
          !proved.threshold || proved.threshold === threshold ? proved[side] : undefined,
        );
        if (!coefficients || isZero(coefficients.at(-1)!)) return undefined;
        // A negative last coefficient means a positive real root, which is unstable at every order.
        return verdicts[coefficients.length - 1] === false
          ? false
          : verdicts.every((verdict) => verdict) || undefined;
      }),
    );
  return { threshold, below: on("below"), above: on("above") };
}
