import { solveVector } from "../numerics/dense.js";
import {
  isEquilibrium,
  largestOf,
  type NumericSystem,
  type Point,
  uninfectedStates,
} from "./numeric-system.js";
import { type Cycle, meshOf, timesIn } from "./seasons.js";
import { fastestRate } from "./settle.js";

const MAX_SHOTS = 60;
/** Keeps Newton's method from moving along a conserved total. */
const DAMPING = 1e-6;

/** Follows the uninfected states through time, without disease. */
export class DiseaseFreeFlow {
  readonly moving: readonly number[];
  private readonly fastest: number;

  constructor(
    system: NumericSystem,
    private readonly cycle: Cycle,
    near: Point,
  ) {
    this.moving = uninfectedStates(system).filter((state) => !system.stated.has(state));
    const rates = timesIn(cycle).map((t) => fastestRate(cycle.at(t), near, this.moving));
    this.fastest = largestOf(rates);
  }

  private moved(x: Point, rates: Point, h: number): number[] {
    const next = [...x];
    for (const state of this.moving) next[state]! += h * rates[state]!;
    return next;
  }

  /** By the classical Runge-Kutta method, in steps of at most `reach` times the fastest time. */
  advance(from: Point, start: number, end: number, reach: number): Point {
    const steps = Math.max(1, Math.ceil(((end - start) * this.fastest) / reach));
    const h = (end - start) / steps;
    // The ends of a panel may lie on a switch, so the rates are taken just inside it.
    const inside = 1e-9 * h;
    let x = from;
    for (let step = 0; step < steps; step++) {
      const t = start + step * h;
      const middle = this.cycle.at(t + h / 2);
      const k1 = this.cycle.at(t + inside).rhs(x);
      const k2 = middle.rhs(this.moved(x, k1, h / 2));
      const k3 = middle.rhs(this.moved(x, k2, h / 2));
      const k4 = this.cycle.at(t + h - inside).rhs(this.moved(x, k3, h));
      const mean = k1.map((rate, i) => (rate + 2 * k2[i]! + 2 * k3[i]! + k4[i]!) / 6);
      x = this.moved(x, mean, h);
    }
    return x;
  }
}

export const isSteady = (cycle: Cycle, x: Point): boolean =>
  timesIn(cycle).every((t) => isEquilibrium(cycle.at(t), x));

/** The point at the start of a periodic disease-free orbit near a guess, by Newton's method. */
export function orbitNear(system: NumericSystem, cycle: Cycle, guess: Point): number[] | undefined {
  const flow = new DiseaseFreeFlow(system, cycle, guess);
  const { moving } = flow;
  const mesh = meshOf(cycle, (t) => cycle.at(t).rhs(guess));
  const round = (x: Point, parts: number): Point => {
    let point = x;
    for (let k = 1; k < mesh.length; k++) {
      const width = (mesh[k]! - mesh[k - 1]!) / parts;
      for (let part = 0; part < parts; part++) {
        const from = mesh[k - 1]! + part * width;
        point = flow.advance(point, from, from + width, 1 / parts);
      }
    }
    return point;
  };
  const newtonMatrix = (x: Point): number[][] => {
    const base = round(x, 1);
    const columns = moving.map((j) => {
      const step = 1e-7 * (Math.abs(x[j]!) || largestOf(x) || 1);
      const image = round(Object.assign([...x], { [j]: x[j]! + step }), 1);
      return moving.map((i) => (i === j ? 1 + DAMPING : 0) - (image[i]! - base[i]!) / step);
    });
    return moving.map((_, i) => columns.map((column) => column[i]!));
  };
  let x = [...guess];
  let matrix: number[][] = [];
  for (let shot = 0; shot < MAX_SHOTS; shot++) {
    const image = round(x, 8);
    const misses = moving.map((state) => image[state]! - x[state]!);
    const floor = 1e-6 * largestOf(x);
    const isClosed = moving.every((i, k) => Math.abs(misses[k]!) <= 1e-9 * (x[i]! + floor));
    if (isClosed) return x;
    if (shot % 4 === 0) matrix = newtonMatrix(x);
    const step = solveVector(matrix, misses);
    const next = [...x];
    moving.forEach((state, k) => (next[state]! += step[k]!));
    // Where Newton's method overshoots, the flow itself leads on.
    x = moving.every((state) => next[state]! >= 0) ? next : [...image];
  }
  return undefined;
}
