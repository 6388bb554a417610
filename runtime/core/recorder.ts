import { rounded } from "./errors.js";
import type { Observer } from "./integrate.js";
import { elementNames } from "./kernel.js";
import { lacksRt, observe, prepareOutputs } from "./outputs.js";
import { type Problem, rowByRow, type Stepper, type Table } from "./problem.js";
import { UNSET } from "./unset.js";

/** Fills the table of a run. */
export class Recorder implements Observer, Table {
  wanted = UNSET;
  readonly outputNames: readonly string[];
  values: Float64Array = new Float64Array(0);
  rows = 0;
  filled = 0;
  mayBeNegative = false;
  /** The first row that lacks its outputs. */
  private row = 0;
  private readonly state: Float64Array;
  private readonly outputs: Float64Array;

  constructor(private readonly problem: Problem) {
    this.outputNames = problem.kernel.outputs.flatMap(elementNames);
    this.state = new Float64Array(problem.kernel.size);
    this.outputs = new Float64Array(this.outputNames.length);
  }

  /** The table's first column holds the times, in order. */
  begin(table: Float64Array, rows: number): void {
    this.values = table;
    this.rows = rows;
    this.row = this.filled = 0;
    this.problem.table = this;
    this.mayBeNegative = false;
    this.wanted = table[0]!;
    prepareOutputs(this.problem);
  }

  atStop(): void {
    const { values: table, rows, problem } = this;
    while (this.wanted <= problem.t) {
      for (let i = 0; i < problem.y.length; i++) {
        const value = problem.y[i]!;
        table[(i + 1) * rows + this.row] = value;
        if (value < 0) this.mayBeNegative = true;
      }
      this.filled++;
      this.finishRow();
    }
  }

  afterStep(stepper: Stepper, limit: number): void {
    const { values: table, rows, filled: from } = this;
    const { t } = this.problem;
    let to = from;
    // A row at the limit waits for the stop there, which may change the state.
    while (to < rows && table[to]! <= t && table[to]! < limit) to++;
    if (to === this.row) return;
    const mayBeNegative = stepper.tabulate
      ? stepper.tabulate(table, rows, from, to)
      : rowByRow(stepper, table, rows, from, to);
    if (mayBeNegative) this.mayBeNegative = true;
    this.filled = to;
    if (this.outputs.length === 0) this.row = to - 1;
    while (this.row < to) this.finishRow();
  }

  private finishRow(): void {
    if (this.outputs.length > 0) this.recordOutputs();
    this.row++;
    this.wanted = this.row < this.rows ? this.values[this.row]! : Infinity;
  }

  private recordOutputs(): void {
    const { values: table, rows, row, state, outputs, problem } = this;
    for (let i = 0; i < state.length; i++) state[i] = table[(i + 1) * rows + row]!;
    observe(problem, this.wanted, state, outputs);
    for (let k = 0; k < outputs.length; k++) {
      table[(state.length + 1 + k) * rows + row] = outputs[k]!;
      if (Number.isFinite(outputs[k]) || lacksRt(problem, k)) continue;
      problem.t = this.wanted;
      problem.y.set(state);
      problem.fail(
        "bad-output",
        `the output ${this.outputNames[k]} is not a finite number`,
        "Guard it with `if`, or leave out this time.",
      );
    }
  }

  /** Warns of the first state that started non-negative and is clearly below zero in the table. */
  finish(): void {
    const { values: table, rows, problem } = this;
    const { kernel, p, tolerance } = problem;
    const least = -tolerance.slack;
    const end = (kernel.size + 1) * rows;
    for (let at = rows; this.mayBeNegative && at < end; at++) {
      if (table[at]! >= least) continue;
      const state = Math.floor(at / rows) - 1;
      if (p[kernel.initialAt + state]! < 0) continue;
      const name = problem.values.stateNames[state]!;
      const time = rounded(table[at % rows]!);
      const why = problem.whyNegative(state, table[at % rows]!);
      problem.warn(
        "negative-state",
        `${name} is negative at t = ${time}: ${rounded(table[at]!, 3)}${why}`,
      );
      break;
    }
    // Lets go of the result, which may be large.
    this.values = this.outputs;
  }
}
