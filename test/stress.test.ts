import { expect, test } from "vitest";
import { range } from "../generator/algebra/matrix.js";
import { inSmallHeap } from "./support/command.js";
import { expectClose } from "./support/models.js";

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
