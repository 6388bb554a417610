// The classical Runge-Kutta method forwards, and its exact adjoint backwards. That adjoint is the
// same method again, so states, adjoints and objective are all of fourth order (Hager, 2000).
import type { Hamiltonian } from "./hamiltonian.js";
import type { Mesh } from "./mesh.js";

/** A control has a value at the start, the middle and the end of each cell. */
export const POINTS = 3;
export const POINT_WEIGHTS: readonly number[] = [1 / 6, 2 / 3, 1 / 6];

const STAGES = 4;
const STAGE_TIMES = [0, 0.5, 0.5, 1];
const STAGE_POINTS = [0, 1, 1, 2];
const STAGE_WEIGHTS = [1 / 6, 1 / 3, 1 / 3, 1 / 6];

/** Controls on a mesh, with the states and adjoints that follow from them. */
export class Course {
  /** By cell, then point, then control. */
  readonly controls: Float64Array;
  /** ∂H/∂u at the same places. */
  readonly slopes: Float64Array;
  /** What is minimised. */
  cost = NaN;
  /** The same with no part of it negative. Errors count in relation to this. */
  size = NaN;
  /** The integral of each rate that comes after the controls. */
  readonly totals: Float64Array;
  /** By cell, then stage, then state. The last cell is the end alone. */
  private readonly stages: Float64Array;
  private readonly adjoints: Float64Array;
  private readonly sum: Float64Array;

  constructor(
    readonly hamiltonian: Hamiltonian,
    readonly mesh: Mesh,
  ) {
    const { states, controls, rates } = hamiltonian;
    this.controls = new Float64Array(mesh.cells * POINTS * controls);
    this.slopes = new Float64Array(this.controls.length);
    this.totals = new Float64Array(rates.length);
    this.stages = new Float64Array((mesh.cells * STAGES + 1) * states);
    this.adjoints = new Float64Array((mesh.cells + 1) * states);
    this.sum = new Float64Array(states);
  }

  statesAt(node: number): Float64Array {
    const { states } = this.hamiltonian;
    return this.stages.subarray(node * STAGES * states, (node * STAGES + 1) * states);
  }

  adjointsAt(node: number): Float64Array {
    const { states } = this.hamiltonian;
    return this.adjoints.subarray(node * states, (node + 1) * states);
  }

  /** A control at a time, by the parabola through the three values of a cell. */
  controlAt(control: number, time: number, cell: number = this.mesh.cellAt(time)): number {
    const { controls: count, lower, upper } = this.hamiltonian;
    const share = (time - this.mesh.times[cell]!) / this.mesh.width(cell);
    const first = this.controls[cell * POINTS * count + control]!;
    const toMiddle = this.controls[(cell * POINTS + 1) * count + control]! - first;
    const toLast = this.controls[(cell * POINTS + 2) * count + control]! - first;
    const value = first + share * (4 * toMiddle * (1 - share) + toLast * (2 * share - 1));
    return Math.min(upper[control]!, Math.max(lower[control]!, value));
  }

  /** Moves the Hamiltonian's point to a stage, and gives its time. */
  private enter(cell: number, stage: number, controls: Float64Array): number {
    const { states, controls: count, point } = this.hamiltonian;
    const from = (cell * STAGES + stage) * states;
    for (let i = 0; i < states; i++) point[i] = this.stages[from + i]!;
    const at = (cell * POINTS + STAGE_POINTS[stage]!) * count;
    for (let c = 0; c < count; c++) point[states + c] = controls[at + c]!;
    return this.mesh.times[cell]! + STAGE_TIMES[stage]! * this.mesh.width(cell);
  }

