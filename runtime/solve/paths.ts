import { byName } from "../core/by-name.js";
import { OptionError, SolverError, type Warning } from "../core/errors.js";
import { isStochastic, type StochasticMethod } from "../core/methods.js";
import { checkWhole, type Options } from "../core/options.js";
import { checkOutputSize, MAX_OUTPUT_VALUES } from "../core/times.js";
import { Quantiles } from "../stochastic/quantiles.js";
import type { Run, Solver } from "./solver.js";

export const DEFAULT_RUNS = 100;
const DEFAULT_QUANTILES = [0.025, 0.25, 0.5, 0.75, 0.975];
/** With less room than this for each value, the error of a quantile's rank may pass 0.3%. */
const AMPLE_ROOM = 1024;

export interface ManyRuns {
  /** Default `ssa`. */
  readonly method?: StochasticMethod | undefined;
  /** How many there are. Default 100. They are numbered from `run` up. */
  readonly runs?: number | undefined;
  /** How many of the first runs to return. Default: all. The summary is of all in any case. */
  readonly keep?: number | undefined;
  /** Ascending, from 0 to 1. Default [0.025, 0.25, 0.5, 0.75, 0.975]. */
  readonly quantiles?: readonly number[] | undefined;
}

export type PathsOptions = Omit<Options, "method"> & ManyRuns;

/** How a state or output is distributed over the runs, at each time. */
export interface Spread {
  readonly mean: Float64Array;
  /** Of the sample, with n − 1. */
  readonly sd: Float64Array;
  /** In the order of the summary's `quantiles`. */
  readonly quantiles: readonly Float64Array[];
}

export interface Summary<State extends string = string, Output extends string = string> {
  readonly t: Float64Array;
  readonly quantiles: readonly number[];
  readonly states: Record<State, Spread>;
  readonly outputs: Record<Output, Spread>;
}

export interface Paths<State extends string = string, Output extends string = string> {
  readonly runs: readonly Run<State, Output>[];
  readonly summary: Summary<State, Output>;
  /** The events and leaps of all runs. */
  readonly steps: number;
  /** The first of each kind. */
  readonly warnings: readonly Warning[];
}

/** What runs have to say beside their numbers. */
export class Totals {
  steps = 0;
  readonly warnings: Warning[] = [];

  add({ steps, warnings }: Pick<Run, "steps" | "warnings">): void {
    this.steps += steps;
    for (const warning of warnings)
      if (!this.warnings.some(({ code }) => code === warning.code)) this.warnings.push(warning);
  }
}

/** Makes the runs one by one. One that fails ends all, since the rest would be a biased sample. */
export function* eachPath(
  solver: Solver,
  { method = "ssa", runs = DEFAULT_RUNS, ...shared }: Omit<PathsOptions, "keep" | "quantiles">,
): Generator<Run> {
  checkWhole("runs", runs, 1);
  checkWhole("run", shared.run, 0);
  if (!isStochastic(method))
    throw new OptionError(`\`${String(method)}\` gives no random paths`, "Use `ssa` or `tau`.");
  const options = { ...shared, method };
  for (let k = 0; k < runs; k++) {
    options.run = (shared.run ?? 0) + k;
    try {
      yield solver.solve(options);
    } catch (error) {
      if (!(error instanceof SolverError) || runs === 1) throw error;
      const { problem, remedy, time, state, values, kind, change, flow } = error;
      const placed = `in run ${k + 1} of ${runs}, ${problem}`;
      throw new SolverError(placed, remedy, time, state, values, kind, change, flow);
    }
  }
}

const columnsOf = ({ states, outputs }: Run): Float64Array[] => [
  ...Object.values(states),
  ...Object.values(outputs),
];

/** Sums up runs in memory that grows only with the logarithm of their number. */
class Summariser {
  readonly quantiles: Quantiles;
  private readonly cells: Float64Array;
  /** The sums are of the distances from the first run, so that large counts do not cancel. */
  private readonly origins: Float64Array;
  private readonly sums: Float64Array;
  private readonly squares: Float64Array;

