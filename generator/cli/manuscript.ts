import type { Command } from "commander";
import { fail } from "../diagnostics/diagnostic.js";
import { Instance } from "../instance/instance.js";
import { isManuscript, loadImported } from "../manuscript/load.js";
import type { Overrides } from "../model/load.js";
import { collect, openInstance } from "./spec.js";
import { show } from "./streams.js";

export interface ManuscriptFlags {
  readonly system?: string;
  readonly infected?: string[];
}

export const withManuscriptFlags = (command: Command): Command =>
  command
    .option("--system <n>", "the number or label of one of a manuscript's systems")
    .option("--infected <a,b>", "the infected states of a manuscript's model", collect);

/** Reads a spec, or imports a manuscript on the way, and shows the warnings. */
export async function openSpecOrManuscript(
  path: string,
  flags: Overrides & ManuscriptFlags,
): Promise<Instance> {
  if (isManuscript(path)) {
    const { importManuscriptFile } = await import("../node/import-manuscript.js");
    const { model, warnings } = loadImported(path, importManuscriptFile(path, flags), flags);
    show(warnings);
    return new Instance(model);
  }
  if (flags.system !== undefined || flags.infected) {
    const message = `--system and --infected are for a manuscript, and ${path} is no .tex file`;
    fail("usage", undefined, message, "Leave them out. A spec has an `infected` statement.");
  }
  return openInstance(path, flags);
}
