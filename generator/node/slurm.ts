import { spawnSync } from "node:child_process";
import { constants } from "node:os";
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
const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;
/** Such variables act as options, and could hide a job from these programs. */
const FILTERS = /^(?:SQUEUE|SCANCEL)_/;

interface Job {
  readonly id: string;
  /** The option that names its cluster, if sbatch named one. */
  readonly cluster: readonly string[];
}

export interface SlurmRequest {
  /** The command that a task runs, without its shard. */
  readonly command: readonly string[];
  /** What must follow all options: `--` and the words after it. */
  readonly operands: readonly string[];
  readonly tasks: number;
  readonly options: readonly string[];
  readonly note: (message: string) => void;
}

const shellWord = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

function slurm(program: string, args: readonly string[]): { ok: boolean; text: string } {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !FILTERS.test(name)),
  );
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: "utf8", env });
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
async function waitFor({ id, cluster }: Job): Promise<void> {
  const query = [...cluster, "--all", "--noheader", `--jobs=${id}`, "--format=%i"];
  let silent = 0;
  for (let pause: number = POLL[0]; ; pause = Math.min(1.15 * pause, POLL[1])) {
    await setTimeout(pause);
    const { ok, text } = slurm("squeue", query);
    // With a cluster, squeue prints that cluster's name even over an empty list.
    if (ok ? !/^\s*\d/m.test(text) : /invalid job id/i.test(text)) return;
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

function submit(args: readonly string[]): Job {
  const { ok, text } = slurm("sbatch", args);
  const [, id, cluster] =
    (ok && /^(\d+)(?:;(\S+))?\s*$/m.exec(text)) ||
    fail("usage", undefined, `sbatch refused the job: ${text}`, "Check the --sbatch options.");
  return { id: id!, cluster: cluster ? [`--clusters=${cluster}`] : [] };
}

/** Submits a job and waits for its end. If this process is told to stop, it cancels the job. */
async function runJob(args: readonly string[], onSubmitted: (id: string) => void): Promise<void> {
  let job: Job | undefined;
  const cancel = (signal: NodeJS.Signals): never => {
    if (job) slurm("scancel", [...job.cluster, job.id]);
    return process.exit(128 + constants.signals[signal]);
  };
  // A signal that comes while sbatch runs is handled once the job is known.
  for (const signal of STOP_SIGNALS) process.on(signal, cancel);
  try {
    job = submit(args);
    onSubmitted(job.id);
    await waitFor(job);
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, cancel);
  }
}

/**
 * Has a job array work out the missing chunks, and submits again the tasks that leave some undone.
 */
export async function runOnSlurm(
  folder: SweepFolder,
  { command, operands, options, note, ...request }: SlurmRequest,
): Promise<void> {
  const tasks = Math.min(request.tasks, chunkCount(folder.job));
  const share = `--shard "$SLURM_ARRAY_TASK_ID/${tasks}" --jobs "\${SLURM_CPUS_PER_TASK:-1}"`;
  const line = ["exec", ...command.map(shellWord), share, ...operands.map(shellWord)].join(" ");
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
    const args = [
      "--job-name=kermack",
      `--output=${log}`,
      ...options,
      "--parsable",
      `--array=${open.join(",")}`,
      resolve(script),
    ];
    const verb = submission > 1 ? "resubmitted" : "submitted";
    await runJob(args, (id) => note(`${verb} job ${id} with ${open.length} of ${tasks} tasks`));
  }
}
