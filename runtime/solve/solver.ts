import { Pool } from "../core/buffer-pool.js";
import { byName } from "../core/by-name.js";
import { OptionError, type Warning } from "../core/errors.js";
import { integrate } from "../core/integrate.js";
import type { SolverKernel } from "../core/kernel.js";
import { checkOptions, type Options, type Setup } from "../core/options.js";
import { Problem } from "../core/problem.js";
import { Recorder } from "../core/recorder.js";
import {
  arrange,
  countOf,
  defaultSpacing,
  endOf,
  MAX_OUTPUT_VALUES,
  spread,
} from "../core/times.js";
import { Values } from "../core/values.js";
import { SeriesSum } from "../series/series-sum.js";
import { Methods } from "./methods.js";
import { withTrust } from "./series-accuracy.js";

export interface Run<State extends string = string, Output extends string = string> {
  readonly t: Float64Array;
  readonly states: Record<State, Float64Array>;
  readonly outputs: Record<Output, Float64Array>;
  /** The method that was used, or several in the order they took over, as in `taylor, stiff`. */
  readonly method: string;
  readonly steps: number;
  /** How often the right side, or its series, was worked out. */
  readonly evaluations: number;
  readonly warnings: readonly Warning[];
  /** For a series: up to when it agrees with the accurate solver. */
  readonly trustedUntil?: number;
  /** For HAM with `hbar: "auto"`: the value that was taken. */
  readonly hbar?: number | undefined;
}

/** Makes the objects that hold a run's columns. Copying a ready one is far quicker than adding names one by one. */
class Columns {
  private readonly blank: Record<string, Float64Array>;
  private readonly isCopied: boolean;

  constructor(
    private readonly names: readonly string[],
    private readonly first: number,
  ) {
    const empty = new Float64Array(0);
    this.blank = byName(names, () => empty);
    // V8 keeps a large object as a hash table, which is slow to copy.
    this.isCopied = names.length < 1000 || names.includes("__proto__");
  }

  of({ buffer, offset }: Pool, rows: number): Record<string, Float64Array> {
    const { names, first } = this;
    const columns = this.isCopied ? { ...this.blank } : {};
    for (let at = 0; at < names.length; at++)
      columns[names[at]!] = new Float64Array(buffer, offset + 8 * rows * (first + at), rows);
    return columns;
  }
}

export class Solver {
  readonly problem: Problem;
  readonly methods: Methods;
  private readonly recorder: Recorder;
  private readonly pool = new Pool();
  private readonly states: Columns;
  private readonly outputs: Columns;

  constructor(kernel: SolverKernel, values: Values = new Values(kernel)) {
    this.problem = new Problem(kernel, values);
    this.methods = new Methods(this.problem);
    this.recorder = new Recorder(this.problem);
    this.states = new Columns(this.problem.values.stateNames, 1);
    this.outputs = new Columns(this.recorder.outputNames, 1 + kernel.size);
  }

  /** Sets the parameters and initial values, and returns the start time. */
  prepare(setup: Setup): number {
    const { values, kernel, p } = this.problem;
    values.override(setup);
    values.complete(setup.scenario);
    values.require(kernel.initialAt + kernel.size);
    return kernel.start(p);
  }

  solve(options: Options): Run {
    const { problem, recorder, pool } = this;
    checkOptions(options);
    const start = this.prepare(options);
    const { at } = options;
    let end = at ? start : endOf(start, problem.kernel.end(problem.p), options.to);
    const every = at ? 0 : (options.every ?? defaultSpacing(end - start));
    const rows = at ? at.length : countOf(end - start, every);
    const width = 1 + problem.kernel.size + recorder.outputNames.length;
    if (rows * width > MAX_OUTPUT_VALUES) {
      throw new OptionError(
        `${rows} rows of ${width} numbers are past the limit of 100 million output values`,
        "Ask for fewer times.",
        "limit",
      );
    }
    pool.take(8 * rows * width);
    const t = new Float64Array(pool.buffer, pool.offset, rows);
    if (at) end = arrange(t, at, start, options.to);
    else spread(t, rows, start, end, every);

    problem.begin(options, start, end);
    recorder.begin(new Float64Array(pool.buffer, pool.offset, rows * width), rows);
    const stepper = this.methods.choose(options.method ?? "auto");
    integrate(problem, stepper, recorder);
    recorder.finish();
    const { method, steps, evaluations, warnings } = problem;
    const states = this.states.of(pool, rows);
    const outputs = this.outputs.of(pool, rows);
    const run = { t, states, outputs, method, steps, evaluations, warnings };
    return stepper instanceof SeriesSum ? withTrust(this, options, stepper, run) : run;
  }
}
