import { totalAt } from "../../../runtime/equilibria/conservation.js";
import { diseaseFreePoint } from "../../../runtime/equilibria/disease-free.js";
import {
  fullJacobian,
  largestOf,
  type NumericSystem,
  type Point,
} from "../../../runtime/equilibria/numeric-system.js";
import { reduced, reducedJacobian } from "../../../runtime/equilibria/reduction.js";
import { dot, type Rows, solveVector, transposed } from "../../../runtime/numerics/dense.js";
import { eigenvalues } from "../../../runtime/numerics/eigen.js";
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

/** By inverse iteration. */
function nullVector(matrix: Rows, shift: number): number[] {
  const shifted = matrix.map((row, i) => row.map((entry, j) => entry - (i === j ? shift : 0)));
  let vector = matrix.map((_, i) => 1 + Math.sin(i) / 3);
  for (let round = 0; round < 6; round++) {
    const next = solveVector(shifted, vector);
    vector = next.map((entry) => entry / Math.hypot(...next));
  }
  return vector;
}

/** The right and left null vectors of a matrix, if 0 is a simple eigenvalue of it. */
function nullVectors(matrix: Rows): { right: number[]; left: number[] } | undefined {
  const sizes = eigenvalues(matrix).map(({ re, im }) => Math.hypot(re, im));
  const [least, gap = 1] = sizes.sort((a, b) => a - b);
  if (!(gap > 1e-10 * sizes.at(-1)!) || !(least! < 1e-5 * gap)) return undefined;
  const shift = 1e-4 * gap;
  return { right: nullVector(matrix, shift), left: nullVector(transposed(matrix), shift) };
}

/**
 * The sign of Castillo-Chavez and Song's (2004) coefficient a = v·f″(w, w), with w and v the null
 * vectors at R0 = 1. Undefined where the bifurcation is degenerate.
 */
export function directionAt(whole: NumericSystem, curvature: Curvature): Direction | undefined {
  const point = diseaseFreePoint(whole);
  if (!point) return undefined;
  const system = reduced(whole, point);
  const { independent, laws, infected } = system;
  const vectors = nullVectors(reducedJacobian(system, point));
  if (!vectors) return undefined;
  const { right, left } = vectors;
  const along = point.map((_, state) => right[independent.indexOf(state)] ?? 0);
  for (const law of laws) along[law.pivot] = -totalAt(law, along);
  if (!along.every(Number.isFinite)) return undefined;

  // w points towards positive infection, and v·w is positive.
  const towards = Math.sign(infected.reduce((sum, state) => sum + along[state]!, 0));
  const w = along.map((entry) => towards * entry);
  const v = left.map((entry) => towards * Math.sign(dot(left, right)) * entry);
  const { terms, precision } = curvature(point, w);
  const parts = independent.flatMap((state, at) => terms[state]!.map((term) => v[at]! * term));
  const a = parts.reduce((sum, part) => sum + part, 0);
  const size = parts.reduce((sum, part) => sum + Math.abs(part), 0);
  if (!(Math.abs(a) > precision * size)) return undefined;
  return a < 0 ? "forward" : "backward";
}
