import { expect, test } from "vitest";
import { binomialWith, expectMoments, poissonWith } from "../support/chance.js";
import { model } from "../support/models.js";

const RUNS = 1000;
const leaping = (text, end, options = {}) =>
  model(text).paths({ method: "tau", runs: RUNS, keep: 0, at: [end], ...options });

test.each([undefined, 0.05])("deaths are binomial, with the step %s", (step) => {
  const { summary, steps, warnings } = leaping("state X = 1e5\nX -> : 0.1*X", 20, { step });
  expectMoments(summary.states.X, binomialWith(1e5, Math.exp(-2)), RUNS);
  expect(steps / RUNS).toBeLessThanOrEqual(400);
  expect(warnings).toEqual([]);
});

test("the spread around a steady state is right", () => {
  const { summary } = leaping("state X = 1e6\n-> X : 1e6\nX -> : X", 8);
  expectMoments(summary.states.X, poissonWith(1e6), RUNS);
});

test("a line of descent from one has the right mean and spread", () => {
  const { summary, steps } = leaping("state X = 1\nX -> 2 X : 2*X\nX -> : X", 9);
  const growth = Math.exp(9);
  const mean = summary.states.X.mean[0];
  expect(Math.abs(mean - growth)).toBeLessThan(4 * growth * Math.sqrt(3 / RUNS));
  // Half of all lines die out.
  expect(summary.states.X.quantiles[1][0]).toBe(0);
  expect(steps / RUNS).toBeLessThan(growth / 10);
});

test("a small count beside a large one stays exact", () => {
  const text = "state A = 1e6, B = 5, C = 0\n-> A : 1e5\nA -> : 0.1*A\nB -> C : 1e-7*A*B";
  expectMoments(leaping(text, 10).summary.states.B, binomialWith(5, Math.exp(-1)), RUNS);
});

test.each([undefined, 5])("no leap passes over a pulse, with the step %s", (step) => {
  const text = "state X = 0\n-> X : 100 + 1e6*exp(-((t - 63.7)/0.01)^2)";
  const { summary } = leaping(text, 100, { step, runs: 100 });
  expectMoments(summary.states.X, poissonWith(1e4 + 1e4 * Math.sqrt(Math.PI)), 100);
});

test("a step that is far too long warns, and still no count is negative", () => {
  const text = "state S = 1000, I = 50, R = 0\nS -> I : 0.01*S*I\nI -> R : 3*I";
  const { runs, warnings } = leaping(text, 0, {
    at: undefined,
    to: 10,
    every: 2,
    step: 2,
    keep: 200,
  });
  for (const { states } of runs) {
    const { S, I, R } = states;
    expect(Math.min(...S, ...I, ...R)).toBeGreaterThanOrEqual(0);
    expect(S.every((count, row) => count + I[row] + R[row] === 1050)).toBe(true);
  }
  expect(warnings).toMatchObject([
    { code: "coarse-step", message: expect.stringMatching(/step 2 is too coarse/) },
  ]);
});

test("a test of equality that a leap may pass gets a warning, but not one of 0", () => {
  const until = (level) =>
    leaping(`state X = 1e4, n = 0\nn' = 0\nX -> : X\nwhen X == ${level}: n = 1`, 30, { runs: 20 });
  expect(until(5000).warnings).toMatchObject([{ code: "accuracy" }]);
  expect(until(0)).toMatchObject({ warnings: [], summary: { states: { n: { mean: { 0: 1 } } } } });
});

test.each([
  ["S -> V : v\nwhen S <= 995000: v = 0", undefined],
  ["S -> V : v\nwhen S <= 995000: v = 0", 7],
  ["S -> V : if(S > 995000, v, 0)", undefined],
  ["S -> V : if(S > 995000, v, 0)", 7],
])("leaps close in on a threshold: %j, with the step %s", (doses, step) => {
  const text = `param v = 1000\nstate S = 1e6, V = 0\n${doses}`;
  const { summary, steps } = leaping(text, 60, { step, runs: 100 });
  expect(Math.abs(summary.states.V.mean[0] - 5000)).toBeLessThan(10);
  expect(steps / 100).toBeLessThan(200);
});

test("a range that a leap may pass gets a warning", () => {
  const text = "state S = 1e6\nS -> : 1000\nwhen 990000 < S < 995000: S = 2e6";
  expect(leaping(text, 60, { runs: 1 }).warnings).toMatchObject([{ code: "accuracy" }]);
});
