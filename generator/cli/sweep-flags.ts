import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { type Command, Option } from "commander";
import { isStochastic } from "../../runtime/core/methods.js";
import { DEFAULT_SEED } from "../../runtime/core/options.js";
import { fail } from "../diagnostics/diagnostic.js";
import { refuseUnusedOptions } from "../instance/failures.js";
import type { Overrides } from "../model/load.js";
import type { Model } from "../model/model.js";
import { numberOf } from "../model/options.js";
import { refuseRepeats } from "../model/repeats.js";
import type { Identity } from "../node/sweep-folder.js";
import type { Design } from "../sweep/design.js";
import type { SummaryRequest } from "../sweep/summaries.js";
import { parseVaried } from "./ranges.js";
import { type SolverFlags, type Solving, storedSettings, withSolverFlags } from "./solver-flags.js";
import { collect, withOverrides } from "./spec.js";

export type SweepFlags = Overrides &
  SolverFlags &
  SummaryRequest &
  Partial<Record<"sample" | "runs" | "seed" | "out" | "jobs" | "shard" | "tasks", string>> &
  Partial<Record<"slurm" | "fresh" | "force" | "asTask", boolean>> & {
    readonly vary?: string[];
    readonly measure: string[];
    readonly design?: "lhs" | "sobol";
    readonly sbatch?: string[];
  };

const withSummaryFlags = (command: Command): Command =>
  command
    .option("--prcc <file>", "partial rank correlations, as .svg or .csv", collect)
    .option(
      "--sobol <file>",
      "Sobol indices, as .svg or .csv; each sample takes two runs and one for each name",
      collect,
    )
    .option("--bands <file>", "quantile bands over time, as .svg or .csv", collect)
    .option("--of <expr>", "what the bands show (default: the first measure's expression)")
    .option(
      "--heatmap <file>",
      "each measure over a grid of two names, with the line R0 = 1, as .svg or .csv",
      collect,
    );

export const withSweepFlags = (command: Command): Command =>
  withSummaryFlags(withSolverFlags(withOverrides(command)))
    .option("--vary <name=values>", "LO:HI:COUNT, LO:HI:COUNT:log or A,B,C (repeatable)", collect)
    .requiredOption(
      "--measure <m>",
      "R0, or final, max, argmax, min, argmin or integral of an expression (repeatable)",
      collect,
    )
    .option("--sample <n>", "draw this many runs from the ranges instead of a grid")
    .addOption(
      new Option("--design <kind>", "how to draw them (default: lhs)").choices(["lhs", "sobol"]),
    )
    .option("--runs <n>", "how many runs ssa or tau makes at each point (default: 1)")
    .option("--seed <k>", "the seed of the sample, and of those runs (default: 1)")
    .option(
      "--out <file>",
      "write the CSV to a file, and keep finished chunks so that the sweep can resume",
    )
    .option("--fresh", "discard the chunks of an unfinished sweep")
    .option("--jobs <j>", "how many threads to use (default: one for each core)")
    .option("--shard <i/n>", "do only the i-th of n parts, counted from 1")
    .option("--slurm", "run as a Slurm job array")
    .option("--tasks <n>", "the size of that array (default: 16)")
    .option(
      "--sbatch <option>",
      "an option for sbatch, as in --sbatch=--time=10 (repeatable)",
      collect,
    )
    .addOption(new Option("--as-task").hideHelp());

export function wholeNumber(
  model: Model,
  origin: string,
  text: string | undefined,
  fallback: number,
  least = 1,
  most = 2 ** 31 - 1,
): number {
  const value = text === undefined ? fallback : numberOf(model, origin, text);
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  const help = `Give a whole number from ${least} to ${most}.`;
  return fail("usage", undefined, `${origin} cannot be ${text}`, help);
}

export const threadsOf = (model: Model, flags: SweepFlags): number =>
  wholeNumber(model, "--jobs", flags.jobs, availableParallelism(), 1, 1024);

export function shardOf(model: Model, shard: string): [shard: number, shards: number] {
  const [, own, all] =
    /^(\d+)\/(\d+)$/.exec(shard) ??
    fail("usage", undefined, `--shard ${shard} is not I/N`, "Write it as in --shard 2/8.");
  const shards = wholeNumber(model, "--shard", all, 1);
  return [wholeNumber(model, "--shard", own, 1, 1, shards), shards];
}

export const seedOf = (model: Model, flags: SweepFlags): number =>
  wholeNumber(model, "--seed", flags.seed, DEFAULT_SEED, 0, 2 ** 32 - 1);

function pointsFrom(model: Model, flags: SweepFlags): Design {
  const varied = (flags.vary ?? []).map((text) => parseVaried(model, "--vary", text));
  refuseRepeats(varied, "varied");
  if (flags.sample !== undefined) {
    const samples = wholeNumber(model, "--sample", flags.sample, 1);
    const seed = seedOf(model, flags);
    return { varied, kind: flags.sobol ? "saltelli" : (flags.design ?? "lhs"), samples, seed };
  }
  if (flags.sobol ?? flags.design)
    fail("usage", undefined, "--sobol and --design need a sample", "Add --sample 1024.");
  const open = varied.find(({ count }) => count === undefined);
  if (open)
    fail(
      "usage",
      undefined,
      `--vary ${open.name} has a range but no count`,
      "Write NAME=LO:HI:COUNT, or add --sample N.",
    );
  return { varied, kind: "grid", samples: 0, seed: 0 };
}

export function designOf(model: Model, flags: SweepFlags): Design {
  const method = flags.method?.toLowerCase() ?? "auto";
  refuseUnusedOptions(method, { runs: flags.runs });
  if (!flags.vary && (!isStochastic(method) || flags.sample !== undefined)) {
    const help = "Add --vary NAME=LO:HI:COUNT. Only --method ssa or tau with --runs does without.";
    fail("usage", undefined, "the sweep needs --vary", help);
  }
  const points = pointsFrom(model, flags);
  if (!isStochastic(method)) return points;
  return { ...points, repeats: wholeNumber(model, "--runs", flags.runs, 1) };
}

const digest = (content: string | Uint8Array): string =>
  createHash("sha256").update(content).digest("hex");

/** It holds only what the user gave, so that a later release can finish the sweep. */
export const identityOf = (
  model: Model,
  tables: readonly string[],
  flags: SweepFlags,
  design: Design,
  solving: Solving,
): Identity => ({
  spec: digest(model.scope.tree.source.text),
  tables: tables.map((path) => digest(readFileSync(path))),
  overrides: { scenario: flags.scenario, set: flags.set },
  runs: design,
  measures: flags.measure,
  "solver options": storedSettings(
    solving,
    design.varied.map(({ name }) => name),
  ),
});
