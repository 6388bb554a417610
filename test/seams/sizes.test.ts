// Families of models whose answers do not depend on their size, on both sides of every size limit.
import { describe, expect, test } from "vitest";
import { expectClose, model } from "../support/models.js";
import { loadUnchecked } from "../support/module.js";

const codesOf = (diagnostics) => diagnostics.map(({ code }) => code);

/** What is proved in a small model is only true at these values in a large one. */
const conditionsOf = ({ nextGeneration }) =>
  nextGeneration.conditions.map(({ status }) => status.replace(/proved|true.*/, "holds"));

const ALL_HOLD = Array(6).fill("holds");

function expectR0(spec, expected, stability) {
  const result = model(spec).analyze();
  expectClose(result.r0.value, expected, 1e-9);
  expect(result.equilibria[0]).toMatchObject({ kind: "disease-free", stability });
  const { value, warnings } = loadUnchecked(spec).reproduction();
  expectClose(value, expected, 1e-9);
  expect(warnings.map(({ message }) => message)).toEqual(
    result.diagnostics.map(({ message }) => message),
  );
  return result;
}

// The limits are at 12, 20 and 120 infected states, and at 30, 40 and 120 states.
test.each([12, 13, 21, 30, 39, 40, 120, 121])(
  "a closed SIS model with %i infectious stages counts its infected among the susceptible",
  (n) => {
    const spec = `index k = 1..${n}
param b = 0.105, g = 0.1
state S = 0.9, I[k] = if(k == 1, 0.1, 0)
infected I
S -> I[1] : b*S*sum(j in k, I[j])
I[k] -> I[k + 1] : ${n}*g*I[k]
I[${n}] -> S : ${n}*g*I[${n}]`;
    const result = expectR0(spec, 1.05, "unstable");
    expect(conditionsOf(result)).toEqual(ALL_HOLD);
    expectClose(result.sensitivity.b.value, 1, 1e-8);
    expectClose(result.sensitivity.g.value, -1, 1e-8);
    if (n < 120) expectClose(result.equilibria[1].state.S.value, 1 / 1.05, 1e-8);
    else expect(result.notes.join()).toMatch(/other than the disease-free one.*120 states/);
  },
);

// The limits are at 40 and 120 states, and at 40 and 120 uninfected ones.
describe.each([3, 38, 39, 40, 118, 120])("with %i stages of immunity", (n) => {
  const spec = (b, last) => `index k = 1..${n}
param b = ${b}, g = 0.25, w = 0.01
state S = 0.7, I = 0.2, R[k] = 0.1/${n}
infected I
S -> I : b*S*I
I -> R[1] : g*I
R[k] -> R[k + 1] : w*R[k]
${last}`;

  test("a closed model below the threshold is stable", () => {
    const result = expectR0(spec(0.2, `R[${n}] -> S : w*R[${n}]`), 0.8, "stable");
    expect(conditionsOf(result)).toEqual(ALL_HOLD);
  });

  test("with deaths from the disease, only the immune return, and that is neutral", () => {
    const deadly = spec(0.25, `R[${n}] -> S : w*R[${n}]\nI -> : g*I`);
    expect(conditionsOf(expectR0(deadly, 0.4, "marginal")).at(-1)).toBe("neutral");
  });
});

test.each([3, 20, 21, 200])("travel between %i patches evens out the susceptible", (n) => {
  const spec = `index k = 1..${n}
param b = 1/${n + 1}, g = 0.25, m = 10
state S[k] = k, I[k] = 0.5
infected I
S[a] -> I[a] : b*S[a]*I[a]
I[a] -> : g*I[a]
S[a] -> S[a + 1] : m*S[a]
S[a] -> S[a - 1] : m*S[a]`;
  expectClose(expectR0(spec, 2, "unstable").sensitivity.m.value, 0, 0, 1e-6);
});