  /** Works out the states for some controls. The cost is Infinity if the run fails. */
  forwards(controls: Float64Array = this.controls): number {
    const { hamiltonian, mesh, stages, sum, totals } = this;
    const { states, rates, running, final, point, sense } = hamiltonian;
    stages.set(hamiltonian.initial);
    totals.fill(0);
    let size = 0;
    for (let cell = 0; cell < mesh.cells; cell++) {
      const h = mesh.width(cell);
      const first = cell * STAGES * states;
      for (let stage = 0; stage < STAGES; stage++) {
        hamiltonian.evaluate(this.enter(cell, stage, controls), mesh.p[cell]!);
        const weight = h * STAGE_WEIGHTS[stage]!;
        const isLast = stage === STAGES - 1;
        const ahead = isLast ? 0 : h * STAGE_TIMES[stage + 1]!;
        const next = first + (stage + 1) * states;
        for (let i = 0; i < states; i++) {
          sum[i] = (stage ? sum[i]! : 0) + weight * rates[i]!;
          stages[next + i] = stages[first + i]! + (isLast ? sum[i]! : ahead * rates[i]!);
        }
        for (let i = running; i < rates.length; i++) totals[i]! += weight * rates[i]!;
        size += weight * Math.abs(rates[running]!);
      }
    }
    const last = this.statesAt(mesh.cells);
    point.set(last);
    hamiltonian.evaluate(mesh.times[mesh.cells]!, mesh.p.at(-1)!);
    this.size = size + Math.abs(rates[final]!);
    const isFinite = Number.isFinite(this.size) && last.every(Number.isFinite);
    return (this.cost = isFinite ? sense * (totals[running]! + rates[final]!) : Infinity);
  }

  /** Works out the adjoints and slopes along the latest states. */
  backwards(): void {
    const { hamiltonian, mesh, adjoints, slopes, sum } = this;
    const { states, controls: count, gradient, weights, point } = hamiltonian;
    point.set(this.statesAt(mesh.cells));
    hamiltonian.differentiate(mesh.times[mesh.cells]!, mesh.p.at(-1)!, true);
    adjoints.set(gradient.subarray(0, states), mesh.cells * states);
    slopes.fill(0);
    for (let cell = mesh.cells - 1; cell >= 0; cell--) {
      const h = mesh.width(cell);
      const later = (cell + 1) * states;
      for (let i = 0; i < states; i++) weights[i] = sum[i] = adjoints[later + i]!;
      for (let stage = STAGES - 1; stage >= 0; stage--) {
        hamiltonian.differentiate(this.enter(cell, stage, this.controls), mesh.p[cell]!);
        const weight = h * STAGE_WEIGHTS[stage]!;
        const back = stage ? h * (1 - STAGE_TIMES[stage - 1]!) : 0;
        for (let i = 0; i < states; i++) {
          sum[i]! += weight * gradient[i]!;
          weights[i] = adjoints[later + i]! + back * gradient[i]!;
        }
        const own = STAGE_POINTS[stage]!;
        const share = STAGE_WEIGHTS[stage]! / POINT_WEIGHTS[own]!;
        const at = (cell * POINTS + own) * count;
        for (let c = 0; c < count; c++) slopes[at + c]! += share * gradient[states + c]!;
      }
      for (let i = 0; i < states; i++) adjoints[cell * states + i] = sum[i]!;
    }
  }

  /** The running cost along these states, had the controls been at their lower bounds. */
  idleCost(): number {
    const { hamiltonian, mesh } = this;
    const idle = this.controls.map((_, at) => hamiltonian.lower[at % hamiltonian.controls]!);
    let total = 0;
    for (let cell = 0; cell < mesh.cells; cell++) {
      for (let stage = 0; stage < STAGES; stage++) {
        hamiltonian.evaluate(this.enter(cell, stage, idle), mesh.p[cell]!);
        total += mesh.width(cell) * STAGE_WEIGHTS[stage]! * hamiltonian.rates[hamiltonian.running]!;
      }
    }
    return total;
  }

  /** The same controls on another mesh. Nothing is worked out yet. */
  on(mesh: Mesh): Course {
    const { controls: count } = this.hamiltonian;
    const other = new Course(this.hamiltonian, mesh);
    for (let cell = 0; cell < mesh.cells; cell++) {
      const from = mesh.times[cell]!;
      const width = mesh.width(cell);
      const own = this.mesh.cellAt(from + width / 2);
      const clipped = (time: number): number =>
        Math.min(this.mesh.times[own + 1]!, Math.max(this.mesh.times[own]!, time));
      for (let point = 0; point < POINTS; point++) {
        const time = clipped(from + (width * point) / 2);
        for (let c = 0; c < count; c++)
          other.controls[(cell * POINTS + point) * count + c] = this.controlAt(c, time, own);
      }
    }
    return other;
  }
}
