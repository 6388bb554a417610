import { describe, expect, test } from "vitest";
import { codesOf, expectClose, last, model } from "../support/models.js";
import { loadModule, loadUnchecked } from "../support/module.js";

const analysed = (text, set = {}) => model(text, { set }).analyze();
const inner = ({ equilibria }) => equilibria.findLast(({ feasible }) => feasible);
const verdictOf = (text, claim) => model(text).audit(`claim ${claim}`).claims[0].verdict;

function rootOf(f, low, high) {
  for (let round = 0; round < 100; round++) {
    const middle = (low + high) / 2;
    if (f(middle) * f(low) > 0) low = middle;
    else high = middle;
  }
  return low;
}

/** Where x' = -a*x - b*x(t - tau) loses stability (Hayes). */
const hayes = (a, b) => Math.acos(-a / b) / Math.sqrt(b * b - a * a);

const HUTCHINSON = "param r = 1, tau = 1.6\nstate x = 0.5\nx' = r*x*(1 - x(t - tau))";
const HAYES = "param a = 1, b = 2, tau = 1\nstate x = 1\nx' = -a*x - b*x(t - tau)";
const NICHOLSON = `param p = 30, mu = 0.2, tau = 0.5
state N = 2
N' = p*exp(-mu*tau)*N(t - tau)*exp(-N(t - tau)) - N`;
const LATENT = `param L = 10, b = 0.002, mu = 0.02, g = 0.2, tau = 5
state S = 490, E = 0, I = 10
infected E, I
history I = 0
`;
const EQUATIONS = `${LATENT}S' = L - b*S*I - mu*S
E' = b*S*I - b*S(t - tau)*I(t - tau)*exp(-mu*tau) - mu*E
I' = b*S(t - tau)*I(t - tau)*exp(-mu*tau) - (g + mu)*I`;
const FLOWS = `${LATENT}let cases = b*S*I
-> S : L
S -> E : cases
E -> I : cases(t - tau)*exp(-mu*tau)
S -> : mu*S
E -> : mu*E
I -> : (g + mu)*I`;
const LATENT_R0 = (10 * 0.002 * Math.exp(-0.1)) / (0.02 * 0.22);
const IMMUNITY = `param b = 2, g = 1, tau = 3
state S = 0.9, I = 0.1
infected I
S' = -b*S*I + g*I(t - tau)
I' = b*S*I - g*I
`;
const DELAYED_LOSS = `param L = 1, mu = 0.1, b = 0.01, g = 1, tau = 1
state S = 10, I = 0.1
infected I
S' = L - b*S*I - mu*S
I' = b*S*I - g*I(t - tau)`;

describe("the characteristic roots", () => {
  test("are Lambert's W for Hutchinson's equation", () => {
    const { eigenvalues, stability, characteristicEquation } = inner(analysed(HUTCHINSON));
    expect(stability).toBe("unstable");
    expect(characteristicEquation.formula).toBe("lambda + r*exp(-lambda*tau)");
    // W(-1.6)/1.6 on the branches 0 and 1, by mpmath.
    expectClose(eigenvalues[0].re, 0.00819604342134871, 1e-9);
    expectClose(eigenvalues[0].im, 0.986937908554929, 1e-11);
    expectClose(eigenvalues[2].im, 4.78099141148615, 1e-11);
  });

  test.each([
    [0, "stable"],
    [1.5707, "stable"],
    [Math.PI / 2, "marginal"],
    [1.5709, "unstable"],
    [300, "unstable"],
    [1e9, null],
  ])("at a lag of %d give %s", (tau, stability) => {
    expect(inner(analysed(HUTCHINSON, { tau })).stability).toBe(stability);
  });

  test("take each stratum's own lag, in a module too", () => {
    const text = `index a = 1..2
param r = 1, tau[a] = a/2
state x[a] = 0.5
x[a]' = r*x[a]*(1 - x[a](t - tau[a]))`;
    const { equilibria } = loadUnchecked(text);
    const verdicts = [1.5, 1.6].map((r) => [inner(analysed(text, { r })), last(equilibria({ r }))]);
    expect(verdicts.flat().map(({ stability }) => stability)).toEqual([
      "stable",
      "stable",
      "unstable",
      "unstable",
    ]);
    expect(verdicts[0][0].criticalDelay).toBeNull();
  });

  test("see a term that cancels at rest", () => {
    // The roots solve λ = 4 (1 − exp(−λ)) − 1.
    const [found] = analysed("state x = 1\nx' = -x + 4*(x - x(t - 1))").equilibria;
    const root = rootOf((x) => x + 1 - 4 * (1 - Math.exp(-x)), 1.4, 5);
    expectClose(found.eigenvalues[0].re, root, 1e-10);
  });
});

