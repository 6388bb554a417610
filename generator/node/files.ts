import { closeSync, existsSync, openSync, readFileSync, readSync, statSync } from "node:fs";
import { fail } from "../diagnostics/diagnostic.js";
import { Source, type Span } from "../diagnostics/source.js";
import { MARK } from "../formats/mark.js";
import { MAX_SPEC_BYTES } from "../syntax/parse.js";
import { sourceOf } from "../syntax/source-of.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of the path is a file",
  EEXIST: "a file is in the way",
  EACCES: "permission is denied",
  ELOOP: "its links form a circle",
  ENOSPC: "the disk is full",
};

/** Does something with a file, and reports in plain words why it failed. */
export function withFile<T>(verb: string, path: string, action: () => T, span?: Span): T {
  try {
    return action();
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (!code || !(syscall ?? code.startsWith("ERR_"))) throw error;
    return fail("file", span, `cannot ${verb} ${path}: ${CAUSES[code] ?? code}`);
  }
}

/** Accepts Windows separators anywhere, unless a file really has them in its name. */
export const nativePath = (path: string): string =>
  path.includes("\\") && !existsSync(path) ? path.replaceAll("\\", "/") : path;

/** Up to `limit` bytes from the start of a file, which may be a pipe without an end. */
export function readStart(path: string, limit: number): Buffer {
  if (statSync(path).isFile() && statSync(path).size <= limit) return readFileSync(path);
  const file = openSync(path, "r");
  const buffer = Buffer.allocUnsafe(limit);
  try {
    let length = 0;
    for (
      let read;
      length < limit && (read = readSync(file, buffer, length, limit - length, null)) > 0;
    )
      length += read;
    return buffer.subarray(0, length);
  } finally {
    closeSync(file);
  }
}

export const readSource = (path: string): Source =>
  sourceOf(
    path,
    withFile("read", path, () => readStart(nativePath(path), MAX_SPEC_BYTES + 1)),
  );

export const isMarked = (path: string): boolean =>
  statSync(path).isFile() &&
  new RegExp(`^(?:<[!?][^\\n]*\\n)?(?://|%|<!--) ${MARK}`).test(readStart(path, 400).toString());
