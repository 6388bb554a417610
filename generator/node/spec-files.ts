import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { fail } from "../diagnostics/diagnostic.js";
import { stemOf } from "../diagnostics/source.js";
import { nativePath, withFile } from "./files.js";

export interface SpecFile {
  readonly path: string;
  /** Where its module goes. */
  readonly folder: string;
}

function specsIn(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).filter(
    ({ name }) => !name.startsWith(".") && name !== "node_modules",
  );
  return entries
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return specsIn(path);
      return /\.epi$/i.test(entry.name) ? [path] : [];
    });
}

/** The specs among some files and folders. */
export function findSpecs(paths: readonly string[], out: string, mayBeEmpty = false): SpecFile[] {
  const found = paths
    .map(nativePath)
    .flatMap((path) =>
      withFile("read", path, () => (statSync(path).isDirectory() ? specsIn(path) : [path])),
    );
  if (found.length === 0 && !mayBeEmpty)
    fail(
      "file",
      undefined,
      `there is no .epi file in ${paths.join(", ")}`,
      "Name a spec, or a folder that holds some.",
    );
  const byStem = new Map<string, string>();
  for (const path of new Map(found.map((one) => [resolve(one), one])).values()) {
    // Some file systems ignore case.
    const stem = stemOf(path).normalize().toLowerCase();
    if (/^\.*$/.test(stem))
      fail("file", undefined, `${path} has no name for its module`, "Rename it, as in sir.epi.");
    if (byStem.has(stem))
      fail(
        "duplicate",
        undefined,
        `${byStem.get(stem)} and ${path} have the same stem, so their modules would share a folder`,
        "Rename one of them.",
      );
    byStem.set(stem, path);
  }
  return [...byStem.values()].map((path) => ({ path, folder: join(out, stemOf(path)) }));
}
