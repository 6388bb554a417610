import { expect, test } from "vitest";
import { codesOf, expectClose, last, model } from "../support/models.js";

test.each([
  ["y' = y(t + 1)", "delay"],
  ["y' = y(t/2)", "delay"],
  ["y' = y(t - y)", "delay"],
  ["y' = y(3)", "delay"],
  ["param tau = -1\ny' = y(t - tau)", "delay"],
  ["param tau = 1\ny' = y(t - tau)\nat 2: tau = 3", "delay"],
  ["y' = y(t - 1)\nat 2: y(t - 1) = 3", "delay"],
  ["y' = y(t - 1)\nhistory y = y", "wrong-kind"],
  ["y' = y(t - 1)\nhistory y = 1\nhistory y = 2", "duplicate"],
  ["y' = -y\nhistory y = 1", "unused-history"],
  ["y' = -y\nwhen y: y = 1", "wrong-kind"],
  ["y' = -y\nwhen y = 1: y = 2", "syntax"],
  ["y' = -y\nwhen y < 1, soon: y = 2", "syntax"],
  ["y' = -y\nwhen y < 1, also at start, not at start: y = 2", "duplicate"],
  ["y' = -y\nat 1, 2 every 3: y = 2", "syntax"],
  ["y' = -y\nat 5,20: y = 2", "two-readings"],
  ["y + 2 -> : y", "syntax"],
])("%s", (statements, code) => {
  expect(codesOf(`state y = 1\n${statements}`)).toEqual([code]);
});

test("the new words are not reserved", () => {
  const { states } = model(`state when = 1, history = 0, after = 1\nparam priority = 2
when -> history : priority*when\nafter' = 0\ntime 0 to 1`).simulate();
  expectClose(last(states.history), 1 - Math.exp(-2), 1e-7);
});

test("a reaction moves each state by its count", () => {
  const { states } = model(`param n = 3\nstate A = 1, B = 1, C = 0, D = 0
A + B -> 2 C + n*D : A*B\ntime 0 to 1`).simulate();
  const values = ["A", "B", "C", "D"].map((name) => last(states[name]));
  [0.5, 0.5, 1, 1.5].forEach((value, at) => expectClose(values[at], value, 1e-7));
});

test.each([
  ["S + I -> 2 I : b*S*I\nI -> : g*I\nV -> : V", 15],
  // The virion that infects is lost: R0 = b·S·n/(b·S + 1).
  ["V + S -> I : b*S*V\nI -> 4 V : g*I\nV -> : V", 3],
])("the R0 of %s", (flows, r0) => {
  const spec = `param b = 0.3, g = 0.2\nstate S = 10, I = 1, V = 0\ninfected I, V\n${flows}`;
  expectClose(model(spec).analyze().r0.value, r0);
});
