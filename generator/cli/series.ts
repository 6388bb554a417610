import type { Command } from "commander";
import { SERIES_METHODS, type SeriesMethod } from "../../runtime/core/methods.js";
import { inWords } from "../../runtime/core/suggest.js";
import { documentFor } from "../document/sections/model.js";
import { describeSeries, SERIES_NAMES } from "../document/sections/series.js";
import { toTerminal } from "../document/writers/terminal.js";
import { analysisOf, seriesFor, seriesJson } from "../instance/analyse.js";
import type { Overrides } from "../model/load.js";
import { numberOf } from "../model/options.js";
import { collect, openSpec, withOverrides } from "./spec.js";
import { print, printJson, show } from "./streams.js";

interface Flags extends Overrides {
  readonly method: string;
  readonly order: string;
  readonly hbar?: string[];
  readonly auxiliary?: string;
  readonly json?: boolean;
}

export function define(command: Command): void {
  withOverrides(
    command
      .description("derive the terms of an HPM, HAM or Laplace-Adomian series")
      .argument("<spec>"),
  )
    .option("--method <name>", inWords(SERIES_METHODS, "or"), "hpm")
    .option("--order <n>", "the last term", "3")
    .option(
      "--hbar <h>",
      "HAM's ħ, STATE=ħ, or auto for the least residual (repeatable; default: the symbol hbar)",
      collect,
    )
    .option("--auxiliary <polynomial>", "HAM's auxiliary function H(t) (default: 1)")
    .option("--json", "print JSON")
    .action((path: string, flags: Flags) => {
      const model = openSpec(path, flags);
      const { context } = analysisOf(model);
      const method = flags.method.toLowerCase() as SeriesMethod;
      const series = seriesFor(context, {
        ...flags,
        method,
        order: numberOf(model, "--order", flags.order),
      });
      show(context.reporter.diagnostics);
      if (flags.json) return printJson(seriesJson(context, series));
      const document = documentFor(model);
      document.heading(SERIES_NAMES[method]);
      describeSeries(document, context, method, series);
      print(toTerminal(document));
    });
}
