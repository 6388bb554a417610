import { POINTS } from "./course.js";
import type { Descent } from "./descent.js";

const MAX_ROUNDS = 12;
/** A control is taken as found when it moves by less than this share of its range. */
const SETTLED = 1e-11;

/** The solution at one time. Its adjoints are those of a minimum. */
export interface Sample {
  readonly states: Float64Array;
  readonly adjoints: Float64Array;
  readonly controls: Float64Array;
}

interface End extends Sample {
  readonly stateRates: Float64Array;
  readonly adjointRates: Float64Array;
}

/** Reads a solution between the nodes of its mesh, to the order that it has at them. */
export class Sampler {
  private cell = -1;
  private ends: End[] = [];

  constructor(private readonly descent: Descent) {}

  at(time: number): Sample {
    const { mesh } = this.descent.course;
    const cell = mesh.cellAt(time);
    if (cell !== this.cell) this.ends = [cell, cell + 1].map((node) => this.endOf(cell, node));
    this.cell = cell;
    const [left, right] = this.ends as [End, End];
    const h = mesh.width(cell);
    const share = (time - mesh.times[cell]!) / h;
    const cubic = (
      values: "states" | "adjoints",
      rates: "stateRates" | "adjointRates",
    ): Float64Array =>
      left[values].map((first, i) => {
        const rise = right[values][i]! - first;
        const bulge =
          (1 - share) * (h * left[rates][i]! - rise) + share * (rise - h * right[rates][i]!);
        return share === 1 ? right[values][i]! : first + share * (rise + (1 - share) * bulge);
      });
    return this.completed(
      time,
      cell,
      cubic("states", "stateRates"),
      cubic("adjoints", "adjointRates"),
    );
  }

  private endOf(cell: number, node: number): End {
    const { course } = this.descent;
    const { hamiltonian, mesh } = course;
    const time = mesh.times[node]!;
    const sample = this.completed(time, cell, course.statesAt(node), course.adjointsAt(node));
    hamiltonian.evaluate(time, mesh.p[cell]!);
    hamiltonian.differentiate(time, mesh.p[cell]!);
    const stateRates = hamiltonian.rates.slice(0, hamiltonian.states);
    const adjointRates = hamiltonian.gradient.slice(0, hamiltonian.states).map((slope) => -slope);
    return { ...sample, stateRates, adjointRates };
  }

  /** Adds the controls that minimise H there, and leaves the Hamiltonian at that point. */
  private completed(
    time: number,
    cell: number,
    states: Float64Array,
    adjoints: Float64Array,
  ): Sample {
    const { course, curvature } = this.descent;
    const { hamiltonian, mesh } = course;
    const { point, gradient, lower, upper, controls: count } = hamiltonian;
    const guess = lower.map((_, control) => course.controlAt(control, time, cell));
    const controls = point.subarray(states.length, states.length + count);
    point.set(states);
    controls.set(guess);
    hamiltonian.weights.set(adjoints);
    // The rounds are left as soon as they stop closing in, and the last of them is undone.
    let before = guess;
    for (let round = 0, lastMove = Infinity; round < MAX_ROUNDS && lastMove > SETTLED; round++) {
      hamiltonian.differentiate(time, mesh.p[cell]!);
      const next = controls.map((value, c) => {
        if (curvature.isLinear[c]) return value;
        const step = gradient[states.length + c]! / curvature.values[cell * POINTS * count + c]!;
        return Math.min(upper[c]!, Math.max(lower[c]!, value - step));
      });
      const moves = next.map(
        (value, c) => Math.abs(value - controls[c]!) / (upper[c]! - lower[c]! || 1),
      );
      const move = moves.reduce((a, b) => Math.max(a, b));
      const isClosingIn = move < lastMove;
      const kept = isClosingIn ? next : before;
      before = controls.slice();
      controls.set(kept);
      lastMove = isClosingIn ? move : 0;
    }
    return { states, adjoints, controls: controls.slice() };
  }
}
