import { expect, test } from "vitest";
import { bothSides, lengthOf } from "../support/mathjs.js";
import { expectClose, model, specText } from "../support/models.js";

function expectR0(text, expected, options) {
  const { r0, definitions } = model(text, options).analyze();
  expectClose(...bothSides(r0.formula, definitions, expected));
  expect(lengthOf(r0.formula)).toBeLessThanOrEqual(lengthOf(expected));
  return r0.value;
}

// The values were worked out with SymPy.
test.each([
  ["seir-east-java", "alpha*beta*B*N/((mu+v)*(beta+mu)*(mu_i+delta+mu))", 2.329150210217521],
  ["seir-indonesia", "eta*alpha*beta*mu*N/((mu+v)*(beta+mu)*(mu_i+delta+mu))", 0.7941729635278718],
  ["sir-saturated", "beta*Lambda/((mu+a1*Lambda)*(mu+d+r))", 0.09 / (0.19 * 0.61)],
  ["sir-japan", "beta*S(0)/gamma", (2.9236e-5 * 4206) / 0.0164],
  [
    "sveiqr-measles",
    "Lambda*alpha*beta/((omega+mu)*(sigma+mu+alpha)*(gamma+mu+delta))",
    3.2e-6 / (0.8 * 0.46 * 0.9),
  ],
  ["sir", "beta/gamma", 3],
  ["host-vector", "sqrt(m*a^2*b*c/(gamma*mu))", 3],
])("R0 of %s is as short as the published one", (stem, formula, value) => {
  expectClose(expectR0(specText(stem), formula), value);
});

const SIS =
  "param b = 2\nparam g = 1\nparam N = 5\nstate S = 0.9\nstate I = 0.1\ninfected I\nS -> I : b*S*I\nI -> S : g*I\n";

test("the disease-free state follows dfe statements, then conservation, then the initial values", () => {
  expectR0(`${SIS}dfe S = N`, "b*N/g");
  expectR0(SIS, "b*(S(0) + I(0))/g");
  expectR0(SIS.replace("I -> S", "I ->"), "b*S(0)/g");
});

test("a total that is conserved only without disease keeps its initial value", () => {
  const vaccinated =
    "param b, u, w\nstate S, V, I\ninfected I\nS -> I : b*S*I\nI -> : I\nS -> V : u*S";
  expectR0(`${vaccinated}\nV -> S : w*V`, "b*w*(S(0) + V(0))/(u + w)");
  expectR0(`${vaccinated}\nV -> I : w*V*I`, "w*(S(0) + V(0))");
});

test("of several disease-free states, the stable one counts", () => {
  const text =
    "param r, K, b, g\nstate S, I\ninfected I\n-> S : r*S*(1 - S/K)\nS -> I : b*S*I\nI -> : g*I";
  expect(expectR0(text, "b*K/g")).toBe(null);
});

test("a rate of 0 that breaks the general formula gets a formula of its own", () => {
  const text =
    "param L = 0\nparam mu = 0\nparam b = 3\nstate S = 2\nstate I = 1\ninfected I\n-> S : L\nS -> : mu*S\nS -> I : b*S*I\nI -> : I";
  expect(expectR0(text, "b*S(0)")).toBe(6);
});

test.each([
  ["param b, g, N\nstate I\ninfected I\nI' = b*(N - I)*I - g*I", /new\(/],
  [
    "param b, e, g\nstate S, A, I\ninfected I\nS' = 1 - S\nA' = 1 - A\nI' = b*(1 - e*A)*S*I - g*I",
    /new\(/,
  ],
  [
    "state S = 1\nstate I = 1\ninfected I\ndfe S = 3\n-> S : 2 - S\nS -> I : S*I\nI -> : I",
    /no disease-free equilibrium has/,
  ],
])("no R0 is guessed for %j", (text, message) => {
  expect(() => model(text).analyze()).toThrow(message);
});

test("only marked terms count where there are any", () => {
  expectR0(
    "param b, g, N, r\nstate I\ninfected I\nI' = new(b*(N - I)*I) + r*I - g*I",
    "b*N/(g - r)",
  );
});

test("imported cases leave no R0, with a warning", () => {
  const { r0, diagnostics } = model(`${SIS}-> I : 1`).analyze();
  expect([r0, diagnostics.map(({ code }) => code)]).toEqual([
    { formula: null, value: null, parts: [], combination: null },
    ["no-r0"],
  ]);
});
