import { expect, test } from "vitest";
import { expectClose, model } from "../support/models.js";

const sir = ({ b = 0.5, start = "S = 10000, I = 3", incidence = "b*S*I/N", more = "" } = {}) => `
param b = ${b}, g = 0.2, N = 10000
state ${start}, R = 0
infected I
S -> I : ${incidence}
I -> R : g*I
${more}`;

const extinctionOf = (text) => model(text).analyze().extinction;
const doubtsOf = (text) => extinctionOf(text).assumptions.slice(1).join(" ");
const withFixedS = (text) => extinctionOf(`${text}\ndfe S = N`);

/** The least fixed point of a generating function, by plain iteration. */
function fixedPoint(size, generating) {
  let q = Array(size).fill(0);
  for (let round = 0; round < 5000; round++) q = generating(q);
  return q;
}

function expectCases({ perCase }, expected) {
  expect(Object.keys(perCase)).toHaveLength(expected.length);
  Object.values(perCase).forEach(({ value }, at) => expectClose(value, expected[at], 1e-10));
}

test("SIR has Whittle's formula", () => {
  const { formula, value, perCase } = extinctionOf(sir());
  expect([formula, perCase.I.formula]).toEqual(["(1/R0)^I(0)", "1/R0"]);
  expectClose(value, 0.4 ** 3, 1e-13);
  expect(doubtsOf(sir())).not.toMatch(/rough|far/);
});

test.each([0, 0.1, 0.2, 0.2 * (1 + 1e-9), 0.2001, 1e12])("SIR is right at b = %d", (b) => {
  const { value } = withFixedS(sir({ b }));
  expectClose(value, Math.min(1, 0.2 / b) ** 3, 1e-12);
});

test("the latent may die before they infect", () => {
  const result = extinctionOf(`param L = 100, m = 0.01, b = 0.0001, k = 0.1, g = 0.2
state S = 10000, E = 2, I = 1
infected E, I
-> S : L
S -> E : b*S*I
E -> I : k*E
S -> : m*S
E -> : m*E
I -> : (g + m)*I`);
  const q = fixedPoint(2, ([E, I]) => [(0.01 + 0.1 * I) / 0.11, (0.21 + E * I) / 1.21]);
  expectCases(result, q);
  expectClose(result.value, q[0] ** 2 * q[1], 1e-10);
  expect(result.perCase.I.formula).toBe("1/R0");
  expect(result.formula).toMatch(/E\(0\).*I\(0\)/);
});

test("hosts and vectors have Bartlett's chances", () => {
  const result = extinctionOf(`param a = 0.6, c = 0.3, g = 0.1, m = 0.25, N = 10000
state S = N, I = 1, U = N, V = 0
infected I, V
dfe S = N
dfe U = N
S -> I : a*S*V/N
U -> V : c*U*I/N
I -> : g*I
V -> : m*V`);
  expectCases(result, [(0.1 * 0.85) / (0.6 * 0.4), (0.25 * 0.4) / (0.3 * 0.85)]);
  expect(result.formula).not.toBeNull();
});

test("two stages give a root of a quadratic", () => {
  const result = withFixedS(`param b = 0.5, g = 0.4, N = 10000
state S = N, I = 1, J = 0
infected I, J
S -> I : b*S*(I + J)/N
I -> J : g*I
J -> : g*J`);
  const q = fixedPoint(2, ([I, J]) => [(0.4 * J + 0.5 * I * I) / 0.9, (0.4 + 0.5 * I * J) / 0.9]);
  expectCases(result, q);
  expect(result.formula).toMatch(/sqrt/);
});

test("a burst is one event, and shedding is many", () => {
  const virus = (release) =>
    withFixedS(`param b = 1, d = 1, c = 1, N = 10000
state S = N, I = 0, V = 1
infected I, V
S + V -> I : b*S*V/N
V -> : c*V
${release}`);
  const burst = fixedPoint(2, ([I, V]) => [V ** 3, (1 + I) / 2]);
  expectCases(virus("I -> 3 V : d*I"), burst);
  expectCases(virus("I -> : d*I\n-> V : 3*d*I"), [2 / 3, 5 / 6]);
});

