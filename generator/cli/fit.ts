import type { Command } from "commander";
import { fit } from "../api/fit.js";
import type { FitOptions } from "../fit/fit.js";
import type { Overrides } from "../model/load.js";
import { numberOf } from "../model/options.js";
import { checkReplaceable, type Replacing, writeOutput } from "../node/output-file.js";
import { chartFile } from "../plot/run-plot.js";
import { fitCharts } from "../report/fit-figure.js";
import { readData, withDataFlags } from "./data-flags.js";
import { printOutcome } from "./print-outcome.js";
import { everyQuantity, type SolverFlags, solvingOf } from "./solver-flags.js";
import { collect, openInstance, svgPath, withForce, withOverrides } from "./spec.js";
import { print } from "./streams.js";

type Flags = Overrides &
  Replacing &
  SolverFlags &
  Omit<FitOptions, "starts" | "seed"> &
  Partial<Record<"starts" | "seed" | "out" | "plot", string>> & { readonly json?: boolean };

export function define(command: Command): void {
  withForce(command);
  withDataFlags(
    withOverrides(
      command
        .description("estimate parameters, initial values and orders from data")
        .argument("<spec>")
        .argument("<data>"),
    ),
  )
    .requiredOption("--estimate <name[=lo:hi]>", "what to estimate (repeatable)", collect)
    .option("--loss <kind>", "squares (default), lognormal, poisson or negbin")
    .option("--intervals <kind>", "wald (default) or profile")
    .option("--starts <n>", "how many searches to run (default: 8)")
    .option("--seed <k>", "the seed of their starts (default: 1)")
    .option("--method <name>", "the solver")
    .option("--step <h>", "the step of a fixed-step method")
    .option("--rtol <x>", "the relative tolerance (default: 1e-9)")
    .option("--max-steps <n>", "how many steps a run may take (default: 20000)")
    .option("--out <file.epi>", "write a copy of the spec with the result as a scenario")
    .option("--plot <file.svg>", "draw the fit, its prediction band and its residuals")
    .option("--json", "print JSON")
    .action((path: string, dataPath: string, flags: Flags) => {
      const opened = openInstance(path, flags);
      const { model } = opened;
      const copy = `${model.scope.tree.source.text.trimEnd()}\n\n`;
      if (flags.out) checkReplaceable(flags.out, flags, copy);
      if (flags.plot) checkReplaceable(svgPath(flags.plot), flags);
      const [starts, seed] = (["starts", "seed"] as const).map((name) =>
        flags[name] === undefined ? undefined : numberOf(model, `--${name}`, flags[name]),
      );
      const { instance, settings: solver } = solvingOf(opened, flags, everyQuantity(model));
      const data = readData(instance.model, dataPath, flags);
      const outcome = fit(instance, flags, data, { ...flags, starts, seed, solver });
      const { found } = outcome;
      const { scenario } = outcome.json();
      printOutcome(outcome, flags.json);
      const { originLine } = data;
      const additions = originLine ? `${originLine}\n${scenario}\n` : `${scenario}\n`;
      if (!flags.json) print(`\n${additions}`);
      if (flags.out !== undefined) writeOutput(flags.out, [copy, additions], flags);
      if (flags.plot === undefined) return;
      const charts = fitCharts(found, solver);
      writeOutput(flags.plot, [chartFile(charts, "The fit, and its residuals")], flags);
    });
}
