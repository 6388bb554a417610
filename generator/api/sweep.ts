import type { GivenSettings } from "../../runtime/core/options.js";
import type { Caveats } from "../derive/caveats.js";
import { headerLine } from "../formats/csv-output.js";
import { Instance } from "../instance/instance.js";
import type { WrittenSummary } from "../report/sweep-summaries.js";
import { ChunkRunner, type Job } from "../sweep/chunks.js";
import { type Design, headOf } from "../sweep/design.js";
import { jobFor, rehearse } from "../sweep/job.js";
import { checkSummaries, filesOf, needsMeasures, type SummaryRequest } from "../sweep/summaries.js";
import { Tally } from "../sweep/tally.js";

export interface SweepOptions {
  readonly design: Design;
  /** As typed, such as `R0` or `max(I + E)`. */
  readonly measures: readonly string[];
  readonly settings: GivenSettings;
  readonly summaries: SummaryRequest;
}

/** A sweep that has been checked and rehearsed. Whoever runs it passes each chunk to `tally`. */
export interface Sweep extends Caveats {
  readonly job: Job;
  readonly runner: ChunkRunner;
  readonly header: string;
  readonly millisecondsPerRun: number;
  readonly tally: Tally;
  /** To be called when all chunks have been tallied. */
  summaries(): Promise<WrittenSummary[]>;
}

export function planSweep(instance: Instance, options: SweepOptions): Sweep {
  const { model } = instance;
  const { design, measures, settings, summaries: request } = options;
  checkSummaries(model, design, measures, request);
  const drawsR0 = !!request.heatmap && model.infected.length > 0;
  const job = jobFor(instance, design, measures, settings, drawsR0);
  const runner = new ChunkRunner(job);
  const tally = new Tally(job, needsMeasures(request));
  const showsR0 = drawsR0 || job.measures.includes("R0");
  return {
    job,
    runner,
    tally,
    header: headerLine([...headOf(design), ...measures]),
    assumptions: showsR0 ? instance.analysis.assumptions : [],
    ...rehearse(model, job, runner),
    async summaries() {
      if (filesOf(request).length === 0) return [];
      // Drawing takes libraries that most sweeps do without.
      const { summariesOf } = await import("../report/sweep-summaries.js");
      const results = new Map(tally.columns.map((column, at) => [measures[at]!, column]));
      return summariesOf({ instance, job, runner, results }, request, measures);
    },
  };
}
