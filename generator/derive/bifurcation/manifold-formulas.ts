// Castillo-Chavez and Song's coefficients as formulas. They hold where R0 = 1.
import { mul, neg, sumOf } from "../../algebra/arithmetic.js";
import { differentiator, directional, jacobianOf } from "../../algebra/differentiate.js";
import { type Expr, HALF, isUndefined, isZero, num, ZERO } from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import { mapMatrix, type Matrix } from "../../algebra/matrix.js";
import { shortest } from "../../algebra/writer.js";
import { type Context, plainName } from "../context.js";
import { weighted } from "../equilibria/conservation.js";
import { reducedJacobianOf } from "../stability/routh-hurwitz.js";
import type { SymbolicAnalysis } from "../symbolic-analysis.js";
import { draft, lengthOf, nullVectorOf, type Singular } from "./null-vectors.js";
import type { ThresholdSigns } from "./threshold-signs.js";

const SHORTENING_WORK = 8000;
/** With its abbreviations. A longer formula is no use to a reader. */
const MAX_SIZE = 1200;

export interface ManifoldFormulas {
  /** The states that are left without counters and conservation laws, and their Jacobian. */
  readonly states: readonly number[];
  readonly jacobian: Matrix<Expr>;
  /** By state. Both are 1 at the pivot. */
  readonly w: readonly Expr[];
  readonly v: readonly Expr[];
  readonly a: Expr;
}

/** The sum of v_k f_k″(w, w), with its factor 2 in front where that is no longer. */
function coefficientOf(
  context: Context,
  terms: readonly (readonly [v: Expr, curvature: Expr])[],
): Expr {
  const halves = terms.map(([v, curvature]) => {
    const half = mul(HALF, curvature);
    return mul(v, context.factored(half) ?? half);
  });
  const plain = sumOf(terms.map(([v, curvature]) => mul(v, curvature)));
  return shortest(context.simplify(mul(num(2), sumOf(halves))), context.simplify(plain));
}

/**
 * Whether at any values with R0 = 1, 0 is a simple eigenvalue with the signs that theory asks for.
 */
export function hasProvedConditions(symbolic: SymbolicAnalysis): boolean {
  const conditions = symbolic.provedConditions();
  return !!conditions && Object.values(conditions).every(Boolean);
}

const transposed = (matrix: Matrix<Expr>): Expr[][] =>
  matrix.map((_, j) => matrix.map((row) => row[j]!));

function singularMatrices(
  symbolic: SymbolicAnalysis,
  states: readonly number[],
  jacobian: Matrix<Expr>,
  pivotState: number,
): [right: Singular, left: Singular] {
  const { infected } = symbolic.context;
  const { F, inverse, footing } = symbolic.nextGeneration()!;
  const entryOf = (matrix: Matrix<Expr> | undefined, i: number, j: number): Expr =>
    matrix?.[infected.indexOf(i)]?.[infected.indexOf(j)] ?? ZERO;
  const infections = states.map((i) => states.map((j) => entryOf(F, i, j)));
  const pivot = states.indexOf(pivotState);
  // A state that the pivot leads to, and that infects it again.
  const infectious = states.findIndex(
    (state) =>
      !isZero(entryOf(F, pivotState, state)) && !isZero(entryOf(inverse, state, pivotState)),
  );
  const isCycle = infectious >= 0 && !footing;
  return [
    { matrix: jacobian, infections, pivot, source: isCycle ? pivot : undefined },
    {
      matrix: transposed(jacobian),
      infections: transposed(infections),
      pivot,
      source: isCycle ? infectious : undefined,
    },
  ];
}

/** `rates` are the model's next to the disease-free state. Without formulas, it says why. */
export function manifoldFormulas(
  symbolic: SymbolicAnalysis,
  pivot: number,
  signs: ThresholdSigns,
  rates: readonly Expr[] = symbolic.context.rhs,
): ManifoldFormulas | string {
  const { context } = symbolic;
  const { laws } = symbolic.withDiseaseFree();
  const coordinates = symbolic.nextGeneration()?.diseaseFree.formulas;
  if (!coordinates) return "the disease-free state has no closed form";
  if (symbolic.vanishingExponents().length > 0)
    return "their form depends on the value of an exponent";
  const nameOf = (state: number): string => plainName(context.states[state]!);
  const atPoint = context.at(
    coordinates.map((one, state) => [state, one.size > 4 ? draft(`${nameOf(state)}_0`, one) : one]),
  );
  const tidy = (expr: Expr): Expr =>
    vanishes(atPoint(expr)) ? ZERO : context.simplify(atPoint(expr));
  const full = jacobianOf(rates, context.states);
  const { states, reduced } = reducedJacobianOf(context, { jacobian: full, laws });
  const jacobian = mapMatrix(reduced, tidy);
  const noDerivative = "the rates have no second derivative at the disease-free state";
  if (jacobian.flat().some(isUndefined) || !states.includes(pivot)) return noDerivative;

  const shorter = (component: Expr): Expr => {
    const [eliminate] = signs.eliminations();
    const field = context.field(0, { isOpaque: () => false });
    const other =
      eliminate &&
      field.attempt(SHORTENING_WORK, () => field.write(field.from(eliminate(component))));
    return shortest(component, other ?? component);
  };
  const vectorOf = (letter: string, singular: Singular): Expr[] | undefined => {
    const vector = nullVectorOf(
      context,
      singular,
      (at) => `${letter}_${nameOf(states[at]!)}`,
      shorter,
    );
    return vector && context.states.map((_, state) => vector[states.indexOf(state)] ?? ZERO);
  };
  const [right, left] = singularMatrices(symbolic, states, jacobian, pivot);
  const w = vectorOf("w", right);
  const v = w && vectorOf("v", left);
  const tooLong = "they outgrow the size budget";
  if (!w || !v) return tooLong;
  for (const law of laws) {
    const others = weighted(law, (state) => w[state]!);
    w[law.pivot] = draft(`w_${nameOf(law.pivot)}`, context.simplify(neg(others)));
  }

  // By Perron and Frobenius, where F - V has the signs that the next-generation method asks for.
  if (hasProvedConditions(symbolic))
    signs.takeAsPositive(
      context.infected
        .flatMap((state) => [w[state]!, v[state]!])
        .filter(({ kind }) => kind === "named"),
    );

  const along = directional(({ name }) => w[context.states.indexOf(name)] ?? ZERO);
  const terms = states
    .filter((state) => !isZero(v[state]!))
    .map((state) => [v[state]!, tidy(along(along(rates[state]!)))] as const);
  const a = coefficientOf(context, terms);
  if (isUndefined(a)) return noDerivative;
  return lengthOf([a, ...w, ...v]) > MAX_SIZE ? tooLong : { states, jacobian, w, v, a };
}

/** b = v·(dJ/dp)·w. `follow` writes out the defaults that move with the parameter. */
export function formulaOfB(
  context: Context,
  { states, jacobian, w, v }: ManifoldFormulas,
  parameter: string,
  follow: (expr: Expr) => Expr,
): Expr {
  const slopeOf = differentiator(parameter);
  const rowTimesW = (row: readonly Expr[]): Expr =>
    sumOf(row.map((entry, at) => mul(context.simplify(slopeOf(follow(entry))), w[states[at]!]!)));
  const terms = states.map((state, at) =>
    isZero(v[state]!) ? ZERO : mul(v[state]!, rowTimesW(jacobian[at]!)),
  );
  return context.simplify(sumOf(terms));
}
