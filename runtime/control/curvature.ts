import { type Course, POINT_WEIGHTS, POINTS } from "./course.js";

/** A control whose ∂H/∂u changes by less than this share over its range enters linearly. */
const STRAIGHT = 1e-7;
/** No curvature counts as less than this share of a control's largest. */
const FLATTEST = 1e-6;

/**
 * How H bends along each control, by which its steps are scaled. One step of that size is one round
 * of the textbook forward-backward sweep.
 */
export class Curvature {
  /** For each value of the controls. */
  readonly values: Float64Array;
  /** Whether H is not convex in a control. Such a one is constant within a cell. */
  readonly isLinear: boolean[] = [];

  /** The course has its states and adjoints. */
  constructor(private readonly course: Course) {
    const { hamiltonian, mesh } = course;
    this.values = new Float64Array(course.controls.length);
    for (const group of hamiltonian.groups)
      for (let cell = 0; cell < mesh.cells; cell++) this.measure(group, cell);
    for (let control = 0; control < hamiltonian.controls; control++) this.bound(control);
  }

  /** By a secant, which also serves a cost such as u⁴ that is flat at a bound. */
  private measure(group: readonly number[], cell: number): void {
    const { hamiltonian, mesh, controls } = this.course;
    const { states, controls: count, point, weights, gradient, lower, upper } = hamiltonian;
    point.set(this.course.statesAt(cell));
    weights.set(this.course.adjointsAt(cell));
    const first = cell * POINTS * count;
    point.set(controls.subarray(first, first + count), states);
    const [low, high] = [0.25, 0.75].map((share) => {
      for (const c of group) point[states + c] = lower[c]! + share * (upper[c]! - lower[c]!);
      hamiltonian.differentiate(mesh.times[cell]!, mesh.p[cell]!);
      return group.map((c) => gradient[states + c]!);
    });
    for (const [k, c] of group.entries()) {
      const bend = (2 * (high![k]! - low![k]!)) / (upper[c]! - lower[c]!);
      for (let at = 0; at < POINTS; at++) this.values[first + at * count + c] = bend || 0;
    }
  }

  private bound(control: number): void {
    const { values } = this;
    const { hamiltonian, mesh, slopes } = this.course;
    const { controls: count, lower, upper } = hamiltonian;
    let largest = 0;
    let steepest = 0;
    for (let at = control; at < values.length; at += count) {
      largest = Math.max(largest, values[at]!);
      steepest = Math.max(steepest, Math.abs(slopes[at]!));
    }
    // With this, the steepest slope moves a control across its whole range.
    const natural = steepest / (upper[control]! - lower[control]!);
    const isLinear = (this.isLinear[control] = !(largest > STRAIGHT * natural));
    const scale = natural > 0 && natural < Infinity ? natural : 1;
    for (let at = control; at < values.length; at += count) {
      // The slopes in the narrow cells around a switch are as small as the cells.
      const narrowness = mesh.width(Math.floor(at / (POINTS * count))) / mesh.spacing;
      values[at] = isLinear ? scale * narrowness : Math.max(values[at]!, FLATTEST * largest);
    }
  }

  /** Gives the three values of each cell their mean, for the linear controls. */
  level(numbers: Float64Array): void {
    const count = this.isLinear.length;
    for (const [control, isLinear] of this.isLinear.entries()) {
      for (let at = control; isLinear && at < numbers.length; at += POINTS * count) {
        const first = numbers[at]!;
        const toMiddle = POINT_WEIGHTS[1]! * (numbers[at + count]! - first);
        const mean = first + toMiddle + POINT_WEIGHTS[2]! * (numbers[at + 2 * count]! - first);
        numbers[at] = numbers[at + count] = numbers[at + 2 * count] = mean;
      }
    }
  }
}
