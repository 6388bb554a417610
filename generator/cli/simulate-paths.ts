import type { Command } from "commander";
import type { StochasticMethod } from "../../runtime/core/methods.js";
import type { GivenSettings } from "../../runtime/core/options.js";
import {
  DEFAULT_RUNS,
  eachPath,
  type PathsOptions,
  type Summary,
  Totals,
} from "../../runtime/solve/paths.js";
import { paths } from "../api/paths.js";
import { fail } from "../diagnostics/diagnostic.js";
import type { Observations } from "../fit/observations.js";
import { type Column, headerLine, rowsCsv, tableCsv } from "../formats/csv-output.js";
import { reporting, warningsOf } from "../instance/failures.js";
import type { Instance } from "../instance/instance.js";
import { numberOf } from "../model/options.js";
import { writeOutput } from "../node/output-file.js";
import type { FigureFlags } from "./run-figure.js";
import { note, printAll, show } from "./streams.js";

export interface ChanceFlags {
  readonly runs?: string;
  readonly seed?: string;
  readonly summary?: boolean;
}

type Flags = ChanceFlags & FigureFlags & { readonly out?: string; readonly verbose?: boolean };

export const withChanceFlags = (command: Command): Command =>
  command
    .option(
      "--runs <n>",
      `how many runs ssa or tau makes (default: 1, or ${DEFAULT_RUNS} for --summary)`,
    )
    .option("--seed <k>", "the seed of those runs (default: 1)")
    .option("--summary", "print their mean, standard deviation and quantiles at each time");

/** Each run is printed before the next is made, so any number of them fits. */
function* runsCsv(instance: Instance, options: PathsOptions, totals: Totals): Generator<string> {
  const runs = eachPath(instance.solver(), options);
  for (let number = 1; ; number++) {
    const next = reporting(instance.model, () => runs.next());
    if (next.done) return;
    const { t, states, outputs } = next.value;
    totals.add(next.value);
    const columns: Column[] = [
      ["run", t.map(() => number)],
      ["t", t],
      ...Object.entries(states),
      ...Object.entries(outputs),
    ];
    if (number === 1) yield headerLine(columns.map(([name]) => name));
    yield* rowsCsv(columns);
  }
}

function summaryCsv({ t, quantiles: shares, states, outputs }: Summary): Generator<string> {
  const columns = [...Object.entries(states), ...Object.entries(outputs)].flatMap(
    ([name, { mean, sd, quantiles }]): Column[] => [
      [`mean(${name})`, mean],
      [`sd(${name})`, sd],
      ...quantiles.map((values, at): Column => [`q${100 * shares[at]!}(${name})`, values]),
    ],
  );
  return tableCsv([["t", t], ...columns]);
}

/** `simulate` with a stochastic method. */
export async function simulatePaths(
  instance: Instance,
  settings: GivenSettings & { readonly method: StochasticMethod },
  data: Observations | undefined,
  flags: Flags,
): Promise<void> {
  const { model } = instance;
  const defaultRuns = flags.summary ? DEFAULT_RUNS : 1;
  const runs = flags.runs === undefined ? defaultRuns : numberOf(model, "--runs", flags.runs);
  const seed = flags.seed === undefined ? undefined : numberOf(model, "--seed", flags.seed);
  if (flags.summary && runs === 1)
    fail("usage", undefined, "--summary needs more than one run", "Raise --runs.");
  const options = { ...settings, runs, seed };
  if (flags.plot !== undefined || data)
    (await import("./paths-figure.js")).drawPaths(
      instance,
      { ...settings, seed },
      runs,
      data,
      flags,
    );
  const totals = new Totals();
  const summed = flags.summary ? paths(instance, { ...options, keep: 0 }) : undefined;
  if (summed) totals.add(summed);
  const csv = summed ? summaryCsv(summed.summary) : runsCsv(instance, options, totals);
  if (flags.out === undefined) await printAll(csv);
  else writeOutput(flags.out, csv, flags);
  show(warningsOf(totals));
  if (flags.verbose) note(`method ${settings.method}: ${runs} runs, ${totals.steps} steps`);
}
