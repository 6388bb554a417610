import type { Command } from "commander";
import { nativePath, readStart, withFile } from "../node/files.js";
import { type Replacing, writeOutput } from "../node/output-file.js";
import { importSbml } from "../sbml/import.js";
import { MAX_XML_BYTES } from "../sbml/xml.js";
import { collect, withForce } from "./spec.js";
import { print, show } from "./streams.js";

export function define(command: Command): void {
  withForce(command);
  command
    .description("write an SBML model as a spec")
    .argument("<file.xml>")
    .requiredOption("--out <spec>", "the spec to write")
    .option("--infected <a,b>", "the infected species, for R0", collect)
    .action((path: string, flags: Replacing & { out: string; infected?: string[] }) => {
      const xml = withFile("read", path, () => readStart(nativePath(path), MAX_XML_BYTES + 1));
      const { spec, diagnostics } = importSbml(xml, {
        name: path,
        infected: flags.infected?.join().match(/[^\s,;]+/g) ?? undefined,
      });
      show(diagnostics);
      writeOutput(flags.out, [spec], flags);
      print(`wrote ${flags.out}\n`);
    });
}
