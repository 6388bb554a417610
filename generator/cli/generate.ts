import { type Command, Option } from "commander";
import { generateModule } from "../api/generate.js";
import { diagnostic, Reporter } from "../diagnostics/diagnostic.js";
import type { Overrides } from "../model/load.js";
import { nativePath } from "../node/files.js";
import { applyUpdates, isNeeded, outcomeOf } from "../node/module-folder.js";
import { OutputFolder } from "../node/output-folder.js";
import { findSpecs } from "../node/spec-files.js";
import { openSpec, withOverrides } from "./spec.js";
import { print, show } from "./streams.js";

type Flags = Overrides & {
  readonly out: string;
  readonly check?: boolean;
  readonly watch?: boolean;
  readonly sharedRuntime?: boolean;
};

export function define(command: Command): void {
  withOverrides(
    command
      .description("write a type-checked module for each spec")
      .argument("[spec or folder...]", "default: specs"),
  )
    .option("--out <dir>", "where the modules go", "generated")
    .option(
      "--shared-runtime",
      "write one runtime for all modules (default: if the folder has one)",
    )
    .option("--no-shared-runtime", "give each module a runtime of its own")
    .option("--check", "write nothing, and fail if the output is stale")
    .addOption(
      new Option("--watch", "keep running, and regenerate what changes").conflicts("check"),
    )
    .action(generate);
}

async function generate(given: string[], flags: Flags): Promise<void> {
  const paths = given.length ? given : ["specs"];
  const out = new OutputFolder(nativePath(flags.out), flags.sharedRuntime);
  if (flags.watch) return (await import("./watch.js")).watchSpecs(paths, out, flags);

  const specs = findSpecs(paths, out.path);
  const runtime = out.planRuntime(specs);
  const reporter = new Reporter();
  const modules = reporter.each(specs, (spec) => {
    const { files, warnings } = generateModule(openSpec(spec.path, flags));
    show(warnings);
    return out.planModule(spec, files);
  });
  reporter.throwIfErrors();
  const cleanUp = out.planCleanUp(specs);

  const needed = [...runtime, ...modules, ...cleanUp].filter(isNeeded);
  if (flags.check && needed.length > 0) {
    show(needed.map(({ folder }) => diagnostic("stale", undefined, `${folder} is out of date`)));
    process.exitCode = 1;
    return;
  }
  applyUpdates(needed);
  for (const update of [...runtime, ...modules]) print(`${outcomeOf(update)}\n`);
  for (const { folder } of cleanUp) print(`removed ${folder}\n`);
}
