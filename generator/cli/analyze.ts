import type { Command } from "commander";
import { analysisJson } from "../document/analysis-json.js";
import { describeAnalysis } from "../document/analysis.js";
import { documentFor } from "../document/model.js";
import { toTerminal } from "../document/terminal.js";
import type { Overrides } from "../model/load.js";
import { analysisOf } from "../run/analyse.js";
import { openSpec, withOverrides } from "./spec.js";
import { print, printJson, show } from "./streams.js";

export function define(command: Command): void {
  withOverrides(
    command.description("derive the Jacobian, equilibria, R0, stability and sensitivity").argument("<spec>"),
  )
    .option("--json", "print JSON")
    .action((path: string, flags: Overrides & { json?: boolean }) => {
      const model = openSpec(path, flags);
      const analysis = analysisOf(model);
      if (flags.json) printJson(analysisJson(analysis));
      else {
        const document = documentFor(model);
        describeAnalysis(document, analysis);
        print(toTerminal(document));
      }
      show(analysis.context.reporter.diagnostics);
    });
}
