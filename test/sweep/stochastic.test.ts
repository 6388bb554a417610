import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { expectClose } from "../support/models.js";

const SIR = `param b = 0.5, g = 0.2
state S = 500, I = 1, R = 0
infected I
S -> I : b*S*I/500
I -> R : g*I
time 0 to 200`;
/** X ends as a Poisson number with the mean a + c. */
const ARRIVALS = "param a = 1, c = 1, idle = 1\nstate X = 0\n-> X : a + c + 0*idle\ntime 0 to 1";

function open(spec, more = {}) {
  const space = workspace({ "m.epi": spec, ...more });
  return { ...space, run: (text) => space.call(...text.split(" ")) };
}

const rowsOf = (text) =>
  text
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(","));

test.each(["ssa", "tau"])("%s gives the same bytes in threads and shards", async (method) => {
  const { run, read, path } = open(SIR);
  const command = `sweep m.epi --method ${method} --vary b=0.4,0.6 --runs 1500 --measure final(R)`;
  const { stdout } = await run(`${command} --jobs 1`);
  expect(stdout).toMatch(/^b,run,final\(R\)\n0.4,1,\d+\n0.4,2,/);
  expect((await run(`${command} --jobs 3`)).stdout === stdout).toBe(true);
  await run(`${command} --shard 2/2 --out o.csv`);
  expect(readdirSync(path("o.csv.sweep"))).toContain("chunk-200");
  expect((await run(`${command} --seed 2 --out o.csv`)).stderr).toMatch(/changed-sweep/);
  expect((await run(`${command} --out o.csv`)).stderr).toMatch(/resuming/);
  expect(read("o.csv") === stdout).toBe(true);
  const minor = rowsOf(stdout).filter(([b, , size]) => b === "0.6" && size < 50);
  expectClose(minor.length / 1500, 0.2 / 0.6, 0, 0.045);
});

test("with nothing varied, the runs are those of simulate", async () => {
  const { run } = open(SIR);
  const swept = await run("sweep m.epi --method ssa --runs 8 --seed 7 --measure final(R)");
  const simulated = await run("simulate m.epi --method ssa --runs 8 --seed 7 --at 200");
  expect(rowsOf(swept.stdout)).toEqual(rowsOf(simulated.stdout).map((row) => [row[0], row[4]]));
});

test("Sobol indices leave chance out", async () => {
  const { run, read } = open(ARRIVALS);
  await run(
    "sweep m.epi --method ssa --vary a=0:8 --vary c=0:4 --vary idle=0:1 --sample 4096 --runs 2 " +
      "--measure final(X) --sobol s.csv",
  );
  rowsOf(read("s.csv")).forEach(([measure, , first, , , total], at) => {
    expect(measure).toBe("mean(final(X))");
    for (const index of [first, total]) expectClose(+index, [0.8, 0.2, 0][at], 0, 0.07);
  });
});

test("a heat map has the means, and the bands have the quantiles", async () => {
  const { run, read } = open(ARRIVALS);
  const command = "sweep m.epi --method ssa --runs 2000 --measure final(X)";
  await run(`${command} --vary a=1,5 --vary c=0,2 --heatmap h.csv`);
  expect(rowsOf(read("h.csv"))).toHaveLength(4);
  for (const [a, c, mean] of rowsOf(read("h.csv"))) expectClose(+mean, +a + +c, 0.08);
  await run(`${command} --bands b.csv`);
  expect(rowsOf(read("b.csv")).at(-1).slice(0, 5)).toEqual(["1", "0", "1", "2", "3"]);
});

test.each([
  ["sweep m.epi --measure R0", /needs --vary/],
  ["sweep m.epi --measure R0 --vary b=1,2 --runs 3", /--runs is only for/],
  ["sweep m.epi --measure max(I) --method ssa --runs 0", /--runs cannot be 0/],
  ["sweep m.epi --measure max(I) --method ssa --runs 9 --prcc p.csv", /something that varies/],
  ["sweep m.epi --measure max(I) --method ssa --vary b=0:1 --sample 8 --sobol s.csv", /repeats/],
  ["sweep m.epi --measure max(I) --method ssa --set I=0.5", /whole/],
  ["report m.epi --out r.md --method rk4", /only --method ssa or tau/],
  ["report m.epi --out r.md --runs 5", /--runs is only for/],
])("%s is refused", async (command, why) => {
  const { status, stderr } = await open(SIR).run(command);
  expect(stderr).toMatch(why);
  expect(status).not.toBe(0);
});

test("a plot has bands, also on a logarithmic scale and under data", async () => {
  const { run, read } = open(SIR, { "d.csv": "t,I\n0,1\n10,15\n20,90\n30,70\n" });
  const command = "simulate m.epi --method ssa --runs 30 --plot p.svg";
  for (const more of ["--show I", "--show I --log", "--data d.csv"]) {
    expect((await run(`${command} ${more}`)).status).toBe(0);
    expect(read("p.svg")).toContain("median of 30 runs");
    expect(read("p.svg").match(/fill="#0072b2" opacity/g)).toHaveLength(2);
    expect(read("p.svg")).not.toMatch(/NaN|Infinity/);
  }
});

test("a report counts the runs that die out early", async () => {
  const { run, read } = open(SIR);
  await run("report m.epi --method ssa --runs 1000 --out r.md");
  const [, dead] = /In \D*(\d+)\D* of \D*1000\D* runs, infection dies out/.exec(read("r.md"));
  expectClose(dead / 1000, 0.4, 0, 0.05);
});