test.each([3, 41, 121])("a failed condition is a warning with %i infected states", (n) => {
  const spec = `index k = 1..${n}
param b = 0.5, g = 0.25, r = 0.1
state S = 1, X = 0, I[k] = 0.01
infected I
S' = 1 - S
X' = r*X
I[a]' = new(b*S*I[a]) - g*I[a]`;
  const result = expectR0(spec, 2, "unstable");
  expect(conditionsOf(result).at(-1)).toBe("fails");
  expect(codesOf(result.diagnostics)).toEqual(["no-r0"]);
});

// These have few states, but are past the limits of 1,000 parameters and 2,500 operations.
test.each([
  [900, "param w[k] = 1", "w[1]"],
  [1100, "param w[k] = 1", "w[1]"],
  [2400, "", "sum(j in k, 1/j)/sum(j in k, 1/j)"],
  [2600, "", "sum(j in k, 1/j)/sum(j in k, 1/j)"],
])("a closed SIS model with an index of %i", (n, declaration, factor) => {
  const spec = `index k = 1..${n}
${declaration}
param b = 0.5, g = 0.25
state S = 0.5, I = 0.5
infected I
S -> I : ${factor}*b*S*I
I -> S : g*I`;
  expectClose(expectR0(spec, 2, "unstable").equilibria[1].state.I.value, 0.5, 1e-9);
});

test.each([
  [3, "unbalanced"],
  [14, "unbalanced"],
  [200, "unbalanced"],
  [2000, "skipped-check"],
])("a wrong sign in %i strata is noticed, or the check says that it was skipped", (n, code) => {
  const spec = `index a = 1..${n}
param b = 1, g = 0.5, m = 0.1
state S[a] = 1, I[a] = 0.1, R[a] = 0
infected I
S[a]' = m - b*S[a]*I[a] - m*S[a]
I[a]' = b*S[a]*I[a] - (g + m)*I[a]
R[a]' = -g*I[a] - m*R[a]`;
  expect(codesOf(model(spec).check())).toEqual([code]);
});

test("a condition that is too large to check says so", () => {
  const spec = `index k = 1..70
state S[k] = 1, P[k] = 0, I[k] = 0.01
infected I
-> S[a] : 1 - S[a] - P[a]
-> P[a] : S[a] - P[a]
S[a] -> I[a] : S[a]*I[a]
I[a] -> : I[a]`;
  expect(codesOf(expectR0(spec, 0.5, null).diagnostics)).toEqual(["skipped-check"]);
});

describe.each([2, 21])("with %i strata of their own", (n) => {
  const spec = (values, lines) => `index a = 1..${n}\n${values}\ninfected I\n${lines}`;
  const STANDARD = "S[a] -> I[a] : 0.5*S[a]*I[a]/(S[a] + I[a])\nI[a] -> S[a] : 0.2*I[a]";

  test("a population that dies out gives the limit, with a warning", () => {
    const deaths = `${STANDARD}\nS[a] -> : 0.05*S[a]\nI[a] -> : 0.05*I[a]`;
    const { diagnostics } = expectR0(spec("state S[a] = 90, I[a] = 10", deaths), 2, "unstable");
    expect(diagnostics).toMatchObject([{ message: expect.stringContaining("is empty") }]);
  });

  test("a stratum with no one in it adds nothing", () => {
    const values = "state S[a] = if(a == 2, 0, 90), I[a] = if(a == 2, 0, 10)";
    expect(expectR0(spec(values, STANDARD), 2.5, "unstable").diagnostics).toEqual([]);
  });

  const growing = (growth) =>
    `-> S[a] : ${growth}\nS[a] -> I[a] : S[a]*I[a]/1000\nI[a] -> : I[a]/5`;

  test.each(["S[a] = 0, I[a] = 1", "S[a], I[a]"])("a host grows to capacity from %s", (start) => {
    expectR0(spec(`state ${start}`, growing("S[a]*(1 - S[a]/1000)")), 5, "unstable");
  });

  test("two stable disease-free states are not passed over", () => {
    const allee = growing("S[a]*(1 - S[a]/1000)*(S[a]/100 - 1)");
    const problems = model(spec("state S[a] = 50, I[a] = 1", allee)).check();
    expect(problems).toMatchObject([{ message: expect.stringContaining("disease-free states") }]);
  });
});
