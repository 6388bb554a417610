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

const MAX_DEGREE = 6;
const MAX_COEFFICIENT = 400;
const WORK = 30_000;

export interface Condition {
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
  readonly conditions: readonly Condition[];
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

function reducedJacobianOf(
  { active }: Context,
  { jacobian, laws }: SymbolicSystem,
): { states: number[]; reduced: Expr[][] } {
  const states = independentStates(active, laws);
  const entry = (i: number, j: number): Expr =>
    sub(
      jacobian[i]![j]!,
      sumOf(laws.map(({ pivot, weights }) => mul(jacobian[i]![pivot]!, weights[j]!))),
    );
  return { states, reduced: states.map((i) => states.map((j) => entry(i, j))) };
}

/**
 * Makes a function that uses the equilibrium conditions to remove one symbol for each. What is positive in the other
 * symbols is then positive at every positive equilibrium, though its coordinates have no formula.
 */
function onEquilibrium(
  context: Context,
  prover: Prover,
  rates: readonly Expr[],
): (fraction: Fraction) => Fraction {
  const { field } = prover;
  const solved: [variable: number, value: Fraction][] = [];
  const apply = (fraction: Fraction): Fraction =>
    solved.reduce(
      (result, [variable, value]) => field.substitute(result, variable, value),
      fraction,
    );
  const isShare = (atom: Expr): boolean => prover.shares.flat().some(({ key }) => key === atom.key);
  for (const rate of rates.toReversed()) {
    prover.attempt(() => {
      const [factor, ...others] = apply(field.from(rate)).above.filter(
        (part) => !prover.signOf(Fraction.of(part)),
      );
      if (
        !factor ||
        others.length > 0 ||
        field.atoms.some(
          (atom, variable) => atom.kind !== "symbol" && factor.polynomial.degree(variable),
        )
      )
        return;
      const options = [...factor.polynomial.degrees].flatMap(([variable, degree]) => {
        if (degree !== 1 || isShare(field.atoms[variable]!)) return [];
        const [rest, lead] = factor.polynomial
          .coefficients(variable)
          .map((part) => field.factored(part));
        const value = rest!.over(lead!).negated();
        const uses = context.rhs.filter((other) =>
          field.from(other).above.some(({ polynomial }) => polynomial.degree(variable)),
        ).length;
        return prover.signOf(value) === 1 && prover.signOf(lead!)
          ? [
              {
                variable,
                value,
                cost: uses + (context.holdsState(field.atoms[variable]!) ? 0.5 : 0),
              },
            ]
          : [];
      });
      const [best] = options.sort((a, b) => a.cost - b.cost);
      if (best) solved.push([best.variable, best.value]);
    });
  }
  return apply;
}

export function linearise(
  context: Context,
  prover: Prover,
  thresholds: readonly Threshold[],
  system: SymbolicSystem,
  equilibrium: Site,
): Linearisation | undefined {
  const { formulas, found, solution } = equilibrium;
  const { states, reduced } = reducedJacobianOf(context, system);
  const isShort =
    formulas?.every((formula) => formula.size <= 30) &&
    (!solution?.roots.length || equilibrium.kind === "disease-free");
  const isImplicit = !isShort || (equilibrium.kind === "endemic" && states.length > 4);
  const zeros = context.active.filter((state) =>
    solution ? isZero(solution.point[state]!) : found?.point[state] === 0,
  );
  const atPoint = context.at(
    isImplicit ? zeros.map((state) => [state, ZERO]) : formulas!.entries(),
  );
  const jacobian = mapMatrix(reduced, (entry) =>
    vanishes(atPoint(entry)) ? ZERO : context.simplify(atPoint(entry)),
  );
  if (jacobian.flat().some(isUndefined)) return undefined;
  const valueOf = evaluator((name) =>
    context.states.includes(name)
      ? found?.point[context.states.indexOf(name)]
      : context.system.values(name),
  );
  const constraint = lazy(() =>
    onEquilibrium(
      context,
      prover,
      isImplicit ? context.active.map((state) => atPoint(context.rhs[state]!)) : [],
    ),
  );

  const factorOf = (block: readonly number[]): CharacteristicFactor => {
    const members = block.map((at) => states[at]!);
    const own = submatrix(jacobian, block);
    const field = context.field(WORK);
    const derived =
      block.length <= MAX_DEGREE
        ? withinBudget(() => characteristicCoefficients(field, mapMatrix(own, field.from)))
        : undefined;
    const plain = derived?.every(({ length }) => length <= MAX_COEFFICIENT)
      ? derived.map((coefficient) => field.write(coefficient))
      : undefined;
    if (!plain || plain.some(({ size }) => size > MAX_COEFFICIENT))
      return { states: members, coefficients: undefined, conditions: [] };
    const coefficients = plain.map((coefficient, at) => {
      const shown =
        at === plain.length - 1 && !isImplicit
          ? asMultiple(context, thresholds, coefficient)
          : coefficient;
      return block.length > 1 && shown.size > 1 ? context.abbreviator.name(shown, "a") : shown;
    });
    const names = context.field(WORK);
    const minors = hurwitzMinors(
      names,
      coefficients.map((coefficient) =>
        isZero(coefficient) ? Fraction.ZERO : names.atom(coefficient),
      ),
    ).map((minor) => names.write(minor));
    const constrain = constraint();
    const exact = prover.attempt(() =>
      characteristicCoefficients(
        prover.field,
        mapMatrix(own, (entry) => constrain(prover.field.from(entry))),
      ),
    );
    const exactMinors =
      exact && block.length <= 4
        ? prover.attempt(() => hurwitzMinors(prover.field, exact))
        : undefined;
    const conditions = [...coefficients, ...minors].map((expr, at) => {
      const fraction = at < plain.length ? exact?.[at] : exactMinors?.[at - plain.length];
      const proved = fraction
        ? onSides(isImplicit ? [] : thresholds, (side) => isPositive(prover.signOf(fraction, side)))
        : UNPROVED;
      return { expr, proved, value: valueOf(expr) };
    });
    return { states: members, coefficients, conditions };
  };
  const blocks = diagonalBlocks(states.length, (i, j) => !isZero(jacobian[i]![j]!)).sort(
    (a, b) => a.length - b.length || a[0]! - b[0]!,
  );
  return { states, jacobian, isImplicit, factors: blocks.map(factorOf) };
}

/** On each side of a threshold: true if all conditions are proved, false if a last coefficient is proved not positive. */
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
