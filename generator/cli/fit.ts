import type { Command } from "commander";
import { symbol } from "../algebra/expression.js";
import { type Inline, numeral, prose, R0 } from "../document/document.js";
import { documentFor } from "../document/sections/model.js";
import { toTerminal } from "../document/writers/terminal.js";
import { type Estimate, fit, type Fit, type FitOptions } from "../fit/fit.js";
import { scenarioLine } from "../fit/scenario.js";
import type { Overrides } from "../model/load.js";
import type { Model } from "../model/model.js";
import { numberOf } from "../model/options.js";
import { checkReplaceable, writeOutput } from "../node/output-file.js";
import { readTableFile } from "../node/read-spec.js";
import { chartFile } from "../plot/run-plot.js";
import { Comparison } from "../report/data-figures.js";
import { withDataFlags } from "./data-flags.js";
import { settingsOf, type SolverFlags } from "./solver-flags.js";
import { collect, openSpec, svgPath, withOverrides } from "./spec.js";
import { note, print, printJson, show } from "./streams.js";

type Flags = Overrides &
  SolverFlags &
  Omit<FitOptions, "starts" | "seed"> &
  Partial<Record<"starts" | "seed" | "out" | "plot", string>> & { readonly json?: boolean };

function summaryOf(
  model: Model,
  { result, differenced }: Fit,
  { loss = "squares" }: Flags,
): string {
  const document = documentFor(model);
  const row = (name: Inline, { value, lower, upper }: Estimate): Inline[] => [
    name,
    numeral(value),
    numeral(lower, 4),
    numeral(upper, 4),
  ];
  document.table(
    ["Estimate", "Value", "95% from", "to"],
    [
      ...Object.entries(result.estimates).map(([name, own]) => row(symbol(name), own)),
      ...(result.r0 ? [row(R0, result.r0)] : []),
    ],
  );
  document.list([
    prose`${loss === "squares" ? "Sum of squares" : "Negative log-likelihood"}: ${result.loss}, over ${result.observations} observations`,
    prose`AIC: ${result.aic}`,
    ...(result.dispersion === null ? [] : [prose`Dispersion k: ${result.dispersion}`]),
    ...(differenced.length ? [[`Gradients by differences: ${differenced.join(", ")}`]] : []),
  ]);
  return toTerminal(document);
}

export function define(command: Command): void {
  withDataFlags(
    withOverrides(
      command
        .description("estimate parameters, initial values and orders from data")
        .argument("<spec>")
        .argument("<data>"),
    ),
  )
    .requiredOption("--estimate <name[=lo:hi]>", "what to estimate (repeatable)", collect)
    .option("--loss <kind>", "squares (default), poisson or negbin")
    .option("--starts <n>", "how many searches to run (default: 8)")
    .option("--seed <k>", "the seed of their starts (default: 1)")
    .option("--method <name>", "the solver")
    .option("--step <h>", "the step of a fixed-step method")
    .option("--rtol <x>", "the relative tolerance (default: 1e-9)")
    .option("--max-steps <n>", "how many steps a run may take (default: 20000)")
    .option("--out <file.epi>", "write a copy of the spec with the result as a scenario")
    .option("--plot <file.svg>", "draw the fit and its residuals")
    .option("--json", "print JSON")
    .action((path: string, dataPath: string, flags: Flags) => {
      const model = openSpec(path, flags);
      for (const out of [flags.out, flags.plot && svgPath(flags.plot)])
        if (out) checkReplaceable(out);
      const [starts, seed] = (["starts", "seed"] as const).map((name) =>
        flags[name] === undefined ? undefined : numberOf(model, `--${name}`, flags[name]),
      );
      const solver = settingsOf(model, flags);
      const found = fit(model, readTableFile(dataPath), { ...flags, starts, seed, solver });
      const scenario = scenarioLine(model, flags, found.result);
      note(`read ${found.result.reading}`);
      if (flags.json)
        printJson({
          ...found.result,
          scenario,
          warnings: found.diagnostics.map(({ code, message }) => ({ code, message })),
        });
      else print(`${summaryOf(model, found, flags)}\n${scenario}\n`);
      show(found.diagnostics);
      if (flags.out !== undefined)
        writeOutput(flags.out, [`${model.scope.tree.source.text.trimEnd()}\n\n${scenario}\n`]);
      if (flags.plot === undefined) return;
      const comparison = new Comparison(model, found.data);
      const chart = {
        x: { label: "t" },
        y: { label: "value" },
        series: comparison.overlay({ ...solver, ...found.setup }),
      };
      writeOutput(flags.plot, [
        chartFile([chart, comparison.residuals(found.expected)], "The fit, and its residuals"),
      ]);
    });
}