  constructor(
    private readonly first: Run,
    private readonly runs: number,
  ) {
    const count = columnsOf(first).length * first.t.length;
    this.quantiles = new Quantiles(count, runs);
    if (this.quantiles.size > MAX_OUTPUT_VALUES) {
      const problem = `the quantiles of ${count} values in ${runs} runs need too much memory`;
      throw new OptionError(problem, "Ask for fewer times.", "limit");
    }
    this.cells = new Float64Array(count);
    this.sums = new Float64Array(count);
    this.squares = new Float64Array(count);
    this.origins = this.cellsOf(first).slice();
  }

  private cellsOf(run: Run): Float64Array {
    columnsOf(run).forEach((column, at) => this.cells.set(column, at * column.length));
    return this.cells;
  }

  add(run: Run): void {
    const { origins, sums, squares } = this;
    const cells = this.cellsOf(run);
    for (let cell = 0; cell < cells.length; cell++) {
      const distance = cells[cell]! - origins[cell]!;
      sums[cell]! += distance;
      squares[cell]! += distance * distance;
    }
    this.quantiles.add(cells);
  }

  summary(shares: readonly number[]): Summary {
    const states = Object.keys(this.first.states);
    const outputs = Object.keys(this.first.outputs);
    return {
      t: this.first.t.slice(),
      quantiles: [...shares],
      states: byName(states, (at) => this.spreadOf(at, shares)),
      outputs: byName(outputs, (at) => this.spreadOf(states.length + at, shares)),
    };
  }

  private spreadOf(column: number, shares: readonly number[]): Spread {
    const { runs, origins, sums, squares } = this;
    const rows = this.first.t.length;
    const blank = (): Float64Array => new Float64Array(rows).fill(NaN);
    const spread = { mean: blank(), sd: blank(), quantiles: shares.map(blank) };
    for (let row = 0; row < rows; row++) {
      const cell = column * rows + row;
      const sum = sums[cell]!;
      // An output lacks its value where there is no Rt.
      if (Number.isNaN(sum)) continue;
      spread.mean[row] = sum === 0 ? origins[cell]! : (origins[cell]! * runs + sum) / runs;
      spread.sd[row] = Math.sqrt(Math.max(squares[cell]! - (sum * sum) / runs, 0) / (runs - 1));
      this.quantiles.of(cell, shares).forEach((value, k) => (spread.quantiles[k]![row] = value));
    }
    return spread;
  }
}

function checkShares(shares: readonly number[]): void {
  const isInOrder = (share: number, at: number): boolean =>
    typeof share === "number" && share >= (shares[at - 1] ?? 0) && share <= 1;
  if (Array.isArray(shares) && shares.every(isInOrder)) return;
  throw new OptionError(
    `\`quantiles\` cannot be ${JSON.stringify(shares)}`,
    "Give ascending numbers from 0 to 1.",
  );
}

/** Many random runs from the same values, and their summary. */
export function pathsOf(
  solver: Solver,
  { keep, quantiles = DEFAULT_QUANTILES, ...options }: PathsOptions,
): Paths {
  checkWhole("keep", keep, 0);
  checkShares(quantiles);
  const { runs = DEFAULT_RUNS } = options;
  const wanted = Math.min(keep ?? runs, runs);
  const kept: Run[] = [];
  const totals = new Totals();
  let summariser: Summariser | undefined;
  for (const run of eachPath(solver, options)) {
    if (!summariser) checkOutputSize(wanted * run.t.length, 1 + columnsOf(run).length);
    summariser ??= new Summariser(run, runs);
    summariser.add(run);
    totals.add(run);
    if (kept.length < wanted) kept.push(run);
  }
  const { steps, warnings } = totals;
  if (summariser!.quantiles.room < Math.min(runs, AMPLE_ROOM)) {
    const message = "to save memory, quantiles are estimates, whose rank may be off by about 1%";
    warnings.push({ code: "rough-quantiles", message });
  }
  return { runs: kept, summary: summariser!.summary(quantiles), steps, warnings };
}
