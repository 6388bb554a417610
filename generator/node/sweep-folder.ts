import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { join } from "node:path";
import { fail } from "../diagnostics/diagnostic.js";
import { type Chunk, chunkCount, type Job } from "../sweep/chunks.js";
import { withFile } from "./files.js";

const FORMAT = "kermack-sweep";
const VERSION = 1;
const MANIFEST = "manifest.json";
const OWN_FILE = /^(?:chunk-\d+|\.[\da-f-]{36}\.tmp|task\.sh|slurm-\d+_\d+\.log)$/;

/** What must not change between the parts of one sweep, by the words for it. */
export type Identity = Readonly<Record<string, unknown>>;

interface Manifest {
  readonly format: string;
  readonly version: number;
  readonly chunkRows: number;
  readonly identity: Identity;
}

function parsed<T>(text: string): Partial<T> | undefined {
  try {
    return (JSON.parse(text) as Partial<T> | null) ?? undefined;
  } catch {
    return undefined;
  }
}

/**
 * The finished chunks of a sweep. Each file appears whole or not at all, so processes need no lock
 * to share it.
 */
export class SweepFolder {
  readonly path: string;
  /** The job, in chunks of the size that the folder was started with. */
  readonly job: Job;

  constructor(out: string, job: Job, identity: Identity, startsAfresh: boolean) {
    this.path = `${out}.sweep`;
    withFile("write", this.path, () => fs.mkdirSync(this.path, { recursive: true }));
    if (startsAfresh && this.manifest()) this.empty();
    const stored = this.manifest();
    const changed =
      stored &&
      Object.keys(identity).filter(
        (key) => JSON.stringify(identity[key]) !== JSON.stringify(stored.identity[key]),
      );
    if (changed?.length)
      fail(
        "changed-sweep",
        undefined,
        `${this.path} holds a sweep that differs in its ${changed.join(" and ")}`,
      );
    const manifest = { format: FORMAT, version: VERSION, chunkRows: job.chunkRows, identity };
    if (!stored) this.write(MANIFEST, `${JSON.stringify(manifest, null, 2)}\n`);
    this.job = { ...job, chunkRows: stored?.chunkRows ?? job.chunkRows };
  }

  private manifest(): Manifest | undefined {
    const names = fs.readdirSync(this.path).filter((name) => !name.endsWith(".tmp"));
    if (names.length === 0) return undefined;
    const stored = names.includes(MANIFEST)
      ? parsed<Manifest>(fs.readFileSync(join(this.path, MANIFEST), "utf8"))
      : undefined;
    if (stored?.format !== FORMAT || !stored.identity || !(stored.chunkRows! >= 1))
      fail("not-generated", undefined, `${this.path} exists, and is not the folder of a sweep`);
    if (stored.version !== VERSION)
      fail(
        "changed-sweep",
        undefined,
        `${this.path} has format version ${stored.version}, from a later Kermack`,
        "Upgrade Kermack to finish this sweep.",
      );
    return stored as Manifest;
  }

  write(name: string, ...pieces: (string | Uint8Array)[]): string {
    const temporary = join(this.path, `.${randomUUID()}.tmp`);
    const path = join(this.path, name);
    withFile("write", path, () => {
      for (const piece of pieces) fs.appendFileSync(temporary, piece);
      fs.renameSync(temporary, path);
    });
    return path;
  }

  save(index: number, { csv, ...notes }: Chunk): void {
    this.write(`chunk-${index}`, `${JSON.stringify({ ...notes, bytes: csv.length })}\n`, csv);
  }

  /** Undefined if the chunk is missing, or was cut short by a power failure. */
  load(index: number): Chunk | undefined {
    const path = join(this.path, `chunk-${index}`);
    if (!fs.existsSync(path)) return undefined;
    const content = withFile("read", path, () => fs.readFileSync(path));
    const start = content.indexOf("\n") + 1;
    const notes = parsed<Chunk & { bytes: number }>(content.toString("utf8", 0, start));
    const csv = content.subarray(start);
    return notes?.bytes === csv.length && !csv.includes(0)
      ? { ...(notes as Chunk), csv }
      : undefined;
  }

  missing(): number[] {
    return Array.from({ length: chunkCount(this.job) }, (_, index) => index).filter(
      (index) => !this.load(index),
    );
  }

  /** The manifest goes last, so that a folder which is half emptied is still known. */
  private empty(): void {
    for (const name of [...fs.readdirSync(this.path).filter((own) => OWN_FILE.test(own)), MANIFEST])
      fs.rmSync(join(this.path, name), { force: true });
  }

  remove(): void {
    withFile("remove", this.path, () => {
      this.empty();
      if (fs.readdirSync(this.path).length === 0) fs.rmdirSync(this.path);
    });
  }
}

/** The chunks of one shard, counted from 1. */
export function chunksOfShard(job: Job, shard: number, shards: number): number[] {
  const [first, end] = [shard - 1, shard].map((k) =>
    Math.floor((k * chunkCount(job)) / shards),
  ) as [number, number];
  return Array.from({ length: end - first }, (_, k) => first + k);
}
