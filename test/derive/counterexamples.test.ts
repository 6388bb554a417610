import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { symbol } from "../../generator/algebra/expression.js";
import { refuteFunction } from "../../generator/derive/global/refute/claimed-function.js";
import { refuteGlobal, refuteLocal } from "../../generator/derive/global/refute/global.js";
import { Source } from "../../generator/diagnostics/source.js";
import { setOptions } from "../../generator/document/sections/counterexample.js";
import { documentFor } from "../../generator/document/sections/model.js";
import { Instance } from "../../generator/instance/instance.js";
import { loadModel } from "../../generator/model/load.js";
import { parseExpression } from "../../generator/model/options.js";
import { parseSetting, withSettings } from "../../generator/model/settings.js";
import { counterexampleFigure } from "../../generator/report/counterexample-figure.js";
import { expectClose, specText } from "../support/models.js";

const modelOf = (text) => loadModel(new Source("model.epi", text)).model;
const symbolicOf = (text) => new Instance(modelOf(text)).analysis.symbolic;
const literature = (stem) =>
  readFileSync(new URL(`literature/${stem}.epi`, import.meta.url), "utf8");

/** The model under `--set`, with its values and a run of the generated solver. */
function runOf(text, { settings, duration = 1 }) {
  const model = modelOf(text);
  const given = settings.map((setting) => parseSetting(model, setting));
  const instance = new Instance(withSettings(model, given));
  const { states } = instance.simulate({ to: duration, every: duration / 400 });
  return { states, value: instance.analysis.context.system.values, instance };
}

const LEAKY = `
param beta = 3.5, gamma = 1, mu = 0.01, phi = 0.2, theta = 0.01, sigma = 0.2
state S = 0.5, V = 0.3, I = 0.2
infected I
S' = mu - beta*S*I - phi*S + theta*V + gamma*I - mu*S
V' = phi*S - sigma*beta*V*I - (theta + mu)*V
I' = beta*(S + sigma*V)*I - (gamma + mu)*I`;

const SATURATED = `
param A = 2, b = 0.01, m = 0.1, r = 0.2, h = 0.01
state S = 15, I = 1
infected I
S' = A - b*S*I - m*S
I' = b*S*I - m*I - r*I/(1 + h*I)`;

const RABIES = `
param r = 0.5, K = 2, b = 80, s = 13, a = 73, m = 0.5
state S = 1.5, E = 0.01, I = 0.01
infected E, I
let N = S + E + I
S' = r*S - r*S*N/K - b*S*I
E' = b*S*I - (s + m + r*N/K)*E
I' = s*E - (a + m + r*N/K)*I`;

const SEIR = `
param A = 2, b = 0.08, k = 0.3, g = 0.2, m = 0.1
state S = 15, E = 1, I = 1
infected E, I
S' = A - b*S*I - m*S
E' = b*S*I - (k + m)*E
I' = k*E - (g + m)*I`;

const CLOSED = `
param beta = 2, gamma = 1, phi = 0.2, theta = 0.02, sigma = 0.2, N = 1000
state S = N - 310, V = 300, I = 10
infected I
S -> I : beta*S*I/N
V -> I : sigma*beta*V*I/N
S -> V : phi*S
V -> S : theta*V
I -> S : gamma*I`;

const STRATIFIED = `
index g = young, old
param A[g] = 2, b[g] = 0.01, m = 0.1, r = 0.2, h = 0.01
state S[g] = 15, I[g] = 1
infected I
S[g]' = A[g] - b[g]*S[g]*(I[young] + I[old]) - m*S[g]
I[g]' = b[g]*S[g]*(I[young] + I[old]) - m*I[g] - r*I[g]/(1 + h*I[g])`;

describe("the disease-free theorem", () => {
  test.each([
    ["a leaky vaccine", LEAKY, "I"],
    ["saturated treatment", SATURATED, "I"],
    ["reinfection", literature("tb-reinfection"), "I"],
    ["a conserved total", CLOSED, "I"],
    ["strata", STRATIFIED, "I[old]"],
    ["missing values", SATURATED.replace(/ = [\d.]+/g, ""), "I"],
    ["a default that follows", SATURATED.replace("A = 2", "K = 20, A = m*K"), "I"],
    ["a Caputo order", `${SATURATED}\nparam q = 0.9\norder q`, "I"],
  ])("fails with %s, where a run stays endemic below the threshold", (_, text, state) => {
    const found = refuteGlobal(symbolicOf(text), "disease-free");
    expect(found).toMatchObject({ cause: "second equilibrium", other: { isStable: true } });
    const { states, instance } = runOf(text, found);
    expectClose(instance.reproductionAt({}).value, found.r0, 1e-9);
    expect(found.r0).toBeLessThan(0.999);
    expectClose(states[state].at(-1), found.other.state[state], 0.01);
  });

  test("keeps the spec's parameters where they refute it", () => {
    const found = refuteGlobal(symbolicOf(LEAKY), "disease-free");
    expect(found.isAtSpec).toBe(true);
    expectClose(found.r0, (3.5 * (0.02 + 0.2 * 0.2)) / (0.22 * 1.01));
  });

  test("starts on the level set of both equilibria", () => {
    const found = refuteGlobal(symbolicOf(CLOSED), "disease-free");
    const { value } = runOf(CLOSED, found);
    const total = value("S(0)") + value("V(0)") + value("I(0)");
    for (const { S, V, I } of [found.equilibrium, found.other.state])
      expectClose(S + V + I, total, 1e-9);
  });

  test("fails without births, where an outbreak ends elsewhere", () => {
    const found = refuteGlobal(symbolicOf(specText("sir")), "disease-free");
    expect(found.cause).toBe("continuum");
    const { states } = runOf(specText("sir"), found);
    expect(states.S.at(-1)).toBeLessThan(0.999 * found.equilibrium.S);
  });

  test("keeps to a hypothesis", () => {
    const accepts = (values, r0) => r0 < 1 && values("h") < 0.5;
    const found = refuteGlobal(symbolicOf(SATURATED), "disease-free", accepts);
    expect(runOf(SATURATED, found).value("h")).toBeLessThan(0.5);
    expect(refuteLocal(symbolicOf(SEIR), "disease-free", () => true).r0).toBeGreaterThan(1);
  });
});

