import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { fail } from "../diagnostics/diagnostic.js";
import type { Files } from "../host/host.js";
import { isMarked, withFile } from "./files.js";
import { temporaryBeside } from "./output-file.js";

/** What it takes to bring a module's folder up to date. */
export interface Update {
  readonly folder: string;
  readonly writes: ReadonlyMap<string, string>;
  readonly removals: readonly string[];
}

const isLink = (path: string): boolean =>
  !!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();

/** A module's folder and those of its runtime, innermost first. */
function foldersOf(folder: string): string[] {
  const isFolder = (path: string): boolean =>
    !!fs.lstatSync(path, { throwIfNoEntry: false })?.isDirectory();
  const runtime = join(folder, "runtime");
  const parts = isFolder(runtime) ? fs.readdirSync(runtime).map((name) => join(runtime, name)) : [];
  return [...parts, runtime, folder].filter(isFolder);
}

function generatedIn(folder: string): string[] {
  const paths = foldersOf(folder).flatMap((path) =>
    fs.readdirSync(path).map((name) => join(path, name)),
  );
  // Compiled copies carry the mark too, but they are the user's build output.
  return paths.filter(
    (path) => /(?<!\.d)\.ts$|FORMULAS\.md$/.test(path) && !isLink(path) && isMarked(path),
  );
}

export function planUpdate(folder: string, files: Files): Update {
  return withFile("write", folder, () => {
    const link = [
      folder,
      join(folder, "runtime"),
      ...[...files.keys()].map((name) => dirname(join(folder, name))),
    ].find(isLink);
    if (link && files.size > 0)
      fail(
        "not-generated",
        undefined,
        `${link} is a link, which could lead out of the output folder`,
      );
    const ours = new Set(isLink(folder) ? [] : generatedIn(folder));
    const wanted = new Map([...files].map(([name, text]) => [join(folder, name), text]));
    const foreign = [...wanted.keys()].find(
      (path) => !ours.has(path) && (isLink(path) || fs.existsSync(path)),
    );
    if (foreign)
      fail("not-generated", undefined, `${foreign} exists, and Kermack did not generate it`);
    const isCurrent = ([path, text]: [string, string]): boolean =>
      ours.has(path) && fs.readFileSync(path, "utf8").replaceAll("\r\n", "\n") === text;
    return {
      folder,
      writes: new Map([...wanted].filter((file) => !isCurrent(file))),
      removals: [...ours].filter((path) => !wanted.has(path)),
    };
  });
}

export const isNeeded = ({ writes, removals }: Update): boolean =>
  writes.size + removals.length > 0;

/** Nothing is replaced until every new file has been written in full. */
export function applyUpdates(updates: readonly Update[]): void {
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
  for (const { folder, removals } of updates) {
    for (const path of removals) withFile("remove", path, () => fs.rmSync(path));
    const emptied = removals.length ? foldersOf(folder) : [];
    for (const path of emptied)
      if (fs.existsSync(path) && fs.readdirSync(path).length === 0) fs.rmdirSync(path);
  }
}
