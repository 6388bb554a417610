import type { Command } from "commander";
import { analysisJson } from "../document/analysis-json.js";
import { describeAnalysis } from "../document/analysis.js";
import { documentFor } from "../document/model.js";
import { toTerminal } from "../document/terminal.js";
import type { Overrides } from "../model/load.js";
import { parseName } from "../model/options.js";
import { analysisOf, derivedDiagnostics } from "../run/analyse.js";
import { openSpec, withOverrides } from "./spec.js";
import { print, printJson, show } from "./streams.js";

export function define(command: Command): void {
  withOverrides(
    command.description("derive the Jacobian, equilibria, R0, stability and sensitivity").argument("<spec>"),
  )
    .option("--bifurcation <parameter>", "find where R0 = 1, and which way the endemic branch leaves")
    .option("--json", "print JSON")
    .action((path: string, flags: Overrides & { json?: boolean; bifurcation?: string }) => {
      const model = openSpec(path, flags);
      const analysis = analysisOf(model);
      const parameter =
        flags.bifurcation === undefined ? undefined : parseName(model, "--bifurcation", flags.bifurcation);
      analysis.reproduction();
      if (flags.json) printJson(analysisJson(analysis, parameter));
      else {
        const document = documentFor(model);
        describeAnalysis(document, analysis, {
          bifurcation: parameter === undefined ? undefined : analysis.bifurcation(parameter),
        });
        print(toTerminal(document));
      }
      show(derivedDiagnostics(analysis));
    });
}
