import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fail } from "../diagnostics/diagnostic.js";
import { MARK } from "../formats/mark.js";
import { chunkCount } from "../sweep/chunks.js";
import { chunksOfShard, type SweepFolder } from "./sweep-folder.js";

const SUBMISSIONS = 4;
/** The pause between two looks at the queue grows from the first to the second, in milliseconds. */
const POLL = [500, 30_000] as const;
const MAX_SILENT_POLLS = 20;

export interface SlurmRequest {
  /** The command that a task runs, without its shard. */
  readonly command: readonly string[];
  readonly tasks: number;
  readonly options: readonly string[];
  readonly note: (message: string) => void;
}

const shellWord = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

function slurm(program: string, args: readonly string[]): { ok: boolean; text: string } {
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: "utf8" });
  if (error)
    fail(
      "usage",
      undefined,
      `cannot run ${program}: ${error.message}`,
      "Run this on a login node of a Slurm cluster, or use --shard I/N with another scheduler.",
    );
  return { ok: status === 0, text: (status === 0 ? stdout : stderr).trim() };
}

/** Slurm forgets a job soon after its end. Any other error may be a busy controller. */
async function waitFor(id: string): Promise<void> {
  let silent = 0;
  for (let pause: number = POLL[0]; ; pause = Math.min(1.15 * pause, POLL[1])) {
    await setTimeout(pause);
    const { ok, text } = slurm("squeue", ["--noheader", `--jobs=${id}`, "--format=%i"]);
    if (ok ? text === "" : /invalid job id/i.test(text)) return;
    silent = ok ? 0 : silent + 1;
    if (silent > MAX_SILENT_POLLS)
      fail(
        "run-failed",
        undefined,
        `squeue keeps failing: ${text}`,
        "Run the same command again to resume.",
      );
  }
}

/**
 * Has a job array work out the missing chunks, and submits again the tasks that leave some undone.
 */
export async function runOnSlurm(
  folder: SweepFolder,
  { command, options, note, ...request }: SlurmRequest,
): Promise<void> {
  const tasks = Math.min(request.tasks, chunkCount(folder.job));
  const share = `--shard "$SLURM_ARRAY_TASK_ID/${tasks}" --jobs "\${SLURM_CPUS_PER_TASK:-1}"`;
  const line = `exec ${command.map(shellWord).join(" ")} ${share}`;
  const script = folder.write(
    "task.sh",
    `#!/bin/sh\n# ${MARK}\ncd ${shellWord(process.cwd())} || exit 2\n${line}\n`,
  );
  for (let submission = 1; ; submission++) {
    const missing = new Set(folder.missing());
    const open = Array.from({ length: tasks }, (_, k) => k + 1).filter((task) =>
      chunksOfShard(folder.job, task, tasks).some((chunk) => missing.has(chunk)),
    );
    if (open.length === 0) return;
    if (submission > SUBMISSIONS)
      fail(
        "run-failed",
        undefined,
        `the tasks ${open.join(", ")} failed ${SUBMISSIONS} times`,
        `Read their logs in ${folder.path}, and run the same command again to resume.`,
      );
    const log = `${resolve(folder.path).replaceAll("%", "%%")}/slurm-%A_%a.log`;
    const { ok, text } = slurm("sbatch", [
      "--job-name=kermack",
      `--output=${log}`,
      ...options,
      "--parsable",
      `--array=${open.join(",")}`,
      resolve(script),
    ]);
    const id =
      (ok && /^\d+/m.exec(text)?.[0]) ||
      fail("usage", undefined, `sbatch refused the job: ${text}`, "Check the --sbatch options.");
    const verb = submission > 1 ? "resubmitted" : "submitted";
    note(`${verb} job ${id} with ${open.length} of ${tasks} tasks`);
    const cancel = (): never => {
      slurm("scancel", [id]);
      return process.exit(130);
    };
    process.once("SIGINT", cancel);
    await waitFor(id).finally(() => process.off("SIGINT", cancel));
  }
}
