import type { Command } from "commander";
import { toSbml } from "../api/export.js";
import type { Overrides } from "../model/load.js";
import { type Replacing, writeOutput } from "../node/output-file.js";
import { openInstance, withForce, withOverrides } from "./spec.js";
import { print, show } from "./streams.js";

export function define(command: Command): void {
  withForce(command);
  withOverrides(command.description("write a spec as SBML Level 3 Version 2").argument("<spec>"))
    .requiredOption("--out <file.xml>", "the file to write")
    .action((path: string, flags: Overrides & Replacing & { out: string }) => {
      const { xml, diagnostics } = toSbml(openInstance(path, flags));
      show(diagnostics);
      writeOutput(flags.out, [xml], flags);
      print(`wrote ${flags.out}\n`);
    });
}
