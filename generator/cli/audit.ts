import type { Command } from "commander";
import { audit } from "../api/audit.js";
import { fail } from "../diagnostics/diagnostic.js";
import type { Overrides } from "../model/load.js";
import { fileSpan } from "../model/model.js";
import { readSource } from "../node/files.js";
import { printOutcome } from "./print-outcome.js";
import { openInstance, withOverrides } from "./spec.js";

export function define(command: Command): void {
  withOverrides(
    command
      .description("check what a paper claims about a model")
      .argument("<spec>")
      .argument("[claims...]"),
  )
    .option("--json", "print JSON")
    .action((path: string, files: string[], flags: Overrides & { json?: boolean }) => {
      const instance = openInstance(path, flags);
      const outcome = audit(instance, files.map(readSource));
      if (outcome.verdicts.length === 0) {
        const help = "Add a line such as `claim R0 = beta/gamma`, or name a file of claims.";
        fail("usage", fileSpan(instance.model), "there is no claim to audit", help);
      }
      printOutcome(outcome, flags.json);
      process.exitCode = outcome.verdicts.every((verdict) => verdict === "holds") ? 0 : 1;
    });
}
