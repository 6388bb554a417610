import type { Command } from "commander";
import { auditClaims } from "../instance/audit.js";
import { readClaims } from "../audit/claims.js";
import { auditJson, describeAudit } from "../audit/describe.js";
import { fail, Reporter } from "../diagnostics/diagnostic.js";
import { documentFor } from "../document/sections/model.js";
import { toTerminal } from "../document/writers/terminal.js";
import type { Overrides } from "../model/load.js";
import { fileSpan } from "../model/model.js";
import { readSource } from "../node/files.js";
import { openSpec, withOverrides } from "./spec.js";
import { print, printJson, show } from "./streams.js";

export function define(command: Command): void {
  withOverrides(
    command
      .description("check what a paper claims about a model")
      .argument("<spec>")
      .argument("[claims...]"),
  )
    .option("--json", "print JSON")
    .action((path: string, files: string[], flags: Overrides & { json?: boolean }) => {
      const model = openSpec(path, flags);
      const reporter = new Reporter();
      const claims = readClaims(model, files.map(readSource), reporter);
      show(reporter.diagnostics);
      if (claims.length === 0)
        fail(
          "usage",
          fileSpan(model),
          "there is no claim to audit",
          "Add a line such as `claim R0 = beta/gamma`, or name a file of claims.",
        );
      const findings = auditClaims(model, claims);
      const document = documentFor(model);
      describeAudit(document, findings);
      if (flags.json) printJson(auditJson(model, findings));
      else print(toTerminal(document));
      process.exitCode = findings.every(({ verdict }) => verdict === "holds") ? 0 : 1;
    });
}
