// A proof as data. Whatever finds one may be wrong, since only check/ decides that it holds.
import { add, div, mul, neg, pow, sub, sumOf } from "../../algebra/arithmetic.js";
import { type Expr, HALF, num, ONE, termsOf } from "../../algebra/expression.js";
import { call } from "../../algebra/functions.js";
import type { Matrix } from "../../algebra/matrix.js";

/** What both theorems rest on. Each form is a sum of states with positive weights. */
export interface Ground {
  /** Forms that stay bounded, each given those before it. */
  readonly bounded: readonly Expr[];
  /** Forms that tend to their value at the equilibrium, whatever the infection does. */
  readonly settling: readonly Expr[];
}

/** Forms z with z' ≤ A (z − z*), so that they end at or below z*. */
export interface Comparison {
  readonly forms: readonly Expr[];
  readonly A: Matrix<Expr>;
}

/** A term that is not negative in the region: `factor`, times z* − z if `below` is the form z. */
export interface Shortfall {
  readonly below: Expr | undefined;
  readonly factor: Expr;
}

/** `margin` is positive when R0 < 1, because it has the sign of a block's det(V − F). */
export interface Drain {
  readonly block: readonly number[];
  readonly margin: Expr;
  /** For each infected state. */
  readonly weights: readonly Expr[];
}

/** L = Σ weights·x, with weights (V − F) = Σ margin·drain. */
export interface LinearFunction {
  readonly weights: readonly Expr[];
  readonly drains: readonly Drain[];
}

export interface DiseaseFreeCertificate extends Ground {
  readonly kind: "disease-free";
  readonly comparison: Comparison;
  /** For each infected state, by how much its rate falls short of (F − V) x. */
  readonly shortfalls: readonly (readonly Shortfall[])[];
  /** Undefined where its weights are too long to write. The theorem does not need them. */
  readonly linear: LinearFunction | undefined;
}

/** A convex term of a Lyapunov function, which is least where its form has the starred value. */
export interface Piece {
  readonly shape: "volterra" | "square";
  readonly form: Expr;
  readonly weight: Expr;
}

/** The term weight·(1 − ratio + ln ratio), which is never positive. */
export interface Cycle {
  readonly weight: Expr;
  readonly ratio: Expr;
}

/** L is the sum of the pieces, and L' that of the cycles less the squares. */
export interface EndemicCertificate extends Ground {
  readonly kind: "endemic";
  readonly pieces: readonly Piece[];
  readonly cycles: readonly Cycle[];
  /** Each is a square times something positive. */
  readonly squares: readonly Expr[];
}

export type Certificate = DiseaseFreeCertificate | EndemicCertificate;

/** Term by term, so that what both sides hold cancels. */
export const gapBetween = (a: Expr, b: Expr): Expr => sumOf([a, ...termsOf(b).map(neg)]);

export function functionOf(pieces: readonly Piece[], atStar: (expr: Expr) => Expr): Expr {
  const terms = pieces.map(({ shape, form, weight }) => {
    const star = atStar(form);
    const gap = gapBetween(form, star);
    if (shape === "square") return mul(HALF, weight, pow(gap, num(2)));
    return mul(weight, sub(gap, mul(star, call("log", div(form, star)))));
  });
  return sumOf(terms);
}

export const bracketOf = (ratio: Expr): Expr => add(sub(ONE, ratio), call("log", ratio));
