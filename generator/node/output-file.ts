import { createHash, type Hash } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { fail } from "../diagnostics/diagnostic.js";
import { nativePath, readStart, withFile } from "./files.js";
import { digestOfFile, isAsWritten, keepReceipt } from "./ownership.js";

/** A link in one of these stands for an open file, such as the standard output. */
const DESCRIPTORS = /^\/(?:dev|proc\/\d+)\/fd\//;
const PERMISSIONS = 0o777;

export interface Replacing {
  /** Replaces a file even if it is not as Kermack wrote it. */
  readonly force?: boolean | undefined;
}

const statOf = (path: string): fs.Stats | undefined => fs.statSync(path, { throwIfNoEntry: false });

/** Where a path leads through links. The file there need not exist. */
function targetOf(path: string): string {
  // This throws if the links form a circle.
  statOf(path);
  while (fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) {
    const link = join(fs.realpathSync(dirname(path)), basename(path));
    if (DESCRIPTORS.test(link)) return link;
    path = resolve(dirname(link), fs.readlinkSync(link));
  }
  return path;
}

export function isStream(path: string): boolean {
  if (!fs.existsSync(path)) return false;
  const stats = fs.statSync(path);
  return (!stats.isFile() && !stats.isDirectory()) || DESCRIPTORS.test(targetOf(path));
}

function isExpendable(path: string, { force }: Replacing): boolean {
  const stats = statOf(path);
  if (!stats || isStream(path)) return true;
  if (stats.isDirectory())
    fail("file", undefined, `cannot write ${path}: it is a folder`, "Name a file.");
  return !!force || stats.size === 0 || isAsWritten(path);
}

function refuse(path: string): never {
  const help = "Add --force to replace it, or choose another place.";
  fail("not-generated", undefined, `${path} exists, and is not as Kermack wrote it`, help);
}

/**
 * Fails, before the work is done, if its result could not be written. A file that begins with
 * `start`, as the result will, may turn out equal to it, and so passes for now.
 */
export function checkReplaceable(given: string, replacing: Replacing, start?: string): void {
  const path = nativePath(given);
  withFile("write", path, () => {
    if (isExpendable(path, replacing)) return;
    const expected = start === undefined ? undefined : Buffer.from(start);
    if (!expected?.equals(readStart(path, expected.length))) refuse(path);
  });
}

export const temporaryBeside = (path: string): string =>
  join(dirname(path), `.${basename(path)}.${process.pid}.tmp`);

/** Only root may give a file away, so for others the owner is kept where that is allowed. */
function inheritAccess(file: number, { mode, uid, gid }: fs.Stats): void {
  try {
    fs.fchmodSync(file, mode & PERMISSIONS);
    fs.fchownSync(file, process.getuid?.() === 0 ? uid : -1, gid);
  } catch (error) {
    if (!["EPERM", "ENOTSUP", "EINVAL"].includes((error as NodeJS.ErrnoException).code ?? ""))
      throw error;
  }
}

/** A file that appears whole when it is finished, or not at all. */
export class OutputFile {
  private readonly path: string;
  private readonly target: string;
  /** A stream has none. */
  private readonly temporary: string | undefined;
  private readonly file: number;
  private readonly hash: Hash = createHash("sha256");

  constructor(
    given: string,
    private readonly replacing: Replacing = {},
  ) {
    checkReplaceable(given, replacing, "");
    const path = (this.path = nativePath(given));
    this.target = withFile("write", path, () => targetOf(path));
    this.temporary = isStream(path) ? undefined : temporaryBeside(this.target);
    this.file = withFile("write", path, () => this.open());
  }

  private open(): number {
    if (this.temporary === undefined) return fs.openSync(this.path, "a");
    fs.mkdirSync(dirname(this.target), { recursive: true });
    const file = fs.openSync(this.temporary, "w");
    const old = statOf(this.target);
    if (old) inheritAccess(file, old);
    return file;
  }

  write(content: string | Uint8Array): void {
    const bytes = typeof content === "string" ? Buffer.from(content) : content;
    this.hash.update(bytes);
    withFile("write", this.path, () => fs.writeFileSync(this.file, bytes));
  }

  discard(): void {
    fs.closeSync(this.file);
    if (this.temporary) fs.rmSync(this.temporary, { force: true });
  }

  finish(): void {
    const { path, target, temporary } = this;
    fs.closeSync(this.file);
    if (temporary === undefined) return;
    const digest = this.hash.digest("hex");
    withFile("write", path, () => {
      try {
        if (!isExpendable(path, this.replacing) && digestOfFile(path) !== digest) refuse(path);
        // Renaming would part the file from its other hard links.
        if ((statOf(target)?.nlink ?? 1) > 1) fs.copyFileSync(temporary, target);
        else fs.renameSync(temporary, target);
      } finally {
        fs.rmSync(temporary, { force: true });
      }
    });
    keepReceipt(target, digest);
  }
}

export function writeOutput(
  path: string,
  pieces: Iterable<string | Uint8Array>,
  replacing: Replacing = {},
): void {
  const file = new OutputFile(path, replacing);
  try {
    for (const piece of pieces) file.write(piece);
  } catch (error) {
    file.discard();
    throw error;
  }
  file.finish();
}
