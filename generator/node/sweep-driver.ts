import type { Sweep } from "../api/sweep.js";
import { fail } from "../diagnostics/diagnostic.js";
import { type Chunk, chunkCount, type Job, rowsIn } from "../sweep/chunks.js";
import { nativePath } from "./files.js";
import { isStream, OutputFile, type Replacing, writeOutput } from "./output-file.js";
import { runOnSlurm, type SlurmRequest } from "./slurm.js";
import { chunksOfShard, type Identity, SweepFolder } from "./sweep-folder.js";
import { computed } from "./threads.js";

/** Where the rows of a sweep are worked out, and where they go. */
export interface Placement extends Replacing {
  readonly out: string | undefined;
  readonly threads: number;
  /** Which of how many parts this process does, counted from 1. */
  readonly shard: readonly [shard: number, shards: number] | undefined;
  readonly slurm: Omit<SlurmRequest, "note"> | undefined;
  /** A task of a Slurm array leaves the result to the process that submitted it. */
  readonly isTask: boolean;
  readonly startsAfresh: boolean;
  readonly identity: () => Identity;
}

/** How the driver speaks to the user. */
export interface Terminal {
  print(piece: string | Uint8Array): Promise<void>;
  note(message: string): void;
  /** `isPrinting` says that rows go to the same place as the progress might. */
  progress(rows: number, isPrinting: boolean): { add(rows: number): void; clear(): void };
}

export class SweepDriver {
  private readonly folder: SweepFolder | undefined;
  /** A folder keeps the size of chunks that it was started with. */
  private readonly job: Job;

  constructor(
    private readonly sweep: Sweep,
    private readonly placement: Placement,
    private readonly terminal: Terminal,
  ) {
    const { out, identity, startsAfresh } = placement;
    // A pipe or a device takes the rows as they come.
    if (out !== undefined && !isStream(out))
      this.folder = new SweepFolder(nativePath(out), sweep.job, identity(), startsAfresh);
    this.job = this.folder?.job ?? sweep.job;
  }

  private async compute(
    chunks: readonly number[],
    take: (index: number, chunk: Chunk) => void | Promise<void>,
  ): Promise<void> {
    const { job, sweep, placement } = this;
    const rows = chunks.reduce((sum, index) => sum + rowsIn(job, index).count, 0);
    const progress = this.terminal.progress(rows, !this.folder);
    const finished = computed(
      job,
      sweep.runner,
      chunks,
      placement.threads,
      sweep.millisecondsPerRun,
    );
    for await (const [index, chunk] of finished) {
      await take(index, chunk);
      progress.add(rowsIn(job, index).count);
    }
    progress.clear();
  }

  private async stream(chunks: readonly number[]): Promise<void> {
    const { out } = this.placement;
    const device = out === undefined ? undefined : new OutputFile(out);
    const write = async (piece: string | Uint8Array): Promise<void> =>
      device ? device.write(piece) : this.terminal.print(piece);
    await write(this.sweep.header);
    await this.compute(chunks, (_, chunk) => write(this.sweep.tally.take(chunk)));
    device?.finish();
  }

  private async fill(folder: SweepFolder, chunks: readonly number[]): Promise<void> {
    const note = (message: string): void => this.terminal.note(message);
    const open = chunks.filter((index) => !folder.load(index));
    if (open.length < chunks.length)
      note(`resuming: ${chunks.length - open.length} of ${chunks.length} chunks are done`);
    const { slurm } = this.placement;
    if (slurm) await runOnSlurm(folder, { ...slurm, note });
    else await this.compute(open, (index, chunk) => folder.save(index, chunk));
  }

  private *merged(folder: SweepFolder): Generator<string | Uint8Array> {
    yield this.sweep.header;
    for (let index = 0; index < chunkCount(this.job); index++) {
      const message = `a chunk has gone from ${folder.path}`;
      const chunk =
        folder.load(index) ?? fail("file", undefined, message, "Run the same command again.");
      yield this.sweep.tally.take(chunk);
    }
  }

  /** Does this process's part, and tells whether it has written the result. */
  async run(): Promise<boolean> {
    const { folder } = this;
    const { out, shard, isTask } = this.placement;
    const chunks = chunksOfShard(this.job, ...(shard ?? [1, 1]));
    if (!folder) {
      await this.stream(chunks);
      return true;
    }
    await this.fill(folder, chunks);
    if (isTask) return false;
    if (shard && folder.missing().length > 0) {
      this.terminal.note(`shard ${shard.join("/")} is done; the last to finish writes ${out}`);
      return false;
    }
    writeOutput(out!, this.merged(folder), this.placement);
    return true;
  }

  /** Removes the finished chunks, unless another shard may still be reading them. */
  finish(): void {
    if (!this.placement.shard) this.folder?.remove();
  }
}
