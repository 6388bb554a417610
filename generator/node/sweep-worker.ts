import { workerData } from "node:worker_threads";
import { type Chunk, ChunkRunner, type Job, rowsIn } from "../sweep/chunks.js";

const job = workerData as Job;
const runner = new ChunkRunner(job);

export default (chunk: number): Chunk => runner.run(rowsIn(job, chunk));
