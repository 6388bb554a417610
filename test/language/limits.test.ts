import { expect, test } from "vitest";
import { range } from "../../generator/algebra/matrix.js";
import { inSmallHeap } from "../support/command.js";
import { expectClose, model } from "../support/models.js";
import { loadModule, loadUnchecked } from "../support/module.js";

const DECAY = "state x = 1\nx' = -x\ntime 0 to 1\n";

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

test("lets that reuse each other are never written out", () => {
  // Written out, this would have 2^50 terms.
  const lets = range(50).map((k) => `let a${k + 1} = a${k}*sin(t)^2 + a${k}*cos(t)^2`);
  const text = `state x = 1\nlet a0 = x\n${lets.join("\n")}\nx' = a50`;
  expectClose(model(text).simulate({ at: [1] }).states.x[0], Math.E, 1e-7);
  expect(JSON.stringify(model(text).analyze()).length).toBeLessThan(1e6);
  expectClose(loadUnchecked(text).rhs(1, [3])[0], 3);
});
