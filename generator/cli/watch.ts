import { statSync } from "node:fs";
import { basename, dirname, resolve, sep } from "node:path";
import { watch } from "chokidar";
import { diagnostic } from "../diagnostics/diagnostic.js";
import type { Overrides } from "../model/load.js";
import { nativePath, withFile } from "../node/files.js";
import { ModuleWatcher } from "../node/module-watcher.js";
import { OutputFolder } from "../node/output-folder.js";
import { note, print, show } from "./streams.js";

/** Editors save in several steps, so an update waits for this many quiet milliseconds. */
const QUIET = 80;

export function watchSpecs(
  paths: readonly string[],
  out: OutputFolder,
  overrides: Overrides,
): void {
  const modules = new ModuleWatcher(paths, out, overrides);
  const named = paths.map((path) => resolve(nativePath(path)));
  const trees = named.filter((path, at) =>
    withFile("read", paths[at]!, () => statSync(path)).isDirectory(),
  );
  const isInTree = (path: string): boolean =>
    trees.some((tree) => (path + sep).startsWith(tree + sep)) &&
    !/^(?:\.|node_modules$)/.test(basename(path));
  // Single files are watched through their folders, to see one that is replaced or made later too.
  const folders = new Set([
    ...trees,
    ...named.filter((path) => !trees.includes(path)).map(dirname),
  ]);
  const watcher = watch([...folders], {
    ignoreInitial: true,
    ignored: (path, stats) =>
      !!stats?.isDirectory() && !folders.has(resolve(path)) && !isInTree(resolve(path)),
  });
  let timer: NodeJS.Timeout | undefined;
  const update = (): void => {
    try {
      const { done, diagnostics } = modules.update();
      show(diagnostics);
      for (const line of done) print(`${line}\n`);
    } catch (error) {
      show([diagnostic("internal", undefined, String(error))]);
    }
    for (const folder of modules.inputs.map(dirname)) {
      if (!folders.has(folder)) watcher.add(folder);
      folders.add(folder);
    }
  };
  watcher.on("all", () => {
    clearTimeout(timer);
    timer = setTimeout(update, QUIET);
  });
  watcher.on("error", (error) =>
    show([diagnostic("file", undefined, `cannot watch: ${String(error)}`)]),
  );
  watcher.once("ready", () => {
    update();
    note(`watching ${paths.join(", ")}`);
  });
}
