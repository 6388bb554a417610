import * as fs from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { listed } from "../../runtime/core/suggest.js";
import { fail } from "../diagnostics/diagnostic.js";
import type { Files } from "../host/host.js";
import { isMarked, withFile } from "./files.js";
import { temporaryBeside } from "./output-file.js";

/** What it takes to bring a module, or a shared runtime, up to date. */
export interface Update {
  readonly folder: string;
  /** Those of it that go once the removals have emptied them, innermost first. */
  readonly folders: readonly string[];
  readonly writes: ReadonlyMap<string, string>;
  readonly removals: readonly string[];
  /** Modules that are not being generated, and that were made for the files it would replace. */
  readonly atRisk?: readonly string[];
}

const isLink = (path: string): boolean =>
  !!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();

const isFolder = (path: string): boolean =>
  !!fs.lstatSync(path, { throwIfNoEntry: false })?.isDirectory();

export const pathsIn = (folder: string): string[] =>
  fs.readdirSync(folder).map((name) => join(folder, name));

/** A runtime's folder and its parts, innermost first. Links are not followed. */
export const runtimeFolders = (runtime: string): string[] =>
  isFolder(runtime) ? [...pathsIn(runtime).filter(isFolder), runtime] : [];

const moduleFolders = (folder: string): string[] =>
  isFolder(folder) ? [...runtimeFolders(join(folder, "runtime")), folder] : [];

export function generatedIn(folders: readonly string[]): string[] {
  // Compiled copies carry the mark too, but they are the user's build output.
  const isSource = (path: string): boolean => /(?<!\.d)\.ts$|FORMULAS\.md$/.test(path);
  return folders
    .flatMap(pathsIn)
    .filter((path) => isSource(path) && !isLink(path) && isMarked(path));
}

/** Fails if a file would be written through a link, or over one that is not ours. */
function checkWritable(folder: string, paths: readonly string[], ours: ReadonlySet<string>): void {
  for (const path of paths) {
    const link = [folder, ...foldersBetween(folder, path)].find(isLink);
    if (link)
      fail(
        "not-generated",
        undefined,
        `${link} is a link, which could lead out of the output folder`,
      );
    if (!ours.has(path) && (isLink(path) || fs.existsSync(path)))
      fail("not-generated", undefined, `${path} exists, and Kermack did not generate it`);
  }
}

function foldersBetween(folder: string, path: string): string[] {
  const steps = relative(folder, path).split(sep).slice(0, -1);
  return steps.map((_, depth) => join(folder, ...steps.slice(0, depth + 1)));
}

/** Plans for a folder to hold these files, and no other generated ones in `foldersOf` it. */
export function planUpdate(folder: string, files: Files, foldersOf = moduleFolders): Update {
  return withFile("write", folder, () => {
    const folders = foldersOf(folder);
    const ours = new Set(generatedIn(folders));
    const wanted = new Map([...files].map(([name, text]) => [join(folder, name), text]));
    checkWritable(folder, [...wanted.keys()], ours);
    const isCurrent = ([path, text]: [string, string]): boolean =>
      ours.has(path) && fs.readFileSync(path, "utf8").replaceAll("\r\n", "\n") === text;
    return {
      folder,
      folders,
      writes: new Map([...wanted].filter((file) => !isCurrent(file))),
      removals: [...ours].filter((path) => !wanted.has(path)),
    };
  });
}

export const isNeeded = ({ writes, removals }: Update): boolean =>
  writes.size + removals.length > 0;

function checkHarmless({ folder, atRisk = [] }: Update): void {
  if (atRisk.length === 0) return;
  const message = `${folder} has to be replaced, which could break ${listed(atRisk)}`;
  fail("usage", undefined, message, "Name the specs of those modules too, or delete the modules.");
}

/** What a command says that it did. */
export const outcomeOf = (update: Update): string =>
  `${isNeeded(update) ? "generated" : "up to date"} ${update.folder}`;

/** Nothing is replaced until every new file has been written in full. */
export function applyUpdates(updates: readonly Update[]): void {
  updates.forEach(checkHarmless);
  const writes = updates.flatMap((update) => [...update.writes]);
  const started: string[] = [];
  try {
    for (const [path, text] of writes) {
      withFile("write", path, () => {
        fs.mkdirSync(dirname(path), { recursive: true });
        started.push(temporaryBeside(path));
        fs.writeFileSync(temporaryBeside(path), text);
      });
    }
    for (const [path] of writes)
      withFile("write", path, () => fs.renameSync(temporaryBeside(path), path));
  } finally {
    for (const path of started) fs.rmSync(path, { force: true });
  }
  for (const { folders, removals } of updates) {
    for (const path of removals) withFile("remove", path, () => fs.rmSync(path));
    const emptied = removals.length ? folders : [];
    for (const path of emptied)
      if (fs.existsSync(path) && fs.readdirSync(path).length === 0) fs.rmdirSync(path);
  }
}
