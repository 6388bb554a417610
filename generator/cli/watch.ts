import { existsSync, statSync } from "node:fs";
import { basename, dirname, resolve, sep } from "node:path";
import { type FSWatcher, watch } from "chokidar";
import { diagnostic } from "../diagnostics/diagnostic.js";
import type { Overrides } from "../model/load.js";
import { nativePath, withFile } from "../node/files.js";
import { ModuleWatcher } from "../node/module-watcher.js";
import { OutputFolder } from "../node/output-folder.js";
import { note, print, show } from "./streams.js";

/** Editors save in several steps, so an update waits for this many quiet milliseconds. */
const QUIET = 80;
/** A watch ends with its folder, so the folders themselves are looked at this often. */
const FOLDER_POLL = 300;

/** What tells a folder from one that takes its place. Undefined if there is none. */
function identityOf(folder: string): string | undefined {
  try {
    const { ino, birthtimeMs, ctimeMs } = statSync(folder);
    // Where a file system keeps no time of birth, the time of the last change stands in for it.
    return `${ino} ${birthtimeMs || ctimeMs}`;
  } catch {
    return undefined;
  }
}

/** Calls back when one of some folders goes, comes or is replaced. */
function pollFolders(folders: ReadonlySet<string>, onChange: () => void): void {
  const known = new Map([...folders].map((folder) => [folder, identityOf(folder)]));
  setInterval(() => {
    let hasChanged = false;
    for (const folder of folders) {
      const identity = identityOf(folder);
      const differs = known.has(folder) && known.get(folder) !== identity;
      if (differs && !identity)
        show([diagnostic("missing-folder", undefined, `${folder} has gone; waiting for it`)]);
      hasChanged ||= differs;
      known.set(folder, identity);
    }
    if (hasChanged) onChange();
  }, FOLDER_POLL);
}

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
  const updateSoon = (): void => {
    clearTimeout(timer);
    timer = setTimeout(update, QUIET);
  };
  const start = (): FSWatcher =>
    watch([...folders].filter(existsSync), {
      ignoreInitial: true,
      ignored: (path, stats) =>
        !!stats?.isDirectory() && !folders.has(resolve(path)) && !isInTree(resolve(path)),
    })
      .on("all", updateSoon)
      .on("error", (error) =>
        show([diagnostic("file", undefined, `cannot watch: ${String(error)}`)]),
      );
  let watcher = start().once("ready", () => {
    update();
    note(`watching ${paths.join(", ")}`);
  });
  pollFolders(folders, () => {
    void watcher.close();
    watcher = start().once("ready", updateSoon);
    updateSoon();
  });
}
