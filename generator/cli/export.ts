import type { Command } from "commander";
import type { Overrides } from "../model/load.js";
import { writeOutput } from "../node/output-file.js";
import { exportSbml } from "../sbml/export.js";
import { openSpec, withOverrides } from "./spec.js";
import { print, show } from "./streams.js";

export function define(command: Command): void {
  withOverrides(command.description("write a spec as SBML Level 3 Version 2").argument("<spec>"))
    .requiredOption("--out <file.xml>", "the file to write")
    .action((path: string, flags: Overrides & { out: string }) => {
      const { xml, diagnostics } = exportSbml(openSpec(path, flags));
      show(diagnostics);
      writeOutput(flags.out, [xml]);
      print(`wrote ${flags.out}\n`);
    });
}
