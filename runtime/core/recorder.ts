import { rounded } from "./errors.js";
import type { Observer } from "./integrate.js";
import { elementNames } from "./kernel.js";
import { lacksRt, observe, prepareOutputs } from "./outputs.js";
import { type Problem, rowByRow, type Stepper } from "./problem.js";
import { UNSET } from "./unset.js";

/**
 * Fills a table whose columns lie one after the other: the times, then the states, then the
 * outputs.
 */
export class Recorder implements Observer {
  wanted = UNSET;
  readonly outputNames: readonly string[];
  private table: Float64Array = new Float64Array(0);
  private rows = 0;
  private row = 0;
  private mayBeNegative = false;
  private readonly state: Float64Array;
  private readonly outputs: Float64Array;

  constructor(private readonly problem: Problem) {
    this.outputNames = problem.kernel.outputs.flatMap(elementNames);
    this.state = new Float64Array(problem.kernel.size);
    this.outputs = new Float64Array(this.outputNames.length);
  }

  /** The table's first column holds the times, in order. */
  begin(table: Float64Array, rows: number): void {
    this.table = table;
    this.rows = rows;
    this.row = 0;
    this.mayBeNegative = false;
    this.wanted = table[0]!;
    prepareOutputs(this.problem);
  }

  atStop(): void {
    const { table, rows, problem } = this;
    while (this.wanted <= problem.t) {
      for (let i = 0; i < problem.y.length; i++) {
        const value = problem.y[i]!;
        table[(i + 1) * rows + this.row] = value;
        if (value < 0) this.mayBeNegative = true;
      }
      this.finishRow();
    }
  }

  afterStep(stepper: Stepper, limit: number): void {
    const { table, rows, row: from } = this;
    const { t } = this.problem;
    let to = from;
    // A row at the limit waits for the stop there, which may change the state.
    while (to < rows && table[to]! <= t && table[to]! < limit) to++;
    if (to === from) return;
    const mayBeNegative = stepper.tabulate
      ? stepper.tabulate(table, rows, from, to)
      : rowByRow(stepper, table, rows, from, to);
    if (mayBeNegative) this.mayBeNegative = true;
    if (this.outputs.length === 0) this.row = to - 1;
    while (this.row < to) this.finishRow();
  }

  private finishRow(): void {
    if (this.outputs.length > 0) this.recordOutputs();
    this.row++;
    this.wanted = this.row < this.rows ? this.table[this.row]! : Infinity;
  }

  private recordOutputs(): void {
    const { table, rows, row, state, outputs, problem } = this;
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
    const { table, rows, problem } = this;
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
    this.table = this.outputs;
  }
}
