import type { Command } from "commander";
import { check } from "../api/check.js";
import { type Diagnostic, isError, Reporter } from "../diagnostics/diagnostic.js";
import { counted } from "../diagnostics/words.js";
import { Instance } from "../instance/instance.js";
import type { Overrides } from "../model/load.js";
import { tableNotes } from "../model/tables.js";
import { loadSpec } from "../node/read-spec.js";
import { withOverrides } from "./spec.js";
import { print, printJson, show } from "./streams.js";

interface Checked {
  readonly diagnostics: readonly Diagnostic[];
  /** How each table was read. */
  readonly tables: readonly string[];
}

function checked(path: string, overrides: Overrides): Checked {
  let tables: string[] = [];
  const reporter = new Reporter();
  reporter.attempt(() => {
    const { model, warnings } = loadSpec(path, overrides);
    reporter.add(warnings);
    tables = tableNotes(model);
    reporter.add(check(new Instance(model)));
  });
  return { diagnostics: reporter.diagnostics, tables };
}

export function define(command: Command): void {
  withOverrides(command.description("report every error and warning").argument("<spec...>"))
    .option("--json", "print the diagnostics as JSON")
    .action((paths: string[], flags: Overrides & { json?: boolean }) => {
      const specs = paths.map((path) => checked(path, flags));
      const diagnostics = specs.flatMap((spec) => spec.diagnostics);
      const tables = specs.flatMap((spec) => spec.tables);
      const errors = diagnostics.filter(isError).length;
      show(diagnostics);
      const warnings = diagnostics.length - errors;
      const found = `${counted(errors, "error")}, ${counted(warnings, "warning")}`;
      if (flags.json) printJson({ diagnostics, ...(tables.length > 0 && { tables }) });
      else print([...tables, `${counted(paths.length, "spec")}: ${found}\n`].join("\n"));
      process.exitCode = errors ? 2 : 0;
    });
}
