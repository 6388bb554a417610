import type { Command } from "commander";
import { readClaims } from "../audit/claims.js";
import { type Diagnostic, isError, Reporter } from "../diagnostics/diagnostic.js";
import { derivationProblems } from "../instance/findings.js";
import type { Overrides } from "../model/load.js";
import { loadSpec } from "../node/read-spec.js";
import { withOverrides } from "./spec.js";
import { print, printJson, show } from "./streams.js";

function diagnosticsOf(path: string, overrides: Overrides): Diagnostic[] {
  const reporter = new Reporter();
  reporter.attempt(() => {
    const { model, warnings } = loadSpec(path, overrides);
    reporter.add(warnings);
    reporter.attempt(() => readClaims(model, [], reporter));
    reporter.add(derivationProblems(model));
  });
  return reporter.diagnostics;
}

const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? "" : "s"}`;

export function define(command: Command): void {
  withOverrides(command.description("report every error and warning").argument("<spec...>"))
    .option("--json", "print the diagnostics as JSON")
    .action((paths: string[], flags: Overrides & { json?: boolean }) => {
      const diagnostics = paths.flatMap((path) => diagnosticsOf(path, flags));
      const errors = diagnostics.filter(isError).length;
      show(diagnostics);
      if (flags.json) printJson({ diagnostics });
      else
        print(
          `${counted(paths.length, "spec")}: ${counted(errors, "error")}, ${counted(diagnostics.length - errors, "warning")}\n`,
        );
      process.exitCode = errors ? 2 : 0;
    });
}
