// The expected formulas are derived by hand.
import { expect, test } from "vitest";
import { rootCounts } from "../../generator/derive/bifurcation/endemic-polynomial.js";
import { directionTheorem } from "../../generator/derive/stability/direction.js";
import { Source } from "../../generator/diagnostics/source.js";
import { Instance } from "../../generator/instance/instance.js";
import { loadModel } from "../../generator/model/load.js";
import { bothSides } from "../support/mathjs.js";
import { expectClose, model, specText } from "../support/models.js";

const TREATMENT = `param A = 2, b = 0.012, r = 0.4, h = 5, g = 0.1, m = 0.1
state S = 15, I = 1
infected I
S' = A - b*S*I - m*S
I' = b*S*I - (g + m)*I - r*I/(1 + h*I)`;

const VACCINE = `param beta = 3.5, gamma = 1, phi = 0.2, theta = 0.02, sigma = 0.2
state S = 0.5, V = 0.3, I = 0.2, C = 0
infected I
S' = gamma*I - beta*S*I - phi*S + theta*V
V' = phi*S - sigma*beta*V*I - theta*V
I' = beta*(S + sigma*V)*I - gamma*I
C' = beta*S*I`;

const REINFECTION = `param L = 10, beta = 3, p = 0.4, k = 0.005, r = 2, mu = 0.016
state S = 500, E = 10, I = 1, T = 0
infected E, I
let N = S + E + I + T
S' = L - beta*S*I/N - mu*S
E' = beta*(S + T)*I/N - p*beta*E*I/N - (mu + k)*E
I' = p*beta*E*I/N + k*E - (mu + r)*I
T' = r*I - beta*T*I/N - mu*T`;

const VECTOR = `param Lh = 10, Lv = 100, bh = 0.2, bv = 0.1, mh = 0.01, mv = 0.1, d = 0.1
state Sh = 1000, Ih = 1, Sv = 1000, Iv = 1
infected Ih, Iv
let N = Sh + Ih
Sh' = Lh - bh*Sh*Iv/N - mh*Sh
Ih' = bh*Sh*Iv/N - (mh + d)*Ih
Sv' = Lv - bv*Sv*Ih/N - mv*Sv
Iv' = bv*Sv*Ih/N - mv*Iv`;

function analysed(spec, parameter, options) {
  const { bifurcation, definitions, notes } = model(spec, options).analyze({
    bifurcation: parameter,
  });
  const expectFormula = (formula, expected) =>
    expectClose(...bothSides(formula, definitions, expected), 1e-9);
  return { ...bifurcation, definitions, notes, expectFormula };
}

const endemicCount = (spec, set) =>
  model(spec, { set })
    .analyze()
    .equilibria.filter(({ kind, feasible }) => kind === "endemic" && feasible).length;

test("saturated treatment: the coefficients, the condition, the polynomial and the fold", () => {
  const { a, b, eigenvectors, parts, backwardWhen, polynomial, fold, always, expectFormula } =
    analysed(TREATMENT, "b");
  expectFormula(eigenvectors.w.S.formula, "-(g + m + r)/m");
  expectFormula(a.formula, "2*r*h - 2*(g + m + r)^2/A");
  expectFormula(b.formula, "A/m");
  expectFormula(parts.plus.formula, "2*r*h");
  expectClose(a.value, 3.64, 1e-9);
  expectClose(b.value, 20, 1e-9);
  expect([always, backwardWhen.parameter, backwardWhen.relation]).toEqual([null, "h", ">"]);
  expectFormula(backwardWhen.bound.formula, "(g + m + r)^2/(A*r)");
  expect(polynomial.coefficients[0].formula).toBe("m*(g + m + r)*(1 - R0)");
  expectFormula(polynomial.coefficients[2].formula, "b*h*(g + m)");
  expect(polynomial.coefficients.map(({ proved }) => proved)).toEqual([
    "positive when R0 < 1, and negative when R0 > 1",
    null,
    "always positive",
  ]);
  expect(polynomial.descartes).toContain("exactly one positive root when R0 > 1, and 0 or 2");
  expectClose(fold.at, 1 / 66, 1e-11);
  expectClose(fold.r0, 50 / 99, 1e-11);
  expect(fold.formula).toBe("h*m*(g + m)/(m + g + r + A*h - 2*sqrt(A*r*h))");
});

