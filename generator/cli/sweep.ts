import type { Command } from "commander";
import { planSweep } from "../api/sweep.js";
import { fail } from "../diagnostics/diagnostic.js";
import { Instance } from "../instance/instance.js";
import type { Model } from "../model/model.js";
import { checkReplaceable, isStream, writeOutput } from "../node/output-file.js";
import { packagePath } from "../node/package.js";
import { loadSpec } from "../node/read-spec.js";
import { type Placement, SweepDriver, type Terminal } from "../node/sweep-driver.js";
import { filesOf } from "../sweep/summaries.js";
import { Progress } from "./progress.js";
import { solvingOf } from "./solver-flags.js";
import { withForce } from "./spec.js";
import { note, printAll, show } from "./streams.js";
import {
  designOf,
  identityOf,
  seedOf,
  shardOf,
  type SweepFlags,
  threadsOf,
  wholeNumber,
  withSweepFlags,
} from "./sweep-flags.js";

const TERMINAL: Terminal = {
  print: (piece) => printAll([piece]),
  note,
  progress: (rows, isPrinting) =>
    new Progress(rows, process.stderr.isTTY && !(isPrinting && process.stdout.isTTY)),
};

function checkUsage(flags: SweepFlags): void {
  const refuse = (message: string, help: string): never => fail("usage", undefined, message, help);
  if (flags.slurm && (flags.out === undefined || isStream(flags.out)))
    refuse("--slurm needs --out", "Name a file in a folder that all nodes share.");
  if (flags.shard && !flags.asTask && (flags.slurm ?? flags.fresh))
    refuse("--shard goes with neither --slurm nor --fresh", "Leave one out.");
  if (flags.shard && flags.out === undefined && filesOf(flags).length > 0)
    refuse("a summary needs the rows of all shards", "Add --out.");
  if (!flags.slurm && (flags.sbatch ?? flags.tasks))
    refuse("--sbatch and --tasks are for Slurm", "Add --slurm.");
}

function slurmOf(model: Model, flags: SweepFlags): Placement["slurm"] {
  if (!flags.slurm || flags.asTask) return undefined;
  const program = [process.execPath, packagePath("dist", "bin", "kermack.js")];
  const args = process.argv.slice(2);
  const optionsEnd = args.includes("--") ? args.indexOf("--") : args.length;
  return {
    command: [...program, ...args.slice(0, optionsEnd), "--as-task"],
    operands: args.slice(optionsEnd),
    tasks: wholeNumber(model, "--tasks", flags.tasks, 16),
    options: flags.sbatch ?? [],
  };
}

async function run(path: string, flags: SweepFlags): Promise<void> {
  checkUsage(flags);
  const tables: string[] = [];
  const { model, warnings } = loadSpec(path, flags, (table) => tables.push(table));
  show(warnings);
  const isTask = !!flags.asTask;
  const summaries = isTask ? {} : flags;
  const placement: Placement = {
    out: flags.out,
    force: flags.force,
    threads: threadsOf(model, flags),
    shard: flags.shard === undefined ? undefined : shardOf(model, flags.shard),
    slurm: slurmOf(model, flags),
    isTask,
    startsAfresh: !!flags.fresh && !isTask,
    identity: () => identityOf(model, tables, flags, design, solving),
  };
  const design = designOf(model, flags);
  const varied = design.varied.map(({ name }) => name);
  const given = solvingOf(new Instance(model), flags, varied);
  const solving = design.repeats
    ? { ...given, settings: { ...given.settings, seed: seedOf(model, flags) } }
    : given;
  const sweep = planSweep(solving.instance, {
    design,
    measures: flags.measure,
    settings: solving.settings,
    summaries,
  });
  // A figure is known by its seal. A table can only be compared once it is worked out.
  for (const file of filesOf(summaries))
    checkReplaceable(file, flags, /\.csv$/i.test(file) ? "" : undefined);
  if (flags.out !== undefined && !isTask) checkReplaceable(flags.out, flags, sweep.header);
  show(sweep.warnings);
  for (const sentence of sweep.assumptions) note(`for R0: ${sentence}`);

  const driver = new SweepDriver(sweep, placement, TERMINAL);
  if (!(await driver.run())) return;
  show(sweep.tally.diagnostics());
  for (const summary of await sweep.summaries()) {
    for (const [file, text] of summary.files) writeOutput(file, [text], flags);
    note(summary.text);
    show(summary.warnings);
  }
  driver.finish();
}

export function define(command: Command): void {
  withForce(command);
  command.description("make many runs, and print a row of measures for each").argument("<spec>");
  withSweepFlags(command).action(run);
}