describe("the endemic theorem", () => {
  test.each([
    ["ordinary", RABIES],
    ["fractional", `${RABIES}\nparam q = 0.7\norder q`],
  ])("fails in the %s rabies model, whose run keeps cycling", (_, text) => {
    const found = refuteLocal(symbolicOf(text), "endemic");
    expect(found.cause).toBe("unstable");
    const late = runOf(text, found).states.I.slice(300);
    expect(Math.max(...late) / Math.min(...late)).toBeGreaterThan(1.5);
  });

  test("fails without births, where there is no endemic state", () => {
    const found = refuteGlobal(symbolicOf(specText("sir")), "endemic");
    expect(found).toMatchObject({ cause: "no endemic equilibrium", isAtSpec: true });
  });
});

test.each([
  ["a true theorem", SEIR, "disease-free"],
  ["a true theorem", SEIR, "endemic"],
  ["extinction under logistic growth", RABIES, "disease-free"],
  ["a missing immune response", literature("within-host"), "endemic"],
  ["rates that depend on time", SATURATED.replace("A - ", "A*(1 + t) - "), "disease-free"],
  // Here only a negative susceptible share could make infection speed itself up.
  [
    "a point outside an implied region",
    "param b = 1, g = 2\nstate I = 0.1\ninfected I\nI' = new(b*(1 - I)^2*I) - g*I",
    "disease-free",
  ],
])("%s is no counterexample", (_, text, kind) => {
  expect(refuteGlobal(symbolicOf(text), kind)).toBeUndefined();
});

describe("a claimed Lyapunov function", () => {
  const withStars = modelOf(`${SEIR}\nparam S_star, E_star, I_star`);
  const formula = (text) => parseExpression(withStars, "test", text);
  const refuted = (kind, text) => refuteFunction(symbolicOf(SEIR), kind, formula(text), []);
  const volterra = (x) => `(${x} - ${x}_star - ${x}_star*ln(${x}/${x}_star))`;

  test("with wrong weights rises at a point of the region", () => {
    const found = refuted("disease-free", "E + I");
    const { value } = runOf(SEIR, found);
    const [A, b, k, g, m] = ["A", "b", "k", "g", "m"].map(value);
    const { S, E, I } = found.state;
    expect((A * b * k) / (m * (k + m) * (g + m))).toBeLessThan(1);
    expect(S + E + I).toBeLessThanOrEqual(A / m);
    expect(found.rate).toBeGreaterThan(0);
    expectClose(found.rate, b * S * I - m * E - (g + m) * I, 1e-9);
    expect(refuted("endemic", ["S", "E", "I"].map(volterra).join(" + ")).cause).toBe("rises");
  });

  test("may be negative", () => {
    expect(refuted("disease-free", "k*E - (k + m)*I").cause).toBe("negative");
  });

  test("with the right weights is not refuted", () => {
    const endemic = `${volterra("S")} + ${volterra("E")} + (k + m)/k*${volterra("I")}`;
    expect(refuted("disease-free", "k*E + (k + m)*I")).toBeUndefined();
    expect(refuted("endemic", endemic)).toBeUndefined();
  });

  test("is judged only in the region", () => {
    const region = [{ form: symbol("S"), relation: "<=", bound: formula("g/b") }];
    const found = refuteFunction(symbolicOf(SEIR), "disease-free", formula("E + I"), region);
    expect(found).toBeUndefined();
  });
});

test("the figure of bistability has a run to each equilibrium", () => {
  const instance = new Instance(modelOf(LEAKY));
  const document = documentFor(instance.model);
  const found = refuteGlobal(instance.analysis.symbolic, "disease-free");
  counterexampleFigure(document, instance, found);
  const drawn = JSON.stringify(document.blocks[0].scene);
  for (const label of ["from this start", "from a start that converges"])
    expect(drawn).toContain(label);
});

test("scheduled changes are left out, and the counterexample says so", () => {
  const found = refuteGlobal(symbolicOf(`${LEAKY}\nat 10: beta = 1`), "disease-free");
  expect(found).toMatchObject({ cause: "second equilibrium", leavesOutChanges: true });
});

test("settings are quoted for a shell", () => {
  expect(setOptions(["b=1e-7", "S[old]=2"])).toBe("--set b=1e-7 --set 'S[old]=2'");
});
