import type { Command } from "commander";
import { diagnostic, fail } from "../diagnostics/diagnostic.js";
import { headerLine } from "../formats/csv-output.js";
import { nativePath } from "../node/files.js";
import { checkReplaceable, isStream, OutputFile, writeOutput } from "../node/output-file.js";
import { packagePath } from "../node/package.js";
import { loadSpec } from "../node/read-spec.js";
import { runOnSlurm } from "../node/slurm.js";
import { chunksOfShard, SweepFolder } from "../node/sweep-folder.js";
import { computed } from "../node/threads.js";
import { type Chunk, chunkCount, ChunkRunner, type Job, rowsIn } from "../sweep/chunks.js";
import { rowsOf } from "../sweep/design.js";
import { jobFor, rehearse } from "../sweep/job.js";
import { Progress } from "./progress.js";
import { settingsOf } from "./solver-flags.js";
import { note, printAll, show } from "./streams.js";
import {
  designOf,
  identityOf,
  shardOf,
  type SweepFlags,
  threadsOf,
  wholeNumber,
  withSweepFlags,
} from "./sweep-flags.js";
import { Summaries } from "./sweep-summaries.js";

/** Counts what went wrong as the rows go by. */
class Tally {
  private failures = 0;
  private readonly warnings = new Map<string, Chunk["warnings"][number]>();

  constructor(private readonly summaries: Summaries) {}

  take({ csv, failures, warnings }: Chunk): Uint8Array {
    this.summaries.take(csv);
    this.failures += failures;
    for (const warning of warnings) {
      const known = this.warnings.get(warning.code);
      this.warnings.set(
        warning.code,
        known ? { ...known, count: known.count + warning.count } : warning,
      );
    }
    return csv;
  }

  report({ design }: Job): void {
    if (this.failures)
      show([
        diagnostic("failed-runs", undefined, `${this.failures} of ${rowsOf(design)} runs failed`),
      ]);
    show(
      [...this.warnings.values()].map(({ code, message, run, count }) =>
        diagnostic(
          code,
          undefined,
          `in run ${run + 1}${count > 1 ? ` and ${count - 1} more` : ""}: ${message}`,
        ),
      ),
    );
  }
}

function checkUsage(flags: SweepFlags): void {
  if (flags.slurm && (flags.out === undefined || isStream(flags.out)))
    fail(
      "usage",
      undefined,
      "--slurm needs --out",
      "Name a file in a folder that all nodes share.",
    );
  if (flags.shard && !flags.asTask && (flags.slurm ?? flags.fresh))
    fail("usage", undefined, "--shard goes with neither --slurm nor --fresh", "Leave one out.");
  if (
    flags.shard &&
    flags.out === undefined &&
    (flags.prcc ?? flags.sobol ?? flags.bands ?? flags.heatmap)
  )
    fail("usage", undefined, "a summary needs the rows of all shards", "Add --out.");
  if (!flags.slurm && (flags.sbatch ?? flags.tasks))
    fail("usage", undefined, "--sbatch and --tasks are for Slurm", "Add --slurm.");
}

async function sweep(path: string, flags: SweepFlags): Promise<void> {
  checkUsage(flags);
  const tables: string[] = [];
  const { model, warnings } = loadSpec(path, flags, (table) => tables.push(table));
  show(warnings);
  const design = designOf(model, flags);
  const threads = threadsOf(model, flags);
  const shard = shardOf(model, flags);
  const summaries = new Summaries(model, design, flags.measure, flags.asTask ? {} : flags);
  if (flags.out !== undefined && !flags.asTask) checkReplaceable(flags.out);
  const planned = jobFor(model, design, flags.measure, settingsOf(model, flags), !!flags.heatmap);
  const rehearsal = rehearse(model, planned, new ChunkRunner(planned));
  show(rehearsal.warnings);
  for (const sentence of rehearsal.assumptions) note(`for R0: ${sentence}`);
  // A pipe or a device takes the rows as they come.
  const stream =
    flags.out !== undefined && isStream(flags.out) ? new OutputFile(flags.out) : undefined;
  const emit = async (piece: string | Uint8Array): Promise<void> =>
    stream ? stream.write(piece) : printAll([piece]);
  const folder =
    flags.out === undefined || stream
      ? undefined
      : new SweepFolder(
          nativePath(flags.out),
          planned,
          identityOf(model, tables, flags, planned),
          !!flags.fresh && !flags.asTask,
        );
  const job = folder?.job ?? planned;
  const runner = new ChunkRunner(job);
  const tally = new Tally(summaries);
  const header = headerLine([...design.varied.map(({ name }) => name), ...flags.measure]);
  const own = chunksOfShard(job, ...shard);
  const open = own.filter((chunk) => !folder?.load(chunk));
  if (open.length < own.length)
    note(`resuming: ${own.length - open.length} of ${own.length} chunks are done`);

  if (flags.slurm && !flags.asTask) {
    const command = [
      process.execPath,
      packagePath("dist", "bin", "kermack.js"),
      ...process.argv.slice(2),
      "--as-task",
    ];
    await runOnSlurm(folder!, {
      command,
      tasks: wholeNumber(model, "--tasks", flags.tasks, 16),
      options: flags.sbatch ?? [],
      note,
    });
  } else {
    const progress = new Progress(
      open.reduce((rows, chunk) => rows + rowsIn(job, chunk), 0),
      process.stderr.isTTY && (!!folder || !process.stdout.isTTY),
    );
    if (!folder) await emit(header);
    for await (const [index, chunk] of computed(
      job,
      runner,
      open,
      threads,
      rehearsal.millisecondsPerRun,
    )) {
      if (folder) folder.save(index, chunk);
      else await emit(tally.take(chunk));
      progress.add(rowsIn(job, index));
    }
    progress.clear();
    stream?.finish();
  }

  if (folder) {
    if (flags.asTask) return;
    if (flags.shard && folder.missing().length > 0)
      return note(`shard ${flags.shard} is done; the last to finish writes ${flags.out}`);
    const lost = (): never =>
      fail(
        "file",
        undefined,
        `a chunk has gone from ${folder.path}`,
        "Run the same command again.",
      );
    const pieces = function* (): Generator<string | Uint8Array> {
      yield header;
      for (let index = 0; index < chunkCount(job); index++)
        yield tally.take(folder.load(index) ?? lost());
    };
    writeOutput(flags.out!, pieces());
  }
  tally.report(job);
  await summaries.write({ model, job, runner });
  // Another shard may still be reading it.
  if (!flags.shard) folder?.remove();
}

export function define(command: Command): void {
  withSweepFlags(
    command.description("make many runs, and print a row of measures for each").argument("<spec>"),
  ).action(sweep);
}
