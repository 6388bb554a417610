import { describe, expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { expectClose, model } from "../support/models.js";
import { loadUnchecked } from "../support/module.js";

const CF = "derivative caputo_fabrizio";
const AB = "derivative atangana_baleanu, M = 1";
const FF = "derivative fractal_fractional, tau = 0.9";

const sir = (derivative, beta = 0.5) => `
param A = 0.02, beta = ${beta}, mu = 0.02, gamma = 0.1, alpha = 0.8
state S = 0.9, I = 0.1, R = 0
order alpha
${derivative}
infected I
S' = A - beta*S*I - mu*S
I' = beta*S*I - (gamma + mu)*I
R' = gamma*I - mu*R
time 0 to 0.1
scenario fast: beta = 7
`;

/** The eigenvalues are re ± i·im. */
const spiral = (derivative, re, im, orders = "order alpha") => `
param u = ${re}, w = ${im}, alpha = 0.8
state x = 1, y = 1
${orders}
${derivative}
x' = u*x - w*y
y' = w*x + u*y
`;
const origin = (spec) => model(spec).analyze().equilibria[0];

describe("stability", () => {
  // At a = 0.2 the unstable set of Caputo-Fabrizio is the disc with centre and radius 2.5.
  // That of Atangana-Baleanu is |arg(1/λ − 0.2)| < 72°: at 2.5 ± 2i it is 77.3°, at 2.5 ± 1.5i 61.9°.
  test.each([
    [CF, 2.5, 2.4, "unstable"],
    [CF, 2.5, 2.6, "stable"],
    [CF, 6, 0.1, "stable"],
    [AB, 2.5, 1.5, "unstable"],
    [AB, 2.5, 2, "stable"],
    [FF, 1, 3, "unstable"],
    [FF, 1, 3.2, "stable"],
  ])("%s at %d ± %di is %s", (derivative, re, im, verdict) => {
    expect(origin(spiral(derivative, re, im)).stability).toBe(verdict);
  });

  test("with different orders", () => {
    // With x of order 0.8 and y ordinary, Caputo-Fabrizio's equation is
    // (1 − 0.2u)s² + (0.2(u² + w²) − 1.8u)s + 0.8(u² + w²) = 0, which at u = 1 is stable for w² > 8.
    const at = (w) => origin(spiral(CF, 1, w, "order alpha for x")).stability;
    expect([at(2.8), at(2.9)]).toEqual(["unstable", "stable"]);
  });

  test("an eigenvalue past 1/a is stable with a caveat, in the analysis and in a module", () => {
    const analysed = origin(sir(CF, 7));
    const [ofModule] = loadUnchecked(sir(CF)).equilibria({ beta: 7 });
    for (const found of [analysed, ofModule]) {
      expect(found).toMatchObject({ stability: "stable", caveat: expect.stringContaining("1/a") });
      expectClose(found.criticalOrder, 1 - 1 / 6.88, 1e-9);
    }
    expect(ofModule.assumptions[0]).toMatch(/Caputo-Fabrizio derivative with M = 1.*jump/);
  });

  test("the critical order follows a normalisation that depends on the order", () => {
    // (1 − α)(2 − α)/2 = 1/6.88
    const spec = sir(`${CF}, M = 2/(2 - alpha)`, 7);
    expectClose(origin(spec).criticalOrder, (3 - Math.sqrt(1 + 8 / 6.88)) / 2, 1e-9);
  });
});

describe("proofs", () => {
  test("a bounded kernel keeps only that of stability", () => {
    const result = model(sir(AB)).analyze();
    expect(result).toMatchObject({ nonNegative: null, region: null });
    expect(result.derivative).toMatchObject({ operator: "atangana_baleanu", start: "jump" });
    expect(result.equilibria[0]).toMatchObject({
      proved: ["It is stable when R0 < 1."],
      global: null,
    });
  });

  test("a fractal-fractional model of order 1 is not ordinary", () => {
    const result = model(`
      param b = 0.5, g = 0.1, alpha = 1
      state S = 99, I = 1, R = 0
      order alpha
      ${FF}
      infected I
      S -> I: b*S*I/100
      I -> R: g*I
    `).analyze();
    expect(result.finalSize).toBeUndefined();
    expect(result.nonNegative).toBe(true);
    expect(result.equilibria[0].caveat).toContain("linear test");
  });

  test.each([
    [CF, "stable(dfe) when R0 < 1", "holds"],
    [CF, "unstable(dfe) when R0 > 1", "undecided"],
    [CF, "unstable(dfe) in fast", "fails"],
    [CF, "global(dfe) when R0 < 1", "undecided"],
    [AB, "global(dfe) when R0 > 1", "fails"],
    [AB, "lyapunov(dfe) = I when R0 < 1", "undecided"],
    [FF, "stable(dfe) when R0 < 1", "undecided"],
    [FF, "stable(dfe) in fast", "undecided"],
  ])("%s: %s %s", (derivative, claim, verdict) => {
    expect(model(sir(derivative)).audit(`claim ${claim}`).claims[0].verdict).toBe(verdict);
  });
});

describe("uniqueness", () => {
  // The column of I is β + (β + γ + μ) + γ, where the total is at most 1.
  const L = 1.22;
  const [GAMMA_17, GAMMA_18, GAMMA_19] = [0.9086387329, 0.931383771, 0.9617658319];

  test.each([
    ["", 0.1 ** 0.8 / GAMMA_18, true],
    [CF, 0.2 + 0.8 * 0.1, false],
    [AB, 0.2 + (0.8 * 0.1 ** 0.8) / GAMMA_18, false],
    [FF, (GAMMA_19 / GAMMA_17) * 0.1 ** 0.7, true],
  ])("under `%s`", (derivative, weight, invariant) => {
    const { uniqueness } = model(sir(derivative)).analyze();
    expect(uniqueness).toMatchObject({ holds: true, invariant });
    expectClose(uniqueness.lipschitz.value, L);
    expectClose(uniqueness.ulamHyers.value, weight / (1 - L * weight), 1e-8);
  });

  test("where the condition fails, Gronwall's constant is that of linear growth", () => {
    const { uniqueness } = model("param r = 0.5\nstate y = 1\ny' = r*y\ntime 0 to 10").analyze();
    expect(uniqueness).toMatchObject({ holds: false, set: [] });
    expect(uniqueness.ulamHyers.value).toBeNull();
    expectClose(uniqueness.longestTime, 2, 1e-9);
    expectClose(uniqueness.gronwall, (Math.exp(5) - 1) / 0.5);
  });

  test("without a region, the constant holds on a set around the start", () => {
    const { uniqueness } = model("state y = 3\ny' = y^2").analyze();
    expect(uniqueness).toMatchObject({ invariant: false, set: [{ bound: { value: 6 } }] });
    expect(uniqueness.lipschitz.value).toBe(12);
  });

  test("a negative parameter counts by its size", () => {
    const { uniqueness } = model("param r = -2\nstate y = 1\ny' = r*y").analyze();
    expect(uniqueness.lipschitz.value).toBe(2);
  });

  test.each(["if(y > 0.5, -1, 1)", "-sqrt(y)"])("%s has no constant", (rate) => {
    expect(model(`state y = 1\ny' = ${rate}`).analyze().uniqueness).toBeNull();
  });
});

describe("--vary derivative", () => {
  const report = (spec, vary) => {
    const folder = workspace({ "m.epi": spec });
    return { folder, result: folder.run("report", "m.epi", "--out", "r.md", "--vary", vary) };
  };

  test("lays the operators side by side, each with its warning", () => {
    const { folder } = report(sir(""), "derivative=caputo,caputo_fabrizio,fractal_fractional");
    const section = folder.read("r.md").split("Other derivatives")[1];
    expect(section).toMatch(/Caputo-Fabrizio derivative with M = 1.*Warning/);
    expect(section).not.toContain("could not be run");
  });

  test("names the operators if one is unknown", () => {
    expect(report(sir(""), "derivative=riesz").result.stderr).toContain("atangana_baleanu");
  });
});
