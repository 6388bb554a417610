import { totalAt } from "../../../runtime/equilibria/conservation.js";
import { diseaseFreePoint } from "../../../runtime/equilibria/disease-free.js";
import {
  fullJacobian,
  largestOf,
  type NumericSystem,
  type Point,
} from "../../../runtime/equilibria/numeric-system.js";
import {
  reduced,
  reducedJacobian,
  type ReducedSystem,
} from "../../../runtime/equilibria/reduction.js";
import { dot, nullVector, type Rows, transposed } from "../../../runtime/numerics/dense.js";
import { eigenvalues } from "../../../runtime/numerics/eigen.js";
import { randomSource } from "../../../runtime/numerics/random.js";
import { directional } from "../../algebra/differentiate.js";
import { evaluator, type Values } from "../../algebra/evaluate.js";
import { num, termsOf, ZERO } from "../../algebra/expression.js";
import { Rational } from "../../algebra/rational.js";
import { Context } from "../context.js";

export type Direction = "forward" | "backward";

/** The terms of f″(w, w) at a point, for each state, and how exact they are. */
export type Curvature = (x: Point, w: Point) => { terms: Point[]; precision: number };

export function exactCurvature(context: Context, values: Values): Curvature {
  const { states, rhs } = context;
  return (x, w) => {
    const along = directional(({ name }) =>
      states.includes(name) ? num(Rational.fromNumber(w[states.indexOf(name)]!)) : ZERO,
    );
    const valueOf = evaluator((name) => x[states.indexOf(name)] ?? values(name));
    return { terms: rhs.map((rate) => termsOf(along(along(rate))).map(valueOf)), precision: 1e-9 };
  };
}

/** By a forward difference of the Jacobian, short enough for rates that saturate early. */
export function curvatureByDifferences(system: NumericSystem): Curvature {
  return (x, w) => {
    const step = (1e-9 * (largestOf(x) || 1)) / largestOf(w);
    const here = fullJacobian(system, x);
    const moved = x.map((value, state) => value + step * w[state]!);
    const terms = fullJacobian(system, moved).map((row, i) =>
      row.map((slope, j) => ((slope - here[i]![j]!) * w[j]!) / step),
    );
    return { terms, precision: 1e-4 };
  };
}

/** A shift for inverse iteration, if 0 is a simple eigenvalue of a matrix. */
function shiftFor(matrix: Rows): number | undefined {
  const sizes = eigenvalues(matrix).map(({ re, im }) => Math.hypot(re, im));
  const [least, gap = 1] = sizes.sort((a, b) => a - b);
  if (!(gap > 1e-10 * sizes.at(-1)!) || !(least! < 1e-5 * gap)) return undefined;
  return 1e-4 * gap;
}

/** The Jacobian's null vectors at R0 = 1, by state, and the coefficient a that they give. */
export interface CentreManifold {
  readonly system: ReducedSystem;
  readonly point: Point;
  /** It points towards positive infection. */
  readonly w: Point;
  /** It is 0 for the states that conservation laws replace, and v·w is positive. */
  readonly v: Point;
  /** 0 where it is no more than rounding. */
  readonly a: number;
}

/** Castillo-Chavez and Song's (2004) a = v·f″(w, w), with w and v the Jacobian's null vectors. */
function coefficientAt(
  { independent, laws, infected }: ReducedSystem,
  point: Point,
  jacobian: Rows,
  shift: number,
  curvature: Curvature,
): Pick<CentreManifold, "w" | "v" | "a"> & { precision: number } {
  const right = nullVector(jacobian, shift);
  const left = nullVector(transposed(jacobian), shift);
  const along = point.map((_, state) => right[independent.indexOf(state)] ?? 0);
  for (const law of laws) along[law.pivot] = -totalAt(law, along);
  if (!along.every(Number.isFinite)) return { w: [], v: [], a: NaN, precision: NaN };

  const towards = Math.sign(infected.reduce((sum, state) => sum + along[state]!, 0));
  const w = along.map((entry) => towards * entry);
  const sign = towards * Math.sign(dot(left, right));
  const v = point.map((_, state) => sign * (left[independent.indexOf(state)] ?? 0));
  const { terms, precision } = curvature(point, w);
  const parts = independent.flatMap((state) => terms[state]!.map((term) => v[state]! * term));
  const a = parts.reduce((sum, part) => sum + part, 0);
  const size = parts.reduce((sum, part) => sum + Math.abs(part), 0);
  return { w, v, a: Math.abs(a) < precision * size ? 0 : a, precision };
}

/** Undefined unless 0 is a simple eigenvalue at the disease-free state, and a is defined. */
export function centreManifoldAt(
  whole: NumericSystem,
  curvature: Curvature,
): CentreManifold | undefined {
  const point = diseaseFreePoint(whole);
  if (!point) return undefined;
  const system = reduced(whole, point);
  const jacobian = reducedJacobian(system, point);
  const shift = shiftFor(jacobian);
  if (shift === undefined) return undefined;
  const { w, v, a, precision } = coefficientAt(system, point, jacobian, shift, curvature);
  if (!Number.isFinite(a)) return undefined;

  // Terms may cancel in the Jacobian or in w, and leave only rounding in a. Such an a does not
  // survive a nudge that is far above rounding.
  const nudge = Math.min(1e-8, precision / 100);
  const random = randomSource(1);
  const nudged = (value: number): number => value * (1 + nudge * (2 * random() - 1));
  const survives = (): boolean => {
    const near = point.map(nudged);
    const slopes = reducedJacobian(system, near).map((row) => row.map(nudged));
    return Math.abs(coefficientAt(system, near, slopes, shift, curvature).a / a - 1) < 0.5;
  };
  return { system, point, w, v, a: a && survives() && survives() ? a : 0 };
}

export function directionOf(a: number | undefined): Direction | undefined {
  if (!a) return undefined;
  return a < 0 ? "forward" : "backward";
}

/** The sign of the coefficient a at R0 = 1. Undefined where the bifurcation is degenerate. */
export const directionAt = (whole: NumericSystem, curvature: Curvature): Direction | undefined =>
  directionOf(centreManifoldAt(whole, curvature)?.a);
