import { host } from "#host";
import type { EnsembleWarning } from "../../runtime/ensemble/spot-check.js";
import { type Diagnostic, diagnostic } from "../diagnostics/diagnostic.js";
import type { Chunk, Job } from "./chunks.js";
import { headOf, rowsOf } from "./design.js";

function cellsOf(bytes: Uint8Array): string[][] {
  const text = new TextDecoder().decode(bytes);
  // Only the reason for a failed run is ever quoted.
  if (text.includes('"')) return host.csv().parse(text);
  const lines = text.trimEnd().split("\n");
  return lines.map((line) => line.split(","));
}

export function runWarning({ code, message, run, count }: EnsembleWarning): Diagnostic {
  const others = count > 1 ? ` and ${count - 1} more` : "";
  return diagnostic(code, undefined, `in run ${run + 1}${others}: ${message}`);
}

/** Counts what went wrong as the rows go by, and keeps the measures if a summary needs them. */
export class Tally {
  readonly columns: readonly Float64Array[];
  private readonly warnings = new Map<string, EnsembleWarning>();
  private failures = 0;
  private rows = 0;

  constructor(
    private readonly job: Job,
    keepsMeasures: boolean,
  ) {
    const kept = keepsMeasures ? job.measures : [];
    this.columns = kept.map(() => new Float64Array(rowsOf(job.design)));
  }

  /** Takes the chunks in their order, and gives back their text. */
  take({ csv, failures, warnings }: Chunk): Uint8Array {
    this.failures += failures;
    for (const warning of warnings) {
      const known = this.warnings.get(warning.code);
      const count = (known?.count ?? 0) + warning.count;
      this.warnings.set(warning.code, { ...(known ?? warning), count });
    }
    const first = headOf(this.job.design).length;
    for (const cells of this.columns.length > 0 ? cellsOf(csv) : []) {
      this.columns.forEach((column, at) => (column[this.rows] = parseFloat(cells[first + at]!)));
      this.rows++;
    }
    return csv;
  }

  diagnostics(): Diagnostic[] {
    const failed = `${this.failures} of ${rowsOf(this.job.design)} runs failed`;
    return [
      ...(this.failures ? [diagnostic("failed-runs", undefined, failed)] : []),
      ...[...this.warnings.values()].map(runWarning),
    ];
  }
}
