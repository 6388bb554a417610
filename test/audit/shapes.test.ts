import { expect, test } from "vitest";
import { model } from "../support/models.js";

const TREATMENT = `
param A = 5, b = 0.012, g = 0.1, m = 0.1, r = 0.1, h = 0.01
state S = 15, I = 1
infected I
S' = A - b*S*I - m*S
I' = b*S*I - (g + m)*I - r*I/(1 + h*I)
scenario low: A = 2
let c2 = b*h*(g + m)
let c1 = b*(g + m + r) + m*h*(g + m) - b*A*h
let c0 = m*(g + m + r)*(1 - R0)
`;
const SIRS = `
param A = 2, b = 0.8, g = 0.2, m = 0.1, d = 0.05, w = 0.02
state S = 15, I = 1, R = 0
infected I
let N = S + I + R
let force = b*I/N
S' = A - force*S - m*S + w*R
I' = force*S - (g + m + d)*I
R' = g*I - (m + w)*R
`;
const NO_CLOSED_FORM = `
param A = 2, b = 0.1, g = 0.2, m = 0.1, a = 0.3
state S = 15, I = 1
infected I
S' = A - b*S*I*exp(-a*I) - m*S
I' = b*S*I*exp(-a*I) - (g + m)*I
`;
const CLOSED = `
param b = 0.5, g = 0.2
state S = 9, I = 1
infected I
S -> I : b*S*I
I -> S : g*I
`;
const STRATA = `
index age = young, old
param A[age] = [2, 1], b = 0.1, g = 0.2, m = 0.1
state S[age] = 10, I[age] = 1
infected I
S[a]' = A[a] - b*S[a]*sum(c in age, I[c]) - m*S[a]
I[a]' = b*S[a]*sum(c in age, I[c]) - (g + m)*I[a]
`;
const SPECS = { TREATMENT, SIRS, NO_CLOSED_FORM, CLOSED, STRATA };

const judged = (spec, claims) => model(spec).audit(claims).claims[0];

// Each relation was worked out by hand from the equations above.
test.each([
  ["TREATMENT", "c2*I^*^2 + c1*I^* + c0 = 0", "holds"],
  ["TREATMENT", "c2*I_star^2 + c1*I_star + c0 ~= 0", "holds"],
  ["TREATMENT", "c2*I_star^2 + c1*I_star + 1.1*c0 ~= 0", "fails"],
  ["TREATMENT", "(b*S_star - g - m - r/(1 + h*I_star))*I_star = 0", "holds"],
  ["TREATMENT", "I_star = (-c1 + sqrt(c1^2 - 4*c2*c0))/(2*c2)", "fails"],
  ["TREATMENT", "1.9 < R0 <= 2", "holds"],
  ["TREATMENT", "R0 < 2", "fails"],
  ["TREATMENT", "R0 < 1 in low", "holds"],
  ["TREATMENT", "I_star > 0 in low", "fails"],
  ["TREATMENT", "S > 0", "undecided"],
  ["SIRS", "S_star/N_star = 1/R0", "holds"],
  ["SIRS", "endemic(S)*R0 = dfe(S)", "fails"],
  ["SIRS", "force_star = (R0 - 1)*(g + m + d)/(1 + g/(m + w))", "holds"],
  ["SIRS", "dfe(N) = A/m", "holds"],
  ["NO_CLOSED_FORM", "m*S_star + (g + m)*I_star = A", "holds"],
  ["NO_CLOSED_FORM", "S_star = (g + m)*exp(a*I_star)/b", "holds"],
  ["NO_CLOSED_FORM", "S_star = (g + m)/b", "fails"],
  ["CLOSED", "I_star = S(0) + I(0) - g/b", "holds"],
  ["CLOSED", "S_star + I_star = 10", "fails"],
  ["STRATA", "sum(a in age, S_star[a]) = (g + m)/b", "holds"],
  ["STRATA", "S_star[old] = (g + m)/b", "fails"],
])("%s: %s %s", (spec, claim, verdict) => {
  expect(judged(SPECS[spec], `claim ${claim}`).verdict).toBe(verdict);
});

test.each([
  ["c2*I_star^2 + c1*I_star - c0 = 0", /^The term -c0 has the wrong sign/],
  ["3*c2*I_star^2 + 3*c1*I_star + 2*c0 = 0", /^The constant term is 2\*.* should be 3\*/],
  ["b = R0^2*m*(g + m + r)/A", /true with sqrt\(R0\) in the place of R0/],
  ["b*A/(m*(g + m)) = R0", /The term r is missing/],
])("%s has its cause named", (claim, cause) => {
  expect(judged(TREATMENT, `claim ${claim}`).causes[0]).toMatch(cause);
});

test("a counterexample is an equilibrium at which the claim is false", () => {
  const { counterexample, point } = judged(TREATMENT, "claim S_star = A/(m + 2*b*I_star)");
  const { A, b, m } = counterexample;
  expect(point.S_star).toBeCloseTo(A / (m + b * point.I_star), 9);
});

test("a declared name keeps its meaning", () => {
  expect(judged(SIRS, "let I_star = 2*g\nclaim I_star/2 = g").verdict).toBe("holds");
  expect(judged(SIRS, "let when = 1\nclaim R0 = b when/(g + m + d)").verdict).toBe("holds");
  expect(judged(SIRS, "let x = d*I^*\nclaim N^* = (A - x)/m").verdict).toBe("holds");
});

test.each([
  ["R0 = 1 when b > 1", /only with a theorem/],
  ["R0", /expected `=`, `~=` or an inequality/],
  ["stabel(S) = 1", /unknown subject/],
  ["stable(S)", /expected `dfe` or `endemic`/],
  ["stable(dfe) when S > 1", /only parameters and R0/],
  ["bifurcation(S) = forward", /a parameter must stand here/],
])("%s is refused", (claim, message) => {
  expect(() => judged(SIRS, `claim ${claim}`)).toThrow(message);
});
