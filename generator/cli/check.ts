import type { Command } from "commander";
import { check } from "../api/check.js";
import { type Diagnostic, isError, Reporter } from "../diagnostics/diagnostic.js";
import { counted } from "../document/document.js";
import { Instance } from "../instance/instance.js";
import type { Overrides } from "../model/load.js";
import { tableNotes } from "../model/tables.js";
import { loadSpec } from "../node/read-spec.js";
import { withOverrides } from "./spec.js";
import { note, print, printJson, show } from "./streams.js";

function diagnosticsOf(path: string, overrides: Overrides): Diagnostic[] {
  const reporter = new Reporter();
  reporter.attempt(() => {
    const { model, warnings } = loadSpec(path, overrides);
    reporter.add(warnings);
    tableNotes(model).forEach(note);
    reporter.add(check(new Instance(model)));
  });
  return reporter.diagnostics;
}

export function define(command: Command): void {
  withOverrides(command.description("report every error and warning").argument("<spec...>"))
    .option("--json", "print the diagnostics as JSON")
    .action((paths: string[], flags: Overrides & { json?: boolean }) => {
      const diagnostics = paths.flatMap((path) => diagnosticsOf(path, flags));
      const errors = diagnostics.filter(isError).length;
      show(diagnostics);
      const warnings = diagnostics.length - errors;
      const found = `${counted(errors, "error")}, ${counted(warnings, "warning")}`;
      if (flags.json) printJson({ diagnostics });
      else print(`${counted(paths.length, "spec")}: ${found}\n`);
      process.exitCode = errors ? 2 : 0;
    });
}
