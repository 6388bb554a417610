import { div, flipped, mul, neg, productOf, sub } from "../../algebra/arithmetic.js";
import { evaluator } from "../../algebra/evaluate.js";
import { type Expr, factorsOf, isNegated, isZero, ONE } from "../../algebra/expression.js";
import { Fraction } from "../../algebra/fraction.js";
import { isPositive, onSides, type Sides, UNPROVED } from "../equilibria/existence.js";
import { Prover } from "../proofs/prover.js";
import type { Threshold } from "../reproduction/thresholds.js";
import type { SymbolicAnalysis } from "../symbolic-analysis.js";
import { lengthOf } from "./null-vectors.js";
import { type BranchCheck, chosenCandidate } from "./polynomial-forms.js";

/** Longer coefficients are not shown. */
const MAX_SIZE = 900;

export interface Coefficient {
  /** Undefined where it is too long to show. */
  readonly formula: Expr | undefined;
  /** At the spec's values. */
  readonly value: number;
  /** On which side of the threshold it is proved positive, or negative. */
  readonly positive: Sides;
  readonly isZero: boolean;
}

export interface EndemicPolynomial {
  /** An infected state, or the name of a force of infection. */
  readonly unknown: Expr;
  readonly threshold: Threshold | undefined;
  /** They start with the constant, which is positive just below R0 = 1. */
  readonly coefficients: readonly Coefficient[];
  /** The same without R0 and new abbreviations, where they are shown. */
  readonly plain: readonly Expr[] | undefined;
  /** Whether every positive root is proved to be an equilibrium with positive coordinates. */
  readonly isFeasible: boolean;
}

/** Turns a sum over rather than put a minus sign before it. */
function negated(expr: Expr): Expr {
  const factors = factorsOf(expr);
  const at = factors.findIndex(({ kind, args }) => kind === "sum" && args.some(isNegated));
  return at < 0 || isNegated(expr) ? neg(expr) : productOf(factors.with(at, flipped(factors[at]!)));
}

function asMultipleOfGap(prover: Prover, constant: Expr, { rational, power }: Threshold): Expr {
  const { field } = prover;
  const factor = prover.attempt(() => {
    const quotient = field.from(div(constant, sub(ONE, rational)));
    // Unless 1 - R0 cancels, it is left in the denominator.
    return quotient.below.every((one) => prover.signOf(Fraction.of(one)))
      ? field.write(quotient)
      : undefined;
  });
  return factor && factor.size <= 2 * constant.size + 10 ? mul(factor, sub(ONE, power)) : constant;
}

/** The polynomial of the branch that leaves the disease-free state, or why there is none. */
export function endemicPolynomial(
  symbolic: SymbolicAnalysis,
  pivot: number,
  check: BranchCheck,
): EndemicPolynomial | string {
  const { context } = symbolic;
  const { threshold } = check;
  const chosen = chosenCandidate(symbolic, pivot, check);
  if (typeof chosen === "string") return chosen;
  const isTurned = evaluator(check.below)(chosen.coefficients[0]!) < 0;
  const plain = isTurned ? chosen.coefficients.map(negated) : chosen.coefficients;
  const prover = new Prover(context);
  const isShown = !chosen.isAtValues && lengthOf(plain.slice(1)) <= MAX_SIZE;
  const constant = isShown && threshold ? asMultipleOfGap(prover, plain[0]!, threshold) : plain[0]!;
  const shown = isShown ? context.abbreviator.shorten(plain.with(0, constant), 4) : [];
  const signsOf = (expr: Expr): Sides =>
    chosen.isAtValues
      ? UNPROVED
      : onSides(threshold ? [threshold] : [], (side) =>
          isPositive(prover.sign(expr, side) || undefined),
        );
  const isNotNegative = (expr: Expr): boolean => (prover.sign(expr) ?? -1) >= 0;
  const isState = chosen.unknown.kind === "symbol";
  return {
    unknown: isState ? chosen.unknown : context.abbreviator.called("lambda", chosen.unknown),
    threshold,
    plain: isShown ? plain : undefined,
    coefficients: plain.map((one, power) => ({
      formula: shown[power],
      value: context.cleanValueOf(one),
      positive: signsOf(one),
      isZero: isZero(one),
    })),
    isFeasible:
      !chosen.isAtValues &&
      chosen.coordinates.every(
        (one) => isNotNegative(one) || isNotNegative(div(one, chosen.root ?? ONE)),
      ),
  };
}

/** The numbers of positive roots that Descartes' rule allows. An unknown sign may be either. */
export function rootCounts(signs: readonly (boolean | undefined)[]): number[] {
  const open = signs.indexOf(undefined);
  if (open >= 0) {
    const counts = [true, false].flatMap((sign) => rootCounts(signs.with(open, sign)));
    return [...new Set(counts)].sort((a, b) => a - b);
  }
  const changes = signs.filter((sign, at) => at > 0 && sign !== signs[at - 1]).length;
  return Array.from({ length: (changes >> 1) + 1 }, (_, at) => (changes % 2) + 2 * at);
}
