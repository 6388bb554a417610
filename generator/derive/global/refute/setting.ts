// A search only proposes. The numerical core judges each proposal anew, at exactly the values that
// `--set` would give.
import { diseaseFreePoint } from "../../../../runtime/equilibria/disease-free.js";
import {
  isSamePoint,
  largestOf,
  type Point,
} from "../../../../runtime/equilibria/numeric-system.js";
import {
  reduced,
  reducedJacobian,
  type ReducedSystem,
  refine,
} from "../../../../runtime/equilibria/reduction.js";
import { checkedR0 } from "../../../../runtime/equilibria/reproduction.js";
import { stabilityOf } from "../../../../runtime/equilibria/stability.js";
import { type Complex, modulus } from "../../../../runtime/numerics/complex.js";
import { eigenvalues } from "../../../../runtime/numerics/eigen.js";
import { initialName } from "../../../algebra/indices.js";
import { numericSystemOf } from "../../equilibria/symbolic-system.js";
import { numbersOfFormulas } from "../../numbers-of-formulas.js";
import { type Accepts, clearlyAccepts, type Coordinates } from "./counterexample.js";
import type { Family } from "./family.js";
import type { Changes } from "./space.js";

/** The model at a counterexample's settings. */
export interface Setting {
  readonly changes: Changes;
  readonly system: ReducedSystem;
  readonly diseaseFree: Point;
  readonly r0: number;
}

/** An eigenvalue below this share of the largest is not told from 0. */
export const LEAST_EIGENVALUE = 1e-10;
/** A verdict on stability must survive this change of the orders. */
const ORDER_MARGIN = 1e-4;

/** Undefined unless R0 is a sound threshold there, apart from the stability that is in question. */
export function settingAt(
  family: Family,
  changes: Changes,
  accepts: Accepts,
  formulas = family.system,
): Setting | undefined {
  const { symbolic, context } = family;
  const numbers = numbersOfFormulas(symbolic, () => symbolic);
  const values = numbers.valuesAt({ values: changes, defaultsFollow: true });
  const whole = numericSystemOf(context, formulas, values);
  const point = diseaseFreePoint(whole);
  if (!point || context.ranges().exceeded(values)) return undefined;
  const { value: r0, holds, warnings } = checkedR0(whole, point);
  const isSound = warnings.length === Number(holds.stable === false);
  if (!isSound || !clearlyAccepts(accepts, values, r0)) return undefined;
  const diseaseFree = point.map((value, i) => (context.active.includes(i) ? value : 0));
  return { changes, system: reduced(whole, point), diseaseFree, r0 };
}

export const coordinatesOf = ({ context }: Family, x: Point): Coordinates =>
  Object.fromEntries(context.active.map((state) => [context.states[state]!, x[state]!]));

/** The eigenvalues at a point, and its stability where that has a clear margin. */
export function judged(
  system: ReducedSystem,
  x: Point,
): { spectrum: Complex[]; isStable: boolean; isUnstable: boolean; isIsolated: boolean } {
  const jacobian = reducedJacobian(system, x);
  const all = eigenvalues(jacobian);
  const least = LEAST_EIGENVALUE * largestOf(all.map(modulus));
  const spectrum = all.filter((value) => modulus(value) > least);
  const verdictAt = (change: number): string | null => {
    const orders = system.independent.map((state) => system.orders[state]! + change);
    return stabilityOf(jacobian, spectrum, orders);
  };
  const isIsolated = spectrum.length === all.length;
  const hasOneOrder = new Set(system.active.map((state) => system.orders[state])).size === 1;
  return {
    spectrum,
    isIsolated,
    isStable: isIsolated && verdictAt(ORDER_MARGIN) === "stable",
    isUnstable: (isIsolated || hasOneOrder) && verdictAt(-ORDER_MARGIN) === "unstable",
  };
}

export function withStart({ context }: Family, changes: Changes, start: Point): Changes {
  const initial = context.active.map((i) => [initialName(context.states[i]!), start[i]!] as const);
  return new Map([...changes, ...initial]);
}

/** The equilibrium that a proposed point stands for, on the level set of the start. */
export function polished({ system, diseaseFree }: Setting, x: Point): Point | undefined {
  const isEndemic = system.infected.some((state) => x[state]! > 0);
  const point = isEndemic ? refine(system, x, 8) : diseaseFree;
  return point && isSamePoint(point, x, 1e-3) ? point : undefined;
}
