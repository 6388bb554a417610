import { solveVector } from "../numerics/dense.js";
import { sampledLaws, totalAt } from "./conservation.js";
import {
  isEquilibrium,
  largestOf,
  movingStates,
  type NumericSystem,
  type Point,
} from "./numeric-system.js";
import { averaged, type Cycle, meshOf, timesIn } from "./seasons.js";
import { fastestRate } from "./settle.js";

const MAX_SHOTS = 60;

/** Follows the uninfected states through time, without disease. */
export class DiseaseFreeFlow {
  readonly moving: readonly number[];

  constructor(
    system: NumericSystem,
    private readonly cycle: Cycle,
  ) {
    this.moving = movingStates(system);
  }

  private moved(x: Point, rates: Point, h: number): number[] {
    const next = [...x];
    for (const state of this.moving) next[state]! += h * rates[state]!;
    return next;
  }

  /** By the classical Runge-Kutta method, in steps of at most `reach` times the fastest time. */
  advance(from: Point, start: number, end: number, reach: number): Point {
    const fastest = fastestRate(this.cycle.at((start + end) / 2), from, this.moving);
    const steps = Math.max(1, Math.ceil(((end - start) * fastest) / reach));
    const h = (end - start) / steps;
    // The ends of a panel may lie on a switch, so the rates are taken just inside it.
    const inside = 1e-7 * h;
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
  const flow = new DiseaseFreeFlow(system, cycle);
  const { moving } = flow;
  const mesh = meshOf(cycle, (t) => cycle.at(t).rhs(guess));
  // What is conserved, if only on average, keeps its total in the place of one state's equation.
  const laws = sampledLaws(averaged(system, cycle), moving, guess);
  const totals = new Map(laws.map((law) => [law.pivot, law]));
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
      return moving.map((i) => (i === j ? 1 : 0) - (image[i]! - base[i]!) / step);
    });
    return moving.map((state, i) => {
      const weights = totals.get(state)?.weights;
      return weights ? moving.map((j) => weights.get(j) ?? 0) : columns.map((column) => column[i]!);
    });
  };
  let x = [...guess];
  let matrix: number[][] = [];
  for (let shot = 0; shot < MAX_SHOTS; shot++) {
    const image = round(x, 8);
    const misses = moving.map((state) => {
      const law = totals.get(state);
      return law ? totalAt(law, guess) - totalAt(law, x) : image[state]! - x[state]!;
    });
    const floor = 1e-6 * largestOf(x);
    const isClosed = moving.every((i, k) => Math.abs(misses[k]!) <= 1e-9 * (x[i]! + floor));
    const returns = (i: number): boolean => Math.abs(image[i]! - x[i]!) <= 1e-6 * (x[i]! + floor);
    if (isClosed) return moving.every(returns) ? x : undefined;
    if (shot % 4 === 0) matrix = newtonMatrix(x);
    const step = solveVector(matrix, misses);
    const next = [...x];
    moving.forEach((state, k) => (next[state]! += step[k]!));
    // Where Newton's method overshoots, the flow itself leads on.
    x = moving.every((state) => next[state]! >= 0) ? next : [...image];
  }
  return undefined;
}
