import { createHash, type Hash } from "node:crypto";
import * as fs from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { fail } from "../diagnostics/diagnostic.js";
import { isMarked, nativePath, withFile } from "./files.js";

/**
 * A CSV file or a spec cannot carry a mark, so the digest of what was written to a path is kept in
 * the user's cache.
 */
function receiptFor(path: string): string {
  const cache = process.env["XDG_CACHE_HOME"] || join(homedir(), ".cache");
  return join(
    cache,
    "kermack",
    "written",
    createHash("sha256").update(resolve(path)).digest("hex"),
  );
}

function digestOf(path: string): string {
  const hash = createHash("sha256");
  const file = fs.openSync(path, "r");
  const buffer = Buffer.allocUnsafe(1 << 20);
  for (let read; (read = fs.readSync(file, buffer)) > 0;) hash.update(buffer.subarray(0, read));
  fs.closeSync(file);
  return hash.digest("hex");
}

export const isStream = (path: string): boolean =>
  fs.existsSync(path) && !fs.statSync(path).isFile() && !fs.statSync(path).isDirectory();

/** Fails unless the path is free, or holds what Kermack wrote there. */
export function checkReplaceable(given: string): void {
  const path = nativePath(given);
  withFile("write", path, () => {
    if (!fs.existsSync(path) || isStream(path) || isMarked(path)) return;
    if (fs.statSync(path).isFile() && fs.statSync(path).size === 0) return;
    const receipt = receiptFor(path);
    if (
      fs.existsSync(receipt) &&
      fs.statSync(path).isFile() &&
      fs.readFileSync(receipt, "utf8") === digestOf(path)
    )
      return;
    fail("not-generated", undefined, `${path} exists, and is not as Kermack wrote it`);
  });
}

export const temporaryBeside = (path: string): string =>
  join(dirname(path), `.${basename(path)}.${process.pid}.tmp`);

/** A file that appears whole when it is finished, or not at all. */
export class OutputFile {
  private readonly path: string;
  private readonly temporary: string;
  private readonly file: number;
  private readonly hash: Hash = createHash("sha256");

  constructor(given: string) {
    checkReplaceable(given);
    const path = (this.path = nativePath(given));
    this.temporary = isStream(path) ? path : temporaryBeside(path);
    this.file = withFile("write", path, () => {
      fs.mkdirSync(dirname(path), { recursive: true });
      return fs.openSync(this.temporary, "w");
    });
  }

  write(content: string | Uint8Array): void {
    this.hash.update(content);
    withFile("write", this.path, () => fs.writeFileSync(this.file, content));
  }

  discard(): void {
    fs.closeSync(this.file);
    if (this.temporary !== this.path) fs.rmSync(this.temporary, { force: true });
  }

  finish(): void {
    fs.closeSync(this.file);
    if (this.temporary === this.path) return;
    withFile("write", this.path, () => fs.renameSync(this.temporary, this.path));
    try {
      fs.mkdirSync(dirname(receiptFor(this.path)), { recursive: true });
      fs.writeFileSync(receiptFor(this.path), this.hash.digest("hex"));
    } catch {
      // Without a receipt the file is only kept safer.
    }
  }
}

export function writeOutput(path: string, pieces: Iterable<string | Uint8Array>): void {
  const file = new OutputFile(path);
  try {
    for (const piece of pieces) file.write(piece);
  } catch (error) {
    file.discard();
    throw error;
  }
  file.finish();
}
