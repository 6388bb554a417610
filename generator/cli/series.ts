import type { Command } from "commander";
import { SERIES_METHODS, type SeriesMethod } from "../../runtime/core/methods.js";
import { inWords } from "../../runtime/core/suggest.js";
import { series } from "../api/series.js";
import type { Overrides } from "../model/load.js";
import { numberOf } from "../model/options.js";
import { printOutcome } from "./print-outcome.js";
import { collect, openInstance, withOverrides } from "./spec.js";

interface Flags extends Overrides {
  readonly method: SeriesMethod;
  readonly order: string;
  readonly hbar?: string[];
  readonly auxiliary?: string;
  readonly json?: boolean;
}

export function define(command: Command): void {
  withOverrides(
    command
      .description("derive the terms of an HPM, HAM, Laplace-Adomian, VIM or DTM series")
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
      const instance = openInstance(path, flags);
      const order = numberOf(instance.model, "--order", flags.order);
      printOutcome(series(instance, { ...flags, order }), flags.json);
    });
}
