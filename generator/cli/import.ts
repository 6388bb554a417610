import type { Command } from "commander";
import { fail } from "../diagnostics/diagnostic.js";
import { isManuscript } from "../manuscript/load.js";
import { nativePath, readStart, withFile } from "../node/files.js";
import { type Replacing, writeOutput } from "../node/output-file.js";
import { type Imported, importSbml } from "../sbml/import.js";
import { MAX_XML_BYTES } from "../sbml/xml.js";
import { collect, withForce } from "./spec.js";
import { print, show } from "./streams.js";

interface Flags extends Replacing {
  readonly out: string;
  readonly infected?: string[];
  readonly system?: string;
}

async function importFile(path: string, flags: Flags): Promise<Imported> {
  if (isManuscript(path))
    return (await import("../node/import-manuscript.js")).importManuscriptFile(path, flags);
  if (flags.system !== undefined)
    fail("usage", undefined, "--system is for manuscripts", "Leave it out.");
  const xml = withFile("read", path, () => readStart(nativePath(path), MAX_XML_BYTES + 1));
  return importSbml(xml, {
    name: path,
    infected: flags.infected?.join().match(/[^\s,;]+/g) ?? undefined,
  });
}

export function define(command: Command): void {
  withForce(command);
  command
    .description("write the model of a LaTeX manuscript or an SBML file as a spec")
    .argument("<file>", "a .tex or SBML file")
    .requiredOption("--out <spec>", "the spec to write")
    .option("--infected <a,b>", "the infected states, for R0", collect)
    .option("--system <n>", "the number or label of one of a manuscript's systems")
    .action(async (path: string, flags: Flags) => {
      const { spec, diagnostics } = await importFile(path, flags);
      show(diagnostics);
      writeOutput(flags.out, [spec], flags);
      print(`wrote ${flags.out}\n`);
    });
}
