import type { Command } from "commander";
import { audit } from "../api/audit.js";
import { fail } from "../diagnostics/diagnostic.js";
import { isManuscript } from "../manuscript/load.js";
import type { Overrides } from "../model/load.js";
import { fileSpan } from "../model/model.js";
import { readSource } from "../node/files.js";
import { type ManuscriptFlags, openSpecOrManuscript, withManuscriptFlags } from "./manuscript.js";
import { printOutcome } from "./print-outcome.js";
import { withOverrides } from "./spec.js";

export function define(command: Command): void {
  withManuscriptFlags(command);
  withOverrides(
    command
      .description("check what a paper claims about a model")
      .argument("<spec>", "a spec, or a manuscript in LaTeX")
      .argument("[claims...]"),
  )
    .option("--json", "print JSON")
    .action(
      async (
        path: string,
        files: string[],
        flags: Overrides & ManuscriptFlags & { json?: boolean },
      ) => {
        const instance = await openSpecOrManuscript(path, flags);
        const outcome = audit(instance, files.map(readSource));
        if (outcome.verdicts.length === 0 && isManuscript(path)) {
          const message = "the model was read, but no R0, equilibrium or other claim about it";
          const help =
            "Name a file with a line such as `claim R0 = beta/gamma`, or pick another --system. " +
            "`kermack report` derives them all.";
          fail("usage", fileSpan(instance.model), message, help);
        }
        if (outcome.verdicts.length === 0) {
          const help = "Add a line such as `claim R0 = beta/gamma`, or name a file of claims.";
          fail("usage", fileSpan(instance.model), "there is no claim to audit", help);
        }
        printOutcome(outcome, flags.json);
        process.exitCode = outcome.verdicts.every((verdict) => verdict === "holds") ? 0 : 1;
      },
    );
}
