import { expect, test } from "vitest";
import { eigenvalues } from "../../runtime/numerics/eigen.js";
import { stabilityOf } from "../../runtime/equilibria/stability.js";
import { bothSides } from "../support/mathjs.js";
import { expectClose, model, specText } from "../support/models.js";

const endemic = ({ equilibria }) =>
  equilibria.filter(({ kind, feasible }) => kind === "endemic" && feasible);

test("Saprianto's endemic point exists exactly when R0 > 1, and is then stable", () => {
  const [point] = endemic(model(specText("sir-saturated"), { scenario: "endemic" }).analyze());
  expectClose(point.state.S.value, 4.497, 1e-4);
  expect(point.proved).toEqual([
    "Its branch is feasible at exactly one root when R0 > 1, and not feasible when R0 < 1.",
    "It is stable wherever it is feasible.",
  ]);
});

test("Routh-Hurwitz reduces to R0, and the endemic point is written in it", () => {
  const result = model(specText("seir-indonesia"), { set: { v: 0.01 } }).analyze();
  expect(Object.values(result.definitions)).toContain("(beta + mu)*(delta + mu + mu_i)*(1 - R0)");
  expect(endemic(result)[0].inTermsOfR0.I).toBe("(R0 - 1)*(v + mu)/(alpha*eta)");
});

const LEAKY = `param beta = 3.5, phi = 0.2, sigma = 0.2, mu = 0.01
state S = 0.5, V = 0.3, I = 0.2
infected I
S' = mu - beta*S*I - phi*S + 0.01*V + I - mu*S
V' = phi*S - sigma*beta*V*I - (0.01 + mu)*V
I' = beta*(S + sigma*V)*I - (1 + mu)*I`;

test("a leaky vaccine bifurcates backward, and nothing false is proved about it", () => {
  const result = model(LEAKY).analyze({ bifurcation: "beta" });
  expect(result.bifurcation.direction).toBe("backward");
  expectClose(result.bifurcation.at, (1.01 * 0.22) / 0.06);
  expect(endemic(result).map(({ stability, proved }) => [stability, proved])).toEqual([
    ["unstable", []],
    ["stable", []],
  ]);
  expect(
    model(LEAKY, { set: { sigma: 0.001 } }).analyze({ bifurcation: "beta" }).bifurcation.direction,
  ).toBe("forward");
});

test("the critical vaccination rate has a formula", () => {
  const { bifurcation, definitions } = model(specText("seir-indonesia")).analyze({
    bifurcation: "v",
  });
  expectClose(
    ...bothSides(
      bifurcation.formula,
      definitions,
      "eta*alpha*beta*mu*N/((beta + mu)*(mu_i + delta + mu)) - mu",
    ),
  );
});

test("a value at which the general formulas fail still gets its equilibria", () => {
  const [point] = endemic(
    model(specText("sir-saturated"), { set: { beta: 0.2, a1: 0, a2: 0, a3: 0 } }).analyze(),
  );
  expectClose(point.state.S.value, 0.61 / 0.2);
});

test("a cubic is given as a polynomial with all its roots", () => {
  const result = model("param a = 0.1\nstate x = 0\nx' = a + x - x^3").analyze();
  expect(result.definingPolynomials).toHaveLength(1);
  expect(result.equilibria.map(({ stability, feasible }) => [stability, feasible])).toEqual([
    ["stable", false],
    ["unstable", false],
    ["stable", true],
  ]);
});

test("other non-linearities are searched, with a note", () => {
  const { equilibria, equilibriaComplete } = model("state x = 0\nx' = cos(x) - x").analyze();
  expectClose(equilibria[0].state.x.value, 0.7390851332151607);
  expect(equilibriaComplete).toBe(false);
});

test("a conservation law hidden in a sum is found, and a counter has no coordinate", () => {
  const text =
    "param b = 2, g = 1\nstate S = 9, I = 1, C = 0\ninfected I\nlet N = S + I\nS -> I : b*S*I/N + 0.1*I*S\nI -> S : g*I\n-> C : b*I";
  const [point] = endemic(model(text).analyze());
  expect([point.eigenvalues.length, point.state.C.value]).toEqual([1, null]);
});

test("different orders are judged by the determinant", () => {
  // With orders 1/2 and 1 and s = z^2, det is (z - a)(z^2 - d) - b c, and a root counts if |arg z| < π/4.
  for (const [a, b, c, d] of [
    [0.2, -1, 1, 0],
    [1.5, -1, 1, 0],
    [0.9, -3, 1, -0.2],
    [-1, 2, 2, -1],
    [1.2, -4, 1, 0.3],
  ]) {
    const roots = eigenvalues([
      [a, d, b * c - a * d],
      [1, 0, 0],
      [0, 1, 0],
    ]);
    const expected = roots.some(({ re, im }) => Math.abs(Math.atan2(im, re)) < Math.PI / 4)
      ? "unstable"
      : "stable";
    const jacobian = [
      [a, b],
      [c, d],
    ];
    expect(stabilityOf(jacobian, eigenvalues(jacobian), [0.5, 1])).toBe(expected);
  }
});

test("the measles model has the region and Lipschitz constants of its paper", () => {
  const { region, lipschitz, definitions, nonNegative } = model(
    specText("sveiqr-measles"),
  ).analyze();
  expect([region.bound.formula, region.containsStart, nonNegative]).toEqual([
    "Lambda/mu",
    false,
    true,
  ]);
  expectClose(
    ...bothSides(lipschitz.S.formula, { N_max: definitions.N_max }, "beta*Lambda/mu + omega + mu"),
  );
});

const SIR =
  "param b = 1, g = 1, d = 1, m = 1\nstate S = 1, I = 1, R = 0\ninfected I\nS' = m - b*S*I - m*S\nI' = b*S*I - (g + d + m)*I\nR' = g*I - m*R";

test.each([
  ["R' = g*I", "R' = g*S"],
  ["R' = g*I", "R' = -g*I"],
  ["I' = b*S*I", "I' = b*d*S*I"],
  ["(g + d + m)", "(d + m)"],
])("writing %s as %s looks like a typo", (right, wrong) => {
  const codes = (text) =>
    model(text)
      .check()
      .map(({ code }) => code);
  expect(codes(SIR)).toEqual([]);
  expect(codes(SIR.replace(right, wrong))).toContain("unbalanced");
});

test("a failed condition of the next-generation method is a warning", () => {
  const [warning] = model(
    SIR.replace("(g + d + m)", "(g - 3*d + m)").replace("b*S*I - (", "new(b*S*I) - ("),
  ).check();
  expect(warning).toMatchObject({
    code: "no-r0",
    message: expect.stringContaining("inverse of V"),
  });
});
