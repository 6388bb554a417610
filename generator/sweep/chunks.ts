import type { GivenSettings } from "../../runtime/core/options.js";
import { type Ensemble, uncheckedEnsembleOf } from "../../runtime/ensemble/ensemble.js";
import type { Derived } from "../../runtime/equilibria/derived.js";
import { Solver } from "../../runtime/solve/solver.js";
import { textCell } from "../formats/csv-output.js";
import { link, linkKernel, type Scripts } from "../instance/link.js";
import { columnsOf, type Design, rowsOf } from "./design.js";

/** All that a worker needs. It is plain data. */
export interface Job {
  readonly scripts: Scripts;
  readonly design: Design;
  /** In the runtime's terms. */
  readonly measures: readonly string[];
  readonly settings: GivenSettings;
  readonly chunkRows: number;
}

export interface Chunk {
  readonly csv: Uint8Array;
  readonly failures: number;
  readonly warnings: Ensemble["warnings"];
}

export const chunkCount = ({ design, chunkRows }: Job): number =>
  Math.ceil(rowsOf(design) / chunkRows);

/** The rows of one chunk. */
export interface Rows {
  readonly first: number;
  readonly count: number;
}

export function rowsIn({ design, chunkRows }: Job, chunk: number): Rows {
  const first = chunk * chunkRows;
  return { first, count: Math.min(chunkRows, rowsOf(design) - first) };
}

export class ChunkRunner {
  readonly solver: Solver;
  readonly columns: readonly ((row: number) => number)[];
  private readonly derived: Derived | undefined;

  constructor(private readonly job: Job) {
    this.solver = new Solver(linkKernel(job.scripts));
    this.derived =
      job.scripts["./analysis.js"] === undefined
        ? undefined
        : link<{ derived: Derived }>(job.scripts, "./analysis.js").derived;
    this.columns = columnsOf(job.design);
  }

  /** A stochastic run takes the random numbers of its row, whichever process makes it. */
  measure(
    values: readonly ArrayLike<number>[],
    { first, count }: Rows,
    measures = this.job.measures,
  ): Ensemble {
    const { design, settings } = this.job;
    return uncheckedEnsembleOf(this.solver, this.derived, {
      ...settings,
      ...(design.repeats && { firstRun: first, runs: count }),
      measures,
      vary: Object.fromEntries(design.varied.map(({ name }, at) => [name, values[at]])),
    });
  }

  /** The first measure that a failed run lacks holds the reason, and any others are empty. */
  run({ first, count }: Rows): Chunk {
    const values = this.columns.map((valueAt) =>
      new Float64Array(count).map((_, row) => valueAt(first + row)),
    );
    const { measures, failures, warnings } = this.measure(values, { first, count });
    const numbers = this.job.design.repeats
      ? [new Float64Array(count).map((_, row) => first + row + 1)]
      : [];
    const table = [...values, ...numbers, ...this.job.measures.map((name) => measures[name]!)];
    const reasons = new Map(
      failures.map(({ run, reason }) => [run, textCell(`failed: ${reason.replace(/\s+/g, " ")}`)]),
    );
    let csv = "";
    for (let row = 0; row < count; row++) {
      let reason = reasons.get(row);
      for (let at = 0; at < table.length; at++) {
        const value = table[at]![row]!;
        csv += Number.isNaN(value) ? (reason ?? "") : value;
        csv += at + 1 < table.length ? "," : "\n";
        if (Number.isNaN(value)) reason = undefined;
      }
    }
    return {
      csv: new TextEncoder().encode(csv),
      failures: failures.length,
      warnings: warnings.map((warning) => ({ ...warning, run: first + warning.run })),
    };
  }
}
