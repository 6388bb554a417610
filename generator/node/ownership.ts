import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { sealOf } from "../formats/mark.js";
import { isMarked } from "./files.js";

/**
 * A CSV file or a spec cannot carry a mark, so the digest of what was written to a path is kept in
 * the user's cache.
 */
function receiptFor(path: string): string {
  const cache = process.env["XDG_CACHE_HOME"] || join(homedir(), ".cache");
  const name = createHash("sha256").update(resolve(path)).digest("hex");
  return join(cache, "kermack", "written", name);
}

export function keepReceipt(path: string, digest: string): void {
  try {
    const receipt = receiptFor(fs.realpathSync(path));
    fs.mkdirSync(dirname(receipt), { recursive: true });
    fs.writeFileSync(receipt, digest);
  } catch {
    // Without a receipt the file is only kept safer.
  }
}

export function digestOfFile(path: string): string {
  const hash = createHash("sha256");
  const file = fs.openSync(path, "r");
  const buffer = Buffer.allocUnsafe(1 << 20);
  for (let read; (read = fs.readSync(file, buffer)) > 0;) hash.update(buffer.subarray(0, read));
  fs.closeSync(file);
  return hash.digest("hex");
}

/** Whether a file is what Kermack wrote, with no edit since. */
export function isAsWritten(path: string): boolean {
  const hasMark = isMarked(path);
  const seal = hasMark ? sealOf(fs.readFileSync(path, "utf8")) : "none";
  if (seal !== "none") return seal === "intact";
  // Version 0.1 seals nothing, and files its receipts under the path as it was given.
  const receipts = [fs.realpathSync(path), path].map(receiptFor).filter(fs.existsSync);
  if (receipts.length === 0) return hasMark;
  const digest = digestOfFile(path);
  return receipts.some((receipt) => fs.readFileSync(receipt, "utf8") === digest);
}