test.each([0.4501, 0.46, 5000, 1e8])(
  "the fold is found near R0 = 1 and far from it, at h = %d",
  (h) => {
    const { fold } = analysed(TREATMENT, "b", { set: { h } });
    expectClose(fold.at, (0.02 * h) / (0.6 + 2 * h - 2 * Math.sqrt(0.8 * h)), 1e-9);
  },
);

test("a forward bifurcation has no fold", () => {
  const { a, fold, direction } = analysed(TREATMENT, "b", { set: { h: 0.44 } });
  expect([direction, fold, a.value < 0]).toEqual(["forward", null, true]);
});

test("a leaky vaccine, with a conserved total and a counter", () => {
  const { eigenvectors, backwardWhen, fold, expectFormula } = analysed(VACCINE, "beta");
  expect(Object.keys(eigenvectors.w)).toEqual(["S", "V", "I"]);
  expectClose(eigenvectors.w.S.value + eigenvectors.w.V.value, -1, 1e-9);
  expect(backwardWhen).toMatchObject({ parameter: "gamma", relation: ">", given: "1 - sigma" });
  expectFormula(backwardWhen.bound.formula, "(theta + sigma*phi)^2/(sigma*(1 - sigma)*phi)");
  // sigma*beta at the fold is sigma*gamma - theta - sigma*phi + 2*sqrt(sigma*(1 - sigma)*phi*gamma).
  expectClose(fold.at, (0.14 + 2 * Math.sqrt(0.032)) / 0.2, 1e-10);
});

test("b follows a disease-free state that moves with the parameter", () => {
  const { b, at, fold } = analysed(VACCINE, "phi");
  expectClose(b.value, (-3.5 * 0.8 * 0.02) / (at + 0.02) ** 2, 1e-8);
  expect(b.formula).not.toBeNull();
  expect([0.999, 1.001].map((by) => endemicCount(VACCINE, { phi: by * fold.at }))).toEqual([2, 0]);
});

test("defaults follow the parameter", () => {
  const spec = VACCINE.replace("sigma = 0.2", "sigma = 0.2, leak = sigma*beta")
    .replace("sigma*beta*V", "leak*V")
    .replace("beta*(S + sigma*V)", "(beta*S + leak*V)");
  const [followed, plain] = [spec, VACCINE].map((text) => analysed(text, "beta"));
  for (const name of ["a", "b"]) expectClose(followed[name].value, plain[name].value, 1e-8);
  expectClose(followed.fold.at, plain.fold.at, 1e-10);
  expect(followed.backwardWhen.bound.value).toBeCloseTo(plain.backwardWhen.bound.value, 10);
  expect([followed.formula, followed.b.formula, followed.fold.formula]).not.toContain(null);
});

test("exogenous reinfection has a polynomial in the force of infection", () => {
  const { backwardWhen, polynomial, definitions, fold, expectFormula } = analysed(
    REINFECTION,
    "beta",
  );
  expect([backwardWhen.parameter, backwardWhen.relation]).toEqual(["p", ">"]);
  expectFormula(backwardWhen.bound.formula, "k*(mu + k + r)/(mu*(mu + r))");
  expect(definitions[polynomial.variable]).toBe("beta*I/N");
  const expected = ["(mu + k)*(mu + r) - beta*k", "mu + k + r + p*(mu + r - beta)", "p"];
  expected.forEach((formula, power) =>
    expectFormula(polynomial.coefficients[power].formula, formula),
  );
  expectClose(fold.at, (1.4 * 2.016 - 0.005 + 2 * Math.sqrt(2.016 * 0.0014)) / 0.4, 1e-10);
});

test("deaths of hosts make a host and a vector bifurcate backward", () => {
  const { backwardWhen, polynomial, fold, expectFormula } = analysed(VECTOR, "bh");
  expect([backwardWhen.parameter, backwardWhen.relation]).toEqual(["mh", "<"]);
  expectFormula(backwardWhen.bound.formula, "d*mv/(mv + bv)");
  expect(polynomial.coefficients[0].formula).toContain("(1 - R0^2)");
  expect([0.999, 1.001].map((by) => endemicCount(VECTOR, { bh: by * fold.at }))).toEqual([0, 2]);
});

test("SEIR is proved always forward", () => {
  const { always, a, parts, expectFormula } = analysed(specText("seir"), "beta");
  expect([always, parts]).toEqual(["forward", null]);
  expectFormula(a.formula, "-2*(sigma + mu)^2/(N*mu)");
});