test("infection may be written as a reaction", () => {
  const text = sir().replace("S -> I", "S + I -> 2 I");
  expectClose(extinctionOf(text).value, 0.4 ** 3, 1e-13);
});

test("each strain has its own fate, also at its threshold and with mutation", () => {
  const strains = (b, more = "") =>
    withFixedS(`param a = 3, b = ${b}, N = 10000
state S = N, I = 1, J = 1
infected I, J
S -> I : a*S*I/N
S -> J : b*S*J/N
I -> : I
J -> : J
${more}`);
  for (const b of [0.5, 1, 2]) expectCases(strains(b), [1 / 3, Math.min(1, 1 / b)]);
  const q = fixedPoint(2, ([I, J]) => [(1 + 3 * I * I) / 4, (1 + 0.5 * J * J + 0.1 * I) / 1.6]);
  expectCases(strains(0.5, "J -> I : 0.1*J"), q);
});

test.each([3, 150])("%d groups that share one force of infection", (size) => {
  const result = extinctionOf(`index a = 1..${size}
param b[a] = 1 + a/${size}, N = 1000
state S[a] = N, E[a] = 0, I[a] = if(a == 2, 2, 0)
infected E, I
dfe S[a] = N
let force = sum(j in a, b[j]*I[j])/(${size}*N)
S[a] -> E[a] : force*S[a]
E[a] -> I[a] : E[a]
I[a] -> : I[a]`);
  const caseOf = (a, mean) => 1 / (1 + (1 + a / size) * (1 - mean));
  const groups = Array.from({ length: size }, (_, at) => at + 1);
  const [mean] = fixedPoint(1, ([q]) => [groups.reduce((sum, a) => sum + caseOf(a, q), 0) / size]);
  expectClose(result.value, caseOf(2, mean) ** 2, 1e-10);
});

test.each([
  [sir({ start: "S = 0.99, I = 0.01" }), /not counts/],
  [sir({ start: "S, I" }), /lacks values/],
  [sir({ more: "-> I : 0.1" }), /import/],
  [sir({ incidence: "b*S*I(t - 2)/N" }), /delays/],
  [sir({ more: 'deterministic "concentrations"' }), /deterministic: concentrations/],
  [sir({ more: "order 0.9" }), /fractional/],
  [sir({ incidence: "b*(1 + sin(t)/2)*S*I/N" }), /time/],
  [sir({ incidence: "b*S*I^2/N" }), /no linear part/],
  [sir({ more: "2 I -> : 0.01*I" }), /takes several/],
  ["state S = 99, I = 1\ninfected I\nS' = -S*I\nI' = S*I - I", /equations/],
])("it says why there is none: %#", (text, why) => {
  expect(extinctionOf(text)).toMatchObject({ value: null, obstacle: expect.stringMatching(why) });
});

test.each([
  [sir({ start: "S = 19, I = 1", incidence: "b*S*I/20" }), /too small/],
  [sir({ b: 0.201 }), /too small/],
  [sir({ incidence: "b*S*I/N/(1 + I)" }), /not linear/],
  [sir({ start: "S = 5000, I = 1", more: "dfe S = N" }), /far from.* it is 0\.8\./],
  [sir({ incidence: "if(I > 3, 0.1, b)*S*I/N" }), /not linear/],
  [sir({ b: 0.25, incidence: "b*S*I/N/(1 + I/50)" }), /not linear/],
  [sir({ more: "when I > 5: b = 0" }), /left out/],
  [sir({ more: "at 5: b = 0" }), /left out/],
])("it says where the chance may mislead: %#", (text, doubt) => {
  expect(doubtsOf(text)).toMatch(doubt);
});
