import type { Command } from "commander";
import { analyze, type AnalyzeOptions } from "../api/analyze.js";
import type { Overrides } from "../model/load.js";
import { printOutcome } from "./print-outcome.js";
import { openInstance, withOverrides } from "./spec.js";

export function define(command: Command): void {
  withOverrides(
    command
      .description("derive the Jacobian, equilibria, R0, stability and sensitivity")
      .argument("<spec>"),
  )
    .option(
      "--bifurcation <parameter>",
      "find where R0 = 1, and which way the endemic branch leaves",
    )
    .option("--json", "print JSON")
    .action((path: string, flags: Overrides & AnalyzeOptions & { json?: boolean }) =>
      printOutcome(analyze(openInstance(path, flags), flags), flags.json),
    );
}
