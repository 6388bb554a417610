import type { Command } from "commander";
import { documentFor } from "../document/sections/model.js";
import { toTerminal } from "../document/writers/terminal.js";
import { findingsOf } from "../instance/findings.js";
import type { Overrides } from "../model/load.js";
import { parseName } from "../model/options.js";
import { openSpec, withOverrides } from "./spec.js";
import { print, printJson, show } from "./streams.js";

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
    .action((path: string, flags: Overrides & { json?: boolean; bifurcation?: string }) => {
      const model = openSpec(path, flags);
      const findings = findingsOf(
        model,
        flags.bifurcation === undefined
          ? undefined
          : parseName(model, "--bifurcation", flags.bifurcation),
      );
      if (flags.json) printJson(findings.json());
      else {
        const document = documentFor(model);
        findings.describe(document);
        print(toTerminal(document));
      }
      show(findings.diagnostics());
    });
}