describe("the critical delay", () => {
  test.each([
    [1, 2],
    [-1, 2],
    [1, 1.0001],
    [1e4, 2e4],
  ])("is Hayes's for a = %d and b = %d", (a, b) => {
    const found = inner(analysed(HAYES, { a, b }));
    expectClose(found.criticalDelay, hayes(a, b), 1e-9);
    expectClose(found.criticalFrequency, Math.sqrt(b * b - a * a), 1e-9);
  });

  test.each([
    [2, 1, "always stable"],
    [1, 1, "always stable"],
    [1, -2, "never stable"],
  ])("is null for a = %d and b = %d", (a, b, outcome) => {
    const found = inner(analysed(HAYES, { a, b }));
    expect([found.criticalDelay, found.delaySearch.outcome]).toEqual([null, outcome]);
  });

  test("does not exist for Cooke's vector model", () => {
    const text = "param b = 2, c = 1\nstate y = 0.1\ny' = b*y(t - 4)*(1 - y) - c*y";
    expect(inner(analysed(text)).delaySearch.outcome).toBe("always stable");
  });

  test("is that of the quadratic in ω² for Kaddar's delayed incidence", () => {
    const text = `param A = 0.94, mu = 0.05, b = 0.1, d = 1.05, tau = 1
state S = 15, I = 1
infected I
S' = A - mu*S - b*S(t - tau)*I(t - tau)
I' = b*S*I - d*I`;
    // λ² + μλ + k (λ + d) exp(−λτ) = 0, with k = b I.
    const [mu, d] = [0.05, 1.05];
    const k = (0.1 * 0.94) / d - mu;
    const half = (k * k - mu * mu) / 2;
    const omega = Math.sqrt(half + Math.hypot(half, k * d));
    const angle = Math.atan2(omega, d) - Math.atan2(-mu * omega, omega * omega);
    expectClose(inner(analysed(text)).criticalDelay, angle / omega, 1e-9);
  });

  test("follows the coefficients and the equilibrium, from either side", () => {
    const exact = rootOf((tau) => tau - hayes(1, Math.log(30) - 0.2 * tau - 1), 0.5, 2);
    for (const tau of [0, 0.5, 9])
      expectClose(inner(analysed(NICHOLSON, { tau })).criticalDelay, exact, 1e-9);
    const byRate = NICHOLSON.replace("tau = 0.5", "s = 2").replaceAll("tau", "1/s");
    expectClose(inner(analysed(byRate)).criticalDelay, exact, 1e-9);
    expectClose(last(loadModule(NICHOLSON).equilibria()).criticalDelay, exact, 1e-9);
  });

  test("is found after a delay has first made it stable", () => {
    // λ² − 0.1λ + 1 = 0.3 exp(−λτ), whose larger frequency crosses to the right.
    const text = "state x = 1, v = 0\nx' = v\nv' = 0.1*v - x + 0.3*x(t - 1)";
    const omega = rootOf((w) => Math.hypot(1 - w * w, 0.1 * w) - 0.3, 1, 2);
    const exact = Math.atan2(0.1 * omega, 1 - omega * omega) / omega;
    expectClose(inner(analysed(text)).criticalDelay, exact, 1e-9);
  });

  test("is a value of the parameter that several lags share", () => {
    // x' = −x(t − τ) − x(t − 2τ) crosses at 3ωτ/2 = π/2, where ω = 2 cos(π/6).
    const text = "param tau = 0.1\nstate x = 1\nx' = -x(t - tau) - x(t - 2*tau)";
    expectClose(inner(analysed(text)).criticalDelay, Math.PI / 3 / Math.sqrt(3), 1e-9);
  });

  test("is (1 − q/2) π at a Caputo order", () => {
    const text = `${HUTCHINSON}\norder 0.8`;
    const found = inner(analysed(text));
    expect(found.stability).toBe("stable");
    expectClose(found.criticalDelay, 0.6 * Math.PI, 1e-9);
    expect(inner(analysed(text, { tau: 1.9 })).stability).toBe("unstable");
  });
});

