import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bin, root, workspace } from "../support/command.js";
import { specText } from "../support/models.js";

const SWEEP = [
  "sweep",
  "it's a $(model).epi",
  ..."--vary beta=0.1:1 --sample 600000 --measure max(I)".split(" "),
];

// The second of four tasks has chunks 64 to 127. It is cancelled once it has saved one.
const SESSION = `"$@" &
until [ -e "o %j.csv.sweep/chunk-64" ] || ! kill -0 $!; do sleep 0.02; done
squeue --noheader --array --format="%i %j" > queue
scancel "$(grep -o '^[0-9]*_2' queue)"
wait $!`;

test("a job array with a cancelled task gives the same bytes as one process", () => {
  const { exec, run, read, path } = workspace({ [SWEEP[1]]: specText("sir") });
  const slurm = ["--slurm", "--tasks", "4", "--sbatch=--job-name=mine", "--out", "o %j.csv"];
  const isolated = [
    "unshare",
    "--net",
    "bash",
    join(root, "test/system/slurm.sh"),
    "bash",
    "-c",
    SESSION,
    "session",
    process.execPath,
    bin,
  ];
  const [program, ...args] = [
    ...(process.getuid() === 0 ? [] : ["sudo", "-E"]),
    ...isolated,
    ...SWEEP,
    ...slurm,
  ];
  const { status, stderr } = exec(program, ...args);
  expect(status, stderr).toBe(0);
  expect(read("queue")).toContain("_2 mine");
  expect(stderr).toMatch(/resubmitted job \d+ with 1 of 4 tasks/);
  expect(read("o %j.csv") === run(...SWEEP).stdout).toBe(true);
  expect(existsSync(path("o %j.csv.sweep"))).toBe(false);
});
