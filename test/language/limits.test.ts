import { expect, test } from "vitest";
import { range } from "../../generator/algebra/matrix.js";
import { bin, workspace } from "../support/command.js";
import { expectClose, model } from "../support/models.js";
import { loadModule } from "../support/module.js";

const DECAY = "state x = 1\nx' = -x\ntime 0 to 1\n";
const inSmallHeap = (text, command) =>
  workspace({ "m.epi": text }).exec(
    process.execPath,
    "--max-old-space-size=512",
    bin,
    ...command.split(" ").toSpliced(1, 0, "m.epi"),
  );

test.each([
  ["5 MB", DECAY + "#".repeat(5.3e6), "check"],
  ["200 levels", `state x = 1\nx' = ${"(".repeat(1e5)}x${")".repeat(1e5)}`, "check"],
  ["200 levels", `state x = 1\nx' = ${"x^".repeat(1e5)}x`, "check"],
  ["100,000 states", "index a = 1..1000\nindex b = 1..1000\nstate x[a, b] = 1", "simulate"],
  ["limit of 200", DECAY, "series --order 201"],
  ["limit of 200", DECAY, "simulate --method hpm --order 1e9"],
  ["100 million", DECAY, "simulate --every 1e-9"],
])("past the limit: %s", (words, text, command) => {
  const { status, stderr } = inSmallHeap(text, command);
  expect([status, stderr.length < 2000]).toEqual([2, true]);
  expect(stderr).toMatch(new RegExp(`error\\[limit\\].*${words}`));
});

test("a module that is too large to check says so, and still runs", () => {
  const ring = range(1000)
    .map((k) => `state x${k} = 1\nx${k} -> x${(k + 1) % 1000} : x${k}*(${k} + x${(k + 1) % 1000})`)
    .join("\n");
  expect(
    model(ring)
      .generate()
      .diagnostics.map(({ code }) => code),
  ).toEqual(["unchecked"]);
  expect(loadModule(ring).rhs(0, new Float64Array(1000).fill(1))[5]).toBe(5 - 6);
});

const LONG_SUM = `state x = 1\nx' = ${range(20_000)
  .map((k) => `x/(${k + 1} + 0*x + t*0)/${k + 2}`)
  .join(" + ")}`;
const MANY_NAMES = `${range(3000)
  .map((k) => `param a${k} = 1/3000`)
  .join("\n")}\nstate x = 1\nx' = ${range(3000)
  .map((k) => `a${k}*x`)
  .join(" + ")}`;
const DEEP_LETS = `state x = 1\nlet a0 = x\n${range(300)
  .map((k) => `let a${k + 1} = a${k}*sin(t)^2 + a${k}*cos(t)^2`)
  .join("\n")}\nx' = a300`;

test.each([
  ["a long sum", LONG_SUM, Math.exp(1 - 1 / 20_001)],
  ["a sum of many parameters", MANY_NAMES, Math.E],
  ["lets that reuse each other", DEEP_LETS, Math.E],
])("%s works", (_, text, expected) => {
  expectClose(Number(inSmallHeap(text, "simulate --at 1").stdout.split(",")[2]), expected, 1e-7);
  for (const command of ["analyze --json", "generate"])
    expect(inSmallHeap(text, command)).toMatchObject({ status: 0 });
});
