import { expect, test } from "vitest";
import { stabilityOf } from "../../runtime/equilibria/stability.js";
import { eigenvalues } from "../../runtime/numerics/eigen.js";
import { expectClose, model } from "../support/models.js";

const vaccinated = (unvaccinated, more = "") => `param A = 10, mu = 0.01, g = 0.1, p = 0.5${more}
param b = 0.001, e = 0.6
state S = 500, I = 1
infected I
S' = ${unvaccinated} + (1 - e)*p*A - b*S*I - mu*S
I' = b*S*I - (g + mu)*I`;

// R0 = (1 - e p)/0.11, which is 1 at p = 0.89/e.
test.each([
  ["(1 - p)*A", ""],
  ["A - p*A", ""],
  ["q*A", ", q = 1 - p"],
])("a coverage above 1 has no bifurcation, with births %s", (births, more) => {
  const { bifurcation, notes } = model(vaccinated(births, more)).analyze({ bifurcation: "p" });
  expectClose(bifurcation.at, 0.89 / 0.6, 1e-9);
  expect(bifurcation.direction).toBeNull();
  expect(notes.join()).toContain("p would exceed 1");
});

test("a coverage below 1 has one, and the proofs name their shares", () => {
  const strong = model(vaccinated("(1 - p)*A"), { set: { e: 0.95 } });
  const { bifurcation, equilibria } = strong.analyze({ bifurcation: "p" });
  expect(bifurcation.direction).toBe("forward");
  expect(equilibria[0].proved.at(-1)).toBe("Proofs take p, e to be below 1.");
});

// At R0 = 1 the total does not depend on I to first order, and neither does S.
test.each([0.2, 0.13])("a coefficient of 0 gives no direction, at g = %d", (g) => {
  const spec = `param r = 0.05, K = 1000, mu = 0.01, b = 0.001, g = ${g}
state S = 900, I = 1, R = 0
infected I
let N = S + I + R
S' = r*N - r*S*N/K - mu*S - b*S*I
I' = b*S*I - (g + mu)*I
R' = g*I - mu*R`;
  expect(model(spec).analyze({ bifurcation: "b" }).bifurcation.direction).toBeNull();
});

test.each([
  ["spline [[0, 0], [5, 0], [6, 10], [7, 0], [12, 0]]", "u", 0, false],
  ["spline [[0, 5], [5, 6], [12, 5]]", "u", 0, true],
  ["linear [[0, 1], [5, -1], [12, 0]]", "u", 0, false],
  ["linear [[0, 0], [5, 0], [6, 10], [7, 0]]", "u", 0, true],
  ["linear [[0, 1], [5, 1]]", "u*t", -5, false],
])("the input %s, as %s from %d", (curve, inflow, start, nonNegative) => {
  const spec = `input u = ${curve}\nstate X = 0.1\nX' = ${inflow} - X\ntime ${start} to 12`;
  expect(model(spec).analyze().nonNegative).toBe(nonNegative);
});

test("a last coefficient of 0 proves nothing", () => {
  const { equilibria } = model(`param mu = 0.02, b = mu, beta = 0.05, g = 0.1
state S = 0.99, I = 0.01, R = 0
let N = S + I + R
infected I
dfe S = 1
S' = b*N - beta*S*I/N - mu*S
I' = beta*S*I/N - (g + mu)*I
R' = g*I - mu*R`).analyze();
  expect(equilibria.flatMap(({ proved }) => proved).join()).not.toContain("unstable wherever");
});

// For [[-a, b], [a, -b]] the determinant is s^1.7 + b s^0.9 + a s^0.8, with a root s > 0 if b < 0
// and a = 0, or if a < 0. For a, b > 0 its terms lie in one half-plane.
test.each([
  [0, -0.3, "unstable"],
  [0, 0.3, "marginal"],
  [-0.2, -0.3, "unstable"],
  [-0.5, 0.3, "unstable"],
  [0.2, 0.3, "marginal"],
])("a singular Jacobian with different orders, at %d and %d, is %s", (a, b, expected) => {
  const jacobian = [
    [-a, b],
    [a, -b],
  ];
  expect(stabilityOf(jacobian, eigenvalues(jacobian), [0.9, 0.8])).toBe(expected);
});
