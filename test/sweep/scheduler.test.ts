import { chmodSync, existsSync } from "node:fs";
import { expect, test } from "vitest";
import { bin, workspace } from "../support/command.js";
import { started, until } from "../support/process.js";

/** Job 7 waits on the cluster `far`, and runs once the queue has shown it, unless it is held. */
const PROGRAMS = {
  sbatch: `for script; do :; done; echo "$script" >> submitted; touch queued; echo "7;far"`,
  squeue: `case "$*" in *--clusters=far*) echo "CLUSTER: far";; *) exit 0;; esac
[ -z "$SQUEUE_PARTITION" ] && [ -e queued ] || exit 0
echo 7_1
[ -e held ] || { SLURM_ARRAY_TASK_ID=1 sh "$(cat submitted)" > log 2>&1; rm queued; }`,
  scancel: `[ -n "$SCANCEL_PARTITION" ] || echo "$*" > cancelled`,
};

function sweepOnCluster(files = {}, options = "--vary k=1,2") {
  const space = workspace({ "m.epi": "param k = 1\nstate x = k\nx' = 0\ntime 0 to 1", ...files });
  for (const [name, text] of Object.entries(PROGRAMS)) {
    space.write(`bin/${name}`, `#!/bin/sh\n${text}\n`);
    chmodSync(space.path(`bin/${name}`), 0o755);
  }
  const PATH = `${space.path("bin")}:${space.env.PATH}`;
  Object.assign(space.env, { PATH, SQUEUE_PARTITION: "other", SCANCEL_PARTITION: "other" });
  const args = `sweep ${options} --measure final(x) --slurm --tasks 1 --out o.csv -- m.epi`.split(
    " ",
  );
  return { ...space, sweep: started(space, process.execPath, bin, ...args) };
}

test("a job on another cluster is submitted once, whatever squeue's defaults", async () => {
  const { sweep, read } = sweepOnCluster();
  expect(await sweep.exit, sweep.output).toBe(0);
  expect(read("o.csv")).toBe("k,final(x)\n1,1\n2,2\n");
  expect(read("submitted").trim().split("\n")).toHaveLength(1);
});

test("SIGTERM cancels the job on its cluster", async () => {
  const { sweep, read, path } = sweepOnCluster({ held: "" });
  await until(() => existsSync(path("queued")));
  sweep.child.kill("SIGTERM");
  expect(await sweep.exit).toBe(143);
  expect(read("cancelled")).toBe("--clusters=far 7\n");
});

test("stochastic runs on a cluster are those made at home", async () => {
  const options = "--method ssa --runs 20 --seed 3";
  const files = { "m.epi": "state x = 0\n-> x : 50\ntime 0 to 1" };
  const { sweep, read, call } = sweepOnCluster(files, options);
  expect(await sweep.exit, sweep.output).toBe(0);
  const { stdout } = await call(...`sweep m.epi ${options} --measure final(x)`.split(" "));
  expect(read("o.csv")).toBe(stdout);
});
