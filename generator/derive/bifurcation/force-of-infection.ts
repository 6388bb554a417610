// With its forces of infection held, a model is often linear. Its equilibrium then follows from
// them, and what is left is one equation for one force.
import { add, div, mul, neg, sumOf } from "../../algebra/arithmetic.js";
import { differentiate, jacobianOf } from "../../algebra/differentiate.js";
import { distributor } from "../../algebra/distribute.js";
import { type Expr, factorsOf, isZero, num, symbol, ZERO } from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import type { Field } from "../../algebra/field.js";
import { Fraction } from "../../algebra/fraction.js";
import { mapMatrix, type Matrix, rowReduce } from "../../algebra/matrix.js";
import {
  dependence,
  memoisedFold,
  namesIn,
  substituter,
  withArgs,
} from "../../algebra/traverse.js";
import { Rational } from "../../algebra/rational.js";
import type { Context } from "../context.js";
import { equationsOf, withTotals } from "../equilibria/elimination.js";
import { withDefaultsFollowing } from "./family.js";
import { Prover } from "../proofs/prover.js";
import type { SymbolicAnalysis } from "../symbolic-analysis.js";

const WORK = 25_000;
const MAX_FORCES = 3;
const MAX_STATES = 16;

/** The equilibrium's equations, linear in the states once each force is a symbol. */
export interface HeldForces {
  readonly forces: readonly Expr[];
  readonly equations: readonly Expr[];
}

/** A polynomial that an unknown is a root of at endemic equilibria. */
export interface Candidate {
  /** An infected state, or a force of infection as a formula in the states. */
  readonly unknown: Expr;
  /** They start with the constant. */
  readonly coefficients: readonly Expr[];
  /** The other coordinates, in which a positive symbol stands for the unknown. */
  readonly coordinates: readonly Expr[];
  /** The root of a linear one. The coordinates then hold this, and not the unknown. */
  readonly root?: Expr;
  /** Whether it holds the spec's values, but for the parameter that moves. */
  readonly isAtValues?: boolean;
}

const forceName = (at: number): string => `#force${at}`;

function isLinear({ states, holdsState }: Context, expr: Expr): boolean {
  const used = namesIn([expr]);
  return states.every((name) => !used.has(name) || !holdsState(differentiate(expr, name)));
}

/** Undefined unless what is not linear in each rate is a force times something linear. */
export function heldForces(symbolic: SymbolicAnalysis): HeldForces | undefined {
  const { context } = symbolic;
  const { active, infected, rhs, states, holdsState } = context;
  if (active.length > MAX_STATES) return undefined;
  const distribute = distributor(holdsState);
  const isPlain = (term: Expr): boolean => {
    const [first, ...others] = factorsOf(term).filter((factor) => holdsState(factor));
    return !first || (first.kind === "symbol" && others.length === 0);
  };
  const forces: Expr[] = [];
  const asMultiple = (curved: Expr): Expr | undefined => {
    for (const [at, force] of forces.entries()) {
      const exposed = context.factored(div(curved, force), WORK);
      if (exposed && isLinear(context, exposed)) return mul(symbol(forceName(at)), exposed);
    }
    return undefined;
  };
  const held = [...rhs];
  for (const state of [...active.filter((one) => !infected.includes(one)), ...infected]) {
    const terms = distribute(rhs[state]!);
    if (!terms) return undefined;
    const curved = sumOf(terms.filter((term) => !isPlain(term)));
    let product = isZero(curved) ? ZERO : asMultiple(curved);
    if (!product && !infected.includes(state) && forces.length < MAX_FORCES) {
      const force = context.factored(div(neg(curved), symbol(states[state]!)), WORK);
      if (force && isZero(context.withoutDisease()(force))) forces.push(force);
      product = asMultiple(curved);
    }
    if (!product) return undefined;
    held[state] = add(...terms.filter(isPlain), product);
  }
  const laws = withTotals(context, symbolic.withDiseaseFree().laws, symbolic.nextGeneration());
  const equations = equationsOf({ active, states, rhs: held }, laws);
  return forces.length > 0 ? { forces, equations } : undefined;
}

/** Makes a function that puts a symbol for each sum of parameters with a proved sign. */
function sealer(context: Context, sums: Map<string, Expr>): (expr: Expr) => Expr {
  const prover = new Prover(context);
  return memoisedFold<Expr>((expr, args) => {
    const sign = expr.kind === "sum" && prover.sign(expr);
    if (!sign) return withArgs(expr, args);
    const sum = sign > 0 ? expr : context.simplify(neg(expr));
    sums.set(`#${sum.key}`, sum);
    return sign > 0 ? symbol(`#${sum.key}`) : neg(symbol(`#${sum.key}`));
  });
}

