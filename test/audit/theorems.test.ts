import { expect, test } from "vitest";
import { model } from "../support/models.js";

// Globally stable on both sides of R0 = 1 (Korobeinikov and Maini, 2004).
const SEIR = `
param A = 2, b = 0.08, k = 0.3, g = 0.2, m = 0.1
state S = 15, E = 1, I = 1
infected E, I
S' = A - b*S*I - m*S
E' = b*S*I - (k + m)*E
I' = k*E - (g + m)*I
scenario low: b = 0.01
`;
// Saturated treatment turns the branch backward if h is large. At h = 0 it is a plain SIR model.
const TREATMENT = `
param A = 5, b = 0.012, g = 0.1, m = 0.1, r = 0.1, h = 0.01
state S = 15, I = 1
infected I
S' = A - b*S*I - m*S
I' = b*S*I - (g + m)*I - r*I/(1 + h*I)
`;
const SPECS = { SEIR, TREATMENT };

const judged = (spec, claim) => model(spec).audit(`claim ${claim}`).claims[0];

test.each([
  ["SEIR", "stable(dfe) when 1 > R0^2", "holds"],
  ["SEIR", "stable(dfe) when b*k*A < m*(k + m)*(g + m)", "holds"],
  ["SEIR", "stable(dfe) when R0 < 1.5", "fails"],
  ["SEIR", "stable(dfe)", "fails"],
  ["SEIR", "stable(dfe) in low", "holds"],
  ["SEIR", "stable(dfe) when R0 > 1 in low", "undecided"],
  ["SEIR", "unstable(dfe) when R0 > 1", "holds"],
  ["SEIR", "unstable(endemic) when R0 > 1", "fails"],
  ["SEIR", "stable(endemic) when R0 < 1", "fails"],
  ["SEIR", "global(dfe) when R0 <= 1", "holds"],
  ["SEIR", "global(dfe) when R0 > 1", "fails"],
  ["SEIR", "global(dfe) when R0 < 1 and R0 > 2", "undecided"],
  ["SEIR", "global(dfe) in low", "holds"],
  ["SEIR", "global(endemic) when R0 > 2 and m > g", "holds"],
  ["SEIR", "lyapunov(dfe) = k*E + (k + m)*I when R0 < 1", "holds"],
  ["SEIR", "lyapunov(dfe) = E + I when R0 < 1", "fails"],
  ["SEIR", "bifurcation(b) = backward", "fails"],
  ["TREATMENT", "global(dfe) when R0 < 1 and h = 0", "holds"],
  ["TREATMENT", "bifurcation(b) = forward when h == 0", "holds"],
  ["TREATMENT", "bifurcation(b) = forward", "fails"],
])("%s: %s %s", (spec, claim, verdict) => {
  expect(judged(SPECS[spec], claim).verdict).toBe(verdict);
});

test("a counterexample meets the whole condition, and has a second equilibrium", () => {
  const { verdict, counterexample } = judged(TREATMENT, "global(dfe) when R0 < 1 and g > 2*m");
  expect(verdict).toBe("fails");
  const given = { A: 5, b: 0.012, g: 0.1, m: 0.1, r: 0.1, h: 0.01 };
  const { A, b, g, m, r, h } = { ...given, ...counterexample };
  expect(g).toBeGreaterThan(2 * m);
  const c2 = b * h * (g + m);
  const c1 = b * (g + m + r) + m * h * (g + m) - b * A * h;
  const c0 = m * (g + m + r) - b * A;
  expect(c0).toBeGreaterThan(0);
  expect(c1).toBeLessThan(-2 * Math.sqrt(c2 * c0));
});

const sir = (parameters, S, I) => `param A = 1, b = 0.02, m = 0.1, g = 0.2, ${parameters}
state S = 5, I = 1\ninfected I\n${S} = A - b*S*I - m*S\n${I} - (g + m)*I`;
const POWER = sir("p = 1", "S'", "I' = b*S*I^p").replace("A - b*S*I", "A - b*S*I^p");
const ORDERS = sir("p = 0.9, q = 0.9", "D^q S", "D^p I = b*S*I");

test.each([
  [POWER, "global(dfe) when R0 < 1 and p > 0", "undecided"],
  [POWER, "global(dfe) when R0 < 1 and p == 1", "holds"],
  [ORDERS, "global(endemic) when R0 > 1 and p != q", "undecided"],
  [ORDERS, "global(endemic) when R0 > 1 and p == q", "holds"],
  [ORDERS, "stable(endemic) when R0 > 1 and p == q and q == 1.9", "undecided"],
  [SEIR, "lyapunov(dfe) = exp(t)*(k*E + (k + m)*I) when R0 < 1", "undecided"],
])("a proof serves only the values that it covers: %#", (spec, claim, verdict) => {
  expect(judged(spec, claim).verdict).toBe(verdict);
});
