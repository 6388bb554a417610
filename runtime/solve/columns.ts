import { BYTES, type Pool } from "../core/buffer-pool.js";
import { byName } from "../core/by-name.js";

/** V8 keeps an object with this many names as a hash table, which is slow to copy. */
const HASHED_FROM = 1000;

/** Makes the objects that hold a run's columns. Copying a ready one beats adding each name. */
export class Columns {
  private readonly blank: Record<string, Float64Array>;
  private readonly isCopied: boolean;

  constructor(
    private readonly names: readonly string[],
    private readonly first: number,
  ) {
    const empty = new Float64Array(0);
    this.blank = byName(names, () => empty);
    this.isCopied = names.length < HASHED_FROM || names.includes("__proto__");
  }

  of({ buffer, offset }: Pool, rows: number): Record<string, Float64Array> {
    const { names, first } = this;
    const columns = this.isCopied ? { ...this.blank } : {};
    for (let at = 0; at < names.length; at++)
      columns[names[at]!] = new Float64Array(buffer, offset + BYTES * rows * (first + at), rows);
    return columns;
  }
}
