import type { Command } from "commander";
import { isStochastic } from "../../runtime/core/methods.js";
import { tableCsv } from "../formats/csv-output.js";
import { refuseUnusedOptions, warningsOf } from "../instance/failures.js";
import type { Overrides } from "../model/load.js";
import { tableNotes } from "../model/tables.js";
import { writeOutput } from "../node/output-file.js";
import { withData, withDataFlags } from "./data-flags.js";
import type { FigureFlags } from "./run-figure.js";
import { type ChanceFlags, simulatePaths, withChanceFlags } from "./simulate-paths.js";
import { everyQuantity, type SolverFlags, solvingOf, withSolverFlags } from "./solver-flags.js";
import { collect, openInstance, withForce, withOverrides } from "./spec.js";
import { note, printAll, show } from "./streams.js";

type Flags = Overrides &
  ChanceFlags &
  FigureFlags &
  SolverFlags & {
    readonly out?: string;
    readonly verbose?: boolean;
  };

export function define(command: Command): void {
  withForce(command);
  withDataFlags(
    withChanceFlags(
      withSolverFlags(
        withOverrides(
          command.description("run the generated solver and print CSV").argument("<spec>"),
        ),
      ),
    ),
  )
    .option("--data <file.csv>", "lay observations over the plot, and rank the scenarios")
    .option("--every <dt>", "the spacing of the output times")
    .option("--at <t1,t2>", "the output times", collect)
    .option("--out <file>", "write the CSV to a file")
    .option("--plot <file.svg>", "draw the run")
    .option("--show <columns>", "the columns to draw (default: all)", collect)
    .option("--log", "draw on a logarithmic scale")
    .option(
      "--verbose",
      "say how tables were read, when changes came, and the method with its steps",
    )
    .action(async (path: string, flags: Flags) => {
      const { instance: opened, data } = withData(openInstance(path, flags), flags);
      // Data are held against every scenario.
      const changing = data ? everyQuantity(opened.model) : [];
      const { instance, settings } = solvingOf(opened, flags, changing);
      if (flags.verbose) tableNotes(opened.model).forEach(note);
      const { method = "auto" } = settings;
      refuseUnusedOptions(method, flags);
      if (isStochastic(method))
        return simulatePaths(instance, { ...settings, method }, data, flags);
      const run = instance.simulate(settings);
      show(warningsOf(run));
      if (run.hbar !== undefined) note(`hbar = ${run.hbar} gives the least residual`);
      if (flags.verbose && run.trustedUntil !== undefined)
        note(`the series can be trusted up to t = ${run.trustedUntil}`);
      if (flags.verbose) for (const { time, label } of run.events) note(`t = ${time}: ${label}`);
      if (flags.verbose)
        note(`method ${run.method}: ${run.steps} steps, ${run.evaluations} evaluations`);
      if (flags.plot !== undefined || data)
        (await import("./run-figure.js")).drawRun(instance, settings, run, data, flags);
      const csv = tableCsv([
        ["t", run.t],
        ...Object.entries(run.states),
        ...Object.entries(run.outputs),
      ]);
      if (flags.out === undefined) await printAll(csv);
      else writeOutput(flags.out, csv, flags);
    });
}