test("the formulas need no values", () => {
  const { a, backwardWhen, fold, expectFormula } = analysed(
    TREATMENT.replace(/param.*/, "param A, b, r, h, g, m"),
    "b",
  );
  expect([a.value, fold, backwardWhen.parameter]).toEqual([null, null, "h"]);
  expectFormula(a.formula, "2*r*h - 2*(g + m + r)^2/A");
});

test("a guard is not proved forward", () => {
  const spec = TREATMENT.replace("r*I/(1 + h*I)", "min(r*I, h)");
  const { direction, always, a, expectFormula } = analysed(spec, "b");
  expect([direction, always]).toEqual(["forward", null]);
  expectFormula(a.formula, "-2*(g + m + r)^2/A");
});

test("a model too large for formulas has the numbers of its identical strata", () => {
  const spec = `index i = 1..21
param A = 2, b = 0.012, r = 0.4, h = 5, g = 0.1, m = 0.1
state S[i] = 15, I[i] = 1
infected I
let mean = sum(j in i, I[j])/21
S[i]' = A - b*S[i]*mean - m*S[i]
I[i]' = b*S[i]*mean - (g + m)*I[i] - r*I[i]/(1 + h*I[i])`;
  const { a, b, fold, notes } = analysed(spec, "b");
  expect([a.formula, fold.formula]).toEqual([null, null]);
  expectClose(a.value, 21 * 3.64, 1e-4);
  expectClose(b.value, 21 * 20, 1e-7);
  expectClose(fold.at, 1 / 66, 1e-9);
  expect(notes.join()).toContain("coefficients have no formulas, because the model has more than");
});

const theorem = (spec, parameter) =>
  directionTheorem(new Instance(loadModel(new Source("m.epi", spec)).model).analysis, parameter);

test.each([
  ["backward", TREATMENT],
  ["forward", TREATMENT.replace("h = 5", "h = 0.01")],
])("both directions have a witness, where the spec's own is %s", (_, spec) => {
  const { always, witnesses } = theorem(spec, "b");
  expect(always).toBeUndefined();
  for (const direction of ["forward", "backward"]) {
    const set = Object.fromEntries(
      witnesses[direction]
        .map((one) => one.split("="))
        .map(([name, value]) => [name, Number(value)]),
    );
    const { A, b, r, h, g, m } = {
      A: 2,
      r: 0.4,
      h: spec === TREATMENT ? 5 : 0.01,
      g: 0.1,
      m: 0.1,
      ...set,
    };
    expectClose((b * A) / (m * (g + m + r)), 1, 1e-9);
    expect(A * r * h > (g + m + r) ** 2).toBe(direction === "backward");
  }
});

test("a direction is proved only by a parameter that moves R0", () => {
  const spec = TREATMENT.replaceAll("b*S*I", "b*S*I/(1 + h*I)").replace("r*I/(1 + h*I)", "r*I");
  expect(theorem(spec, "b")).toEqual({ always: "forward", witnesses: { forward: ["b=0.03"] } });
  expect(theorem(spec, "h")).toEqual({ always: undefined, witnesses: {} });
});

test("each of two strains has its own direction and polynomial", () => {
  const spec = `${TREATMENT.replace("infected I", "infected J, I").replace("A - b*S*I", "A - c*S*J - b*S*I")}
param c = 0.005
state J = 1
J' = c*S*J - (g + m)*J`;
  const { polynomial, fold, always } = analysed(spec, "b");
  expect([polynomial.variable, polynomial.coefficients.length, always]).toEqual(["I", 3, null]);
  expectClose(fold.at, 1 / 66, 1e-10);
  expect([theorem(spec, "b").always, theorem(spec, "c").always]).toEqual([undefined, "forward"]);
});

test("an infinite second derivative gives no coefficient", () => {
  const { a, direction } = analysed(TREATMENT.replace("(g + m)*I", "(g + m)*I - I^1.5"), "b");
  expect([a, direction]).toEqual([{ formula: null, value: null }, null]);
});

test("Descartes' rule goes through the unknown signs", () => {
  expect(rootCounts([false, undefined, true])).toEqual([1]);
  expect(rootCounts([true, undefined, true])).toEqual([0, 2]);
  expect(rootCounts([false, undefined, undefined, true])).toEqual([1, 3]);
});

test("a report marks the fold, and FORMULAS.md chooses a parameter too", () => {
  const { files } = model(TREATMENT).report("r.md");
  expect(files["r-figures/bifurcation.svg"]).toContain(">fold<");
  expect(model(TREATMENT).generate().files["FORMULAS.md"]).toContain("The backward branch turns");
});
