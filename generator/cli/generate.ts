import { type Command, Option } from "commander";
import { generateModule } from "../api/generate.js";
import { diagnostic, Reporter } from "../diagnostics/diagnostic.js";
import type { Overrides } from "../model/load.js";
import { nativePath } from "../node/files.js";
import { applyUpdates, isNeeded, planUpdate } from "../node/module-folder.js";
import { findSpecs } from "../node/spec-files.js";
import { openSpec, withOverrides } from "./spec.js";
import { print, show } from "./streams.js";

type Flags = Overrides & {
  readonly out: string;
  readonly check?: boolean;
  readonly watch?: boolean;
};

export function define(command: Command): void {
  withOverrides(
    command
      .description("write a type-checked module for each spec")
      .argument("[spec or folder...]", "default: specs"),
  )
    .option("--out <dir>", "where the modules go", "generated")
    .option("--check", "write nothing, and fail if the output is stale")
    .addOption(
      new Option("--watch", "keep running, and regenerate what changes").conflicts("check"),
    )
    .action(async (given: string[], flags: Flags) => {
      const paths = given.length ? given : ["specs"];
      if (flags.watch)
        return (await import("./watch.js")).watchSpecs(paths, nativePath(flags.out), flags);
      const reporter = new Reporter();
      const updates = reporter.each(findSpecs(paths, nativePath(flags.out)), ({ path, folder }) => {
        const { files, warnings } = generateModule(openSpec(path, flags));
        show(warnings);
        return planUpdate(folder, files);
      });
      reporter.endStage();
      const needed = updates.filter(isNeeded);
      if (flags.check && needed.length > 0) {
        show(
          needed.map(({ folder }) => diagnostic("stale", undefined, `${folder} is out of date`)),
        );
        process.exitCode = 1;
        return;
      }
      applyUpdates(needed);
      for (const update of updates)
        print(`${isNeeded(update) ? "generated" : "up to date"} ${update.folder}\n`);
    });
}
