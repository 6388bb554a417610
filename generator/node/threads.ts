import { setImmediate } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { type Chunk, type ChunkRunner, type Job, rowsIn } from "../sweep/chunks.js";
import { packagePath } from "./package.js";

/**
 * Threads take about this many milliseconds to start, so a sweep that will be over by then does
 * without.
 */
const WORTH_THREADS = 150;
const AHEAD_PER_THREAD = 3;

async function* inThreads(
  job: Job,
  chunks: readonly number[],
  threads: number,
): AsyncGenerator<[number, Chunk]> {
  const { Piscina } = await import("piscina");
  const pool = new Piscina<number, Chunk>({
    filename: pathToFileURL(packagePath("dist", "bin", "sweep-worker.js")).href,
    workerData: job,
    minThreads: threads,
    maxThreads: threads,
    // A thread has its next chunk at hand when it finishes one.
    concurrentTasksPerWorker: 2,
    resourceLimits: { maxYoungGenerationSizeMb: 16 },
  });
  const running: Promise<Chunk>[] = [];
  try {
    let sent = 0;
    for (let at = 0; at < chunks.length; at++) {
      while (sent < Math.min(chunks.length, at + AHEAD_PER_THREAD * threads)) {
        running.push(pool.run(chunks[sent++]!));
        // Its error is thrown when its turn comes.
        running.at(-1)!.catch(() => undefined);
      }
      yield [chunks[at]!, await running.shift()!];
    }
  } finally {
    await pool.destroy();
  }
}

/** Works out chunks, and gives them in order. It runs only a little ahead of its reader. */
export async function* computed(
  job: Job,
  runner: ChunkRunner,
  chunks: readonly number[],
  threads: number,
  millisecondsPerRun: number,
): AsyncGenerator<[number, Chunk]> {
  const milliseconds = millisecondsPerRun * job.chunkRows * chunks.length;
  if (threads > 1 && chunks.length > 1 && milliseconds > WORTH_THREADS) {
    yield* inThreads(job, chunks, Math.min(threads, chunks.length));
    return;
  }
  for (const chunk of chunks) {
    yield [chunk, runner.run(rowsIn(job, chunk))];
    await setImmediate();
  }
}
