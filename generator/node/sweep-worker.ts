import { workerData } from "node:worker_threads";
import { type Chunk, ChunkRunner, type Job } from "../sweep/chunks.js";

const runner = new ChunkRunner(workerData as Job);

export default (chunk: number): Chunk => runner.run(chunk);
