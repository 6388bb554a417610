import { existsSync, readdirSync, readFileSync, truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { bin, workspace } from "../support/command.js";
import { expectClose, specText } from "../support/models.js";
import { started, until } from "../support/process.js";

const files = { "m.epi": specText("sir") };
const words = (text) => text.split(" ");
const SAMPLE = words(
  "sweep m.epi --vary beta=0.1:1 --vary I=1:100:log --sample 20000 --measure max(I) --measure R0",
);
const rowsOf = (text) =>
  text
    .trim()
    .split("\n")
    .map((line) => line.split(","));

test("on a grid the last name changes fastest, and a header with a comma is quoted", async () => {
  const { stdout } = await workspace(files).call(
    ...words(
      "sweep m.epi --vary beta=0.2:0.4:3 --vary gamma=0.1,0.2 --measure R0 --measure final(max(S,1e9))",
    ),
  );
  expect(stdout.split("\n").slice(0, 4)).toEqual([
    'beta,gamma,R0,"final(max(S,1e9))"',
    "0.2,0.1,2,1000000000",
    "0.2,0.2,1,1000000000",
    expect.stringMatching(/^0.3,0.1,/),
  ]);
});

test.each([
  [specText("sir"), SAMPLE],
  [
    "param q = 1, k = 1\nstate x = 1, y = 0\nD^q x = -k*(x - cos(t))\nD^q y = x - y\ntime 0 to 5",
    words("sweep m.epi --vary k=1:1e5:12:log --vary q=1,0.6,1,0.9 --measure max(y)"),
  ],
])("the output is the same for any number of threads or shards", async (spec, command) => {
  const { call, read } = workspace({ "m.epi": spec });
  const { stdout } = await call(...command, "--jobs", "1");
  expect(stdout).not.toContain("failed");
  expect((await call(...command, "--jobs", "3")).stdout === stdout).toBe(true);
  for (const shard of ["3/3", "1/3", "2/3"])
    expect((await call(...command, "--shard", shard, "--out", "o.csv")).status).toBe(0);
  expect(read("o.csv") === stdout).toBe(true);
});

test.each(["SIGKILL", "SIGINT"])(
  "after %s the same command resumes, and a changed one is refused",
  async (signal) => {
    const space = workspace(files);
    const { call, read, path, write } = space;
    const command = [...SAMPLE, "--out", "o.csv"];
    const { child, exit } = started(space, process.execPath, bin, ...command, "--jobs", "1");
    await until(() => existsSync(path("o.csv.sweep/chunk-3")));
    child.kill(signal);
    await exit;
    expect(existsSync(path("o.csv"))).toBe(false);
    expect((await call(...command, "--seed", "2")).stderr).toMatch(/changed-sweep.*runs/);
    write("m.epi", `${files["m.epi"]}param extra = 1\n`);
    expect(await call(...command)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/changed-sweep.*spec/),
    });
    write("m.epi", files["m.epi"]);
    truncateSync(path("o.csv.sweep/chunk-1"), 500);
    expect((await call(...command)).stderr).toContain("resuming");
    expect(read("o.csv") === (await call(...SAMPLE)).stdout).toBe(true);
    expect(existsSync(path("o.csv.sweep"))).toBe(false);
  },
);

test("a folder of format version 1 is finished as it stands", async () => {
  const { call, read } = workspace({
    "m.epi": "param k = 1\nstate x = 0\nx' = k\ntime 0 to 1\n",
    "o.csv.sweep/chunk-0": '{"failures":0,"warnings":[],"bytes":14}\n1,kept\n2,kept\n',
    "o.csv.sweep/manifest.json": readFileSync(new URL("manifest-1.json", import.meta.url)),
  });
  expect(
    (await call(...words("sweep m.epi --vary k=1:3:3 --measure final(x) --out o.csv"))).status,
  ).toBe(0);
  expect(read("o.csv")).toMatch(/^k,final\(x\)\n1,kept\n2,kept\n3,3[.\d]*\n$/);
});

test("a folder that is not a sweep's is left alone", async () => {
  const { call, path } = workspace({ ...files, "o.csv.sweep/notes.txt": "mine" });
  expect((await call(...SAMPLE, "--out", "o.csv", "--fresh")).stderr).toContain("not-generated");
  expect(readdirSync(path("o.csv.sweep"))).toEqual(["notes.txt"]);
});

test("a run that fails is a row with its reason, but a mistake in all of them is an error", async () => {
  const { call } = workspace({ "m.epi": "state x = 1\nx' = x^2" });
  const command = words("sweep m.epi --vary x=0.25,1,0 --measure final(x)");
  const { stdout, stderr, status } = await call(...command, "--to", "2");
  expect([status, stdout.split("\n")[2], stdout.split("\n")[3]]).toEqual([
    0,
    expect.stringMatching(/^1,"failed: .*blows up/),
    "0,0",
  ]);
  expect(stderr).toContain("1 of 3 runs failed");
  expect(await call(...command)).toMatchObject({ status: 2, stdout: "" });
  expect((await call(...command, ...words("--to 2 --method euler --step 0.5"))).stderr).toContain(
    "warning[accuracy]",
  );
});

test("the summaries hold the known figures", async () => {
  const { call, read } = workspace({
    ...files,
    "line.epi": "param a = 1, b = 1\nstate x = 0\nx' = 2*a - b\ntime 0 to 1",
  });
  const line = words("sweep line.epi --vary a=0:1 --vary b=0:1 --sample 2048 --measure final(x)");
  await call(...line, ...words("--sobol s.csv --sobol s.svg"));
  expectClose(Number(rowsOf(read("s.csv"))[1][2]), 0.8, 0.02);
  await call(...line, ...words("--prcc p.csv --prcc p.svg --bands b.csv --bands b.svg --of b*t"));
  expect(Number(rowsOf(read("p.csv"))[2][2])).toBeLessThan(-0.95);
  expectClose(Number(rowsOf(read("b.csv")).at(-1)[2]), 0.25, 0.01);
  await call(
    ...words(
      "sweep m.epi --vary beta=0.05:0.5:9 --vary gamma=0.05:0.5:7 --measure max(I) --heatmap h.svg",
    ),
  );
  expect(read("h.svg")).toContain("R0 = 1");
  for (const name of ["s", "p", "b", "h"]) expect(read(`${name}.svg`)).not.toContain("NaN");
});