/** The equations as rows of coefficients, with the right side last. */
function rowsOf(
  context: Context,
  { forces, equations }: HeldForces,
  seal: (expr: Expr) => Expr,
): Matrix<Expr> {
  const { active, states, simplify } = context;
  const atOrigin = context.at(active.map((state) => [state, ZERO]));
  const names = forces.map((_, at) => forceName(at));
  const withoutForces = substituter(new Map(names.map((name) => [name, ZERO])));
  const tidy = (entry: Expr): Expr =>
    add(
      seal(simplify(withoutForces(entry))),
      ...names.map((name) => mul(symbol(name), seal(simplify(differentiate(entry, name))))),
    );
  const slopes = jacobianOf(
    equations,
    active.map((state) => states[state]!),
  );
  return slopes.map((row, at) => [...row, neg(atOrigin(equations[at]!))].map(tidy));
}

/** Removes each force that the others determine, and gives the equation of the one that is left. */
function lastForce(
  field: Field,
  all: readonly Fraction[],
): { at: number; excess: Fraction } | undefined {
  const variableOf = (at: number): number => field.variable(symbol(forceName(at)));
  let open = all.map((value, at) => ({ value, at }));
  while (open.length > 1) {
    const given = open.findLast(({ value, at }) =>
      [...value.powers.keys()].every(({ polynomial }) => polynomial.degree(variableOf(at)) === 0),
    );
    if (!given) return undefined;
    open = open
      .filter((one) => one !== given)
      .map(({ value, at }) => ({
        at,
        value: field.substitute(value, variableOf(given.at), given.value),
      }));
  }
  const { value, at } = open[0]!;
  return {
    at,
    excess: field.difference(Fraction.ONE, value.over(field.atom(symbol(forceName(at))))),
  };
}

/** With `keepsSums`, sums of parameters are not multiplied out, which keeps long models small. */
export function polynomialsInForce(
  context: Context,
  held: HeldForces,
  keepsSums: boolean,
): Candidate[] {
  const { active } = context;
  const sums = new Map<string, Expr>();
  const seal = keepsSums ? sealer(context, sums) : (expr: Expr): Expr => expr;
  const matrix = rowsOf(context, held, seal);
  const field = context.field(0);
  const derive = (): Candidate[] => {
    const { rows, pivots } = rowReduce(field, mapMatrix(matrix, field.from));
    if (pivots.length !== active.length || pivots.includes(active.length)) return [];
    const point = rows.map((row) => field.write(row.at(-1)!));
    const atPoint = context.at(active.map((state, at) => [state, point[at]!]));
    const forces = held.forces.map((force) => field.from(atPoint(force)));
    const holdsForce = dependence(forces.map((_, at) => forceName(at)));
    if (field.atoms.some((atom) => atom.kind !== "symbol" && holdsForce(atom))) return [];
    const last = lastForce(field, forces);
    if (!last) return [];
    const variable = field.variable(symbol(forceName(last.at)));
    const unsealed = substituter(sums);
    return last.excess.above
      .filter(({ polynomial }) => polynomial.degree(variable) > 0)
      .map(({ polynomial }) => {
        const coefficients = polynomial
          .coefficients(variable)
          .map((part) => unsealed(field.write(field.factored(part))));
        // Sums that were taken as independent may hide a zero.
        const degree = coefficients.findLastIndex((one) => !vanishes(one));
        return {
          unknown: held.forces[last.at]!,
          coefficients: coefficients.slice(0, degree + 1),
          coordinates: [...point, ...held.forces].map(unsealed),
        };
      });
  };
  return field.attempt(keepsSums ? 2 * WORK : WORK, derive) ?? [];
}

/**
 * With numbers for all parameters but one, which is far smaller. The leading coefficient is scaled
 * to 1.
 */
export function polynomialsAtValues(
  context: Context,
  { forces, equations }: HeldForces,
  parameter: string,
): Candidate[] {
  const follow = withDefaultsFollowing(context, parameter);
  const fixed = [...context.system.exact.keys()].filter(
    (name) => name !== parameter && Number.isFinite(context.system.values(name)),
  );
  const numberOf = (name: string): Expr => num(Rational.fromNumber(context.system.values(name)!));
  const withNumbers = substituter(new Map(fixed.map((name) => [name, numberOf(name)])));
  const atValues = (expr: Expr): Expr => withNumbers(follow(expr));
  const held = { forces: forces.map(atValues), equations: equations.map(atValues) };
  return polynomialsInForce(context, held, false).map(({ unknown, coefficients }) => ({
    unknown: forces[held.forces.indexOf(unknown)]!,
    coefficients: coefficients.map((one) => div(one, coefficients.at(-1)!)),
    coordinates: [],
    isAtValues: true,
  }));
}