describe("R0", () => {
  test.each([
    ["equations", EQUATIONS],
    ["flows", FLOWS],
    ["marks", EQUATIONS.replace("E' = b*S*I", "E' = new(b*S*I)")],
  ])("has the survival of a latent period written in %s", (_, text) => {
    const result = analysed(text);
    expect(result.r0.formula).toBe("L*b*exp(-mu*tau)/(mu*(g + mu))");
    expect(codesOf(text)).toEqual([]);
    expect(result.nextGeneration.conditions.map(({ status }) => status)).not.toContain("fails");
    // The endemic state ends where R0 = 1.
    const { outcome, upTo } = inner(result).delaySearch;
    expect(outcome).toBe("ends");
    expectClose(upTo, 5 + Math.log(LATENT_R0) / 0.02, 1e-3);
  });

  test("counts the infections of a fixed infectious period", () => {
    const text = `param b = 0.002, mu = 0.02, tau = 5
state S = 490, I = 10
infected I
S' = 10 - b*S*I - mu*S
I' = b*S*I - b*S(t - tau)*I(t - tau)*exp(-mu*tau) - mu*I`;
    expectClose(analysed(text).r0.value, (1 - Math.exp(-0.1)) / 0.02);
  });

  test("needs no marks where two delays share a death rate", () => {
    const text = `param k = 2e-5, m = 0.1
state T = 1000, Y = 0, V = 1
infected Y, V
T' = 10 - 0.01*T - k*T*V
Y' = k*exp(-m)*T(t - 1)*V(t - 1) - 0.5*Y
V' = 500*exp(-2*m)*Y(t - 2) - 3*V`;
    expectClose(analysed(text).r0.value, (20 * Math.exp(-0.3)) / 3);
  });

  test("does without a latent class whose rate is 0 at rest", () => {
    const set = { L: 0, mu: 0 };
    expectClose(analysed(EQUATIONS, set).r0.value, (0.002 * 490) / 0.2);
    expectClose(loadUnchecked(EQUATIONS).r0(set), (0.002 * 490) / 0.2, 1e-9);
  });

  test("is the same in a model too large for matrices, and a delayed loss leaves that open", () => {
    const text = (loss) => `index a = 1..70
param b = 0.0001/70, mu = 0.02, tau = 5
state S[a] = 490, I[a] = 10
infected I
let force = b*sum(j in a, I[j])
S[a]' = 10 - force*S[a] - mu*S[a]
I[a]' = force(t - tau)*S[a](t - tau)*exp(-mu*tau) - 0.22*${loss}`;
    const result = analysed(text("I[a]"));
    expectClose(result.r0.value, LATENT_R0 / 20, 1e-9);
    expect(result.equilibria[0].stability).toBe("stable");
    expect(analysed(text("I[a](t - 9)")).equilibria[0].stability).toBeNull();
  });

  test("below 1 is said not to mean stability under a delayed loss", () => {
    const { notes, equilibria } = analysed(DELAYED_LOSS);
    expect(notes.join()).toContain("R0 < 1 does not by itself");
    expectClose(equilibria[0].criticalDelay, hayes(-0.1, 1), 1e-9);
    const { reproduction } = loadUnchecked(DELAYED_LOSS);
    expect([1, 3].map((tau) => reproduction({ tau }).warnings.length)).toEqual([0, 1]);
  });
});

test.each([
  ["history I = 0", 1],
  ["", 1.3],
  ["history I = 0.1*exp(t)", 1 + 0.1 * (1 - Math.exp(-3))],
])("a conserved total counts what is in transit, with `%s`", (history, total) => {
  const result = analysed(IMMUNITY + history);
  expectClose(inner(result).state.I.value, (total - 0.5) / 4, 1e-9);
  expectClose(
    last(loadUnchecked(IMMUNITY + history).equilibria()).state.I,
    (total - 0.5) / 4,
    1e-9,
  );
  expect(result.conserved).toEqual([]);
  // λ² + 2I (λ + 1 − exp(−λτ)) = 0 with I = 0.5/(1 + τ), by mpmath.
  if (total === 1) expectClose(inner(result).criticalDelay, 7.83910683007099, 1e-9);
});

describe("proofs", () => {
  test("that assume no delay are left out", () => {
    const result = model(EQUATIONS).analyze({ bifurcation: "b" });
    expect([result.region, result.lipschitz, result.nonNegative]).toEqual([null, {}, null]);
    expect([result.bifurcation.direction, result.bifurcation.a.value]).toEqual(["forward", null]);
    for (const { global, routhHurwitz, characteristicPolynomial, proved } of result.equilibria) {
      expect([global, routhHurwitz, characteristicPolynomial]).toEqual([null, [], null]);
      expect(proved.join()).not.toContain("stable");
    }
  });

  test.each([
    [DELAYED_LOSS, "stable(dfe) when R0 < 1", "fails"],
    [DELAYED_LOSS, "jacobian(I, I) = b*S - g", "undecided"],
    [DELAYED_LOSS, "jacobian(S, I) = -b*S", "holds"],
    [`${DELAYED_LOSS}\nscenario short: tau = 0.5`, "stable(dfe) in short", "holds"],
    [EQUATIONS, "global(dfe) when R0 < 1", "undecided"],
    [EQUATIONS, "lyapunov(dfe) = E + I when R0 < 1", "undecided"],
  ])("are not used by an audit: %#", (text, claim, verdict) => {
    expect(verdictOf(text, claim)).toBe(verdict);
  });

  test("are left out where a change may recur, with the totals that it breaks", () => {
    const text = `param b = 2, g = 1, w = 0.1
state S = 0.9, I = 0.1, R = 0
infected I
S + I -> 2 I : b*S*I
I -> R : g*I
R -> S : w*R
`;
    const pulsed = analysed(`${text}at 1 every 5: S = S/2, R = R + S/2`);
    expectClose(pulsed.r0.value, 2);
    expect([pulsed.conserved, pulsed.region]).toEqual([["S + I + R"], null]);
    const seeded = `${text}when I < 0.01: I = 0.1`;
    expect([analysed(seeded).conserved, inner(analysed(seeded)).global]).toEqual([[], null]);
    expect(verdictOf(seeded, "global(dfe) when R0 < 1")).toBe("undecided");
  });
});

test("the critical delay of a lag that is a formula says what it is a value of", () => {
  const spec = model("param tau = 1\nstate x = 0.5\nx' = x*(1 - x(t - 2*tau))");
  expect(spec.report("a.md").files["a.md"]).toContain("a value of the lag $`2 \\tau`$ as a whole");
});
