import { describe, expect, test } from "vitest";
import { expectClose, model } from "../support/models.js";
import { loadUnchecked } from "../support/module.js";

const messagesOf = (problems) => problems.map(({ message }) => message);

/** The command's R0 and the module's, which must be as expected and have the same warnings. */
function expectR0(spec, expected, rtol = 1e-9) {
  const result = model(spec).analyze();
  const { value, warnings } = loadUnchecked(spec).reproduction();
  expectClose(result.r0.value, expected, rtol);
  expectClose(value, expected, rtol);
  expect(messagesOf(warnings)).toEqual(messagesOf(result.diagnostics));
  return result;
}

function expectQuietR0(...args) {
  const result = expectR0(...args);
  expect(messagesOf(result.diagnostics)).toEqual([]);
  return result;
}

const closed = (values, lines) => `param beta = 0.5, g = 0.25, ${values}
state S = 0.8, I = 0.1, R = 0.1
infected I
S -> I : beta*S*I
I -> R : g*I
${lines}`;

const open = (incidence, lines = "", values = "") => `param mu = 0.01, beta = 0.5, g = 0.19${values}
state S = 0.99, I = 0.01, R = 0
infected I
let N = S + I + R
-> S : mu
S -> I : ${incidence}
I -> R : g*I
S -> : mu*S
I -> : mu*I
R -> : mu*R
${lines}`;

const DEATHS = "S -> : mu*S\nI -> : mu*I\nR -> : mu*R";

describe("at special values", () => {
  test.each([
    ["v = 0", "S -> R : v*S", "v = 0", 1.6],
    ["w = 0", "R -> S : w*R", "w = 0", 1.6],
    ["v = 0.1, t0 = 30", "S -> R : if(t > t0, v, 0)*S", "if(0 > t0, v, 0) = 0", 1.6],
    ["mu = 0.25, b = mu", `-> S : b*(S + I + R)\n${DEATHS}`, "b = mu", 1],
    ["mu = 0.25, b = 0.1, c = 0.15", `-> S : (b + c)*(S + I + R)\n${DEATHS}`, "c = 0.15", 1],
  ])("%s has its own formula", (values, lines, limit, expected) => {
    const { r0, notes } = expectQuietR0(closed(values, lines), expected);
    expect(r0.formula).toContain("S(0)");
    expect(notes).toContainEqual(expect.stringContaining(`${limit}, where the general ones`));
  });

  test("a rate of 0 that changes nothing keeps the general formula", () => {
    const { r0, notes } = expectQuietR0(
      open("beta*S*I", "R -> S : w*R\nI -> : d*I", ", w = 0, d = 0"),
      2.5,
    );
    expect(r0.formula).toContain("d");
    expect(notes.join()).not.toContain("general ones");
  });

  test("a module goes to and from them", () => {
    for (const v of [0, 0.1]) {
      const { r0 } = loadUnchecked(closed(`v = ${v}, w = 0.1`, "S -> R : v*S\nR -> S : w*R"));
      expectClose(r0({ v: 0, w: 0 }), 1.6, 1e-9);
      expectClose(r0({ v: 0.3 }), 0.5, 1e-9);
    }
    const imported = loadUnchecked(open("(beta*I^p + eps)*S", "", ", eps = 0.001, p = 2"));
    expect(() => imported.r0()).toThrow("R0 is not defined");
    expect(imported.r0({ eps: 0 })).toBe(0);
    expectClose(imported.r0({ eps: 0, p: 1 }), 2.5, 1e-9);
  });

  test.each([3, 30])("%i strata are no different", (n) => {
    const spec = `index a = 1..${n}
param beta = 0.5, g = 0.25, v = 0
state S[a] = 0.8, I[a] = 0.1, R[a] = 0.1
infected I
S[a] -> I[a] : beta*S[a]*sum(b in a, I[b])/${n}
I[a] -> R[a] : g*I[a]
S[a] -> R[a] : v*S[a]
R[a] -> S[a] : v*R[a]`;
    expect(expectQuietR0(spec, 1.6).indexed).toBeUndefined();
    expect(model(spec, { set: { v: 0.1 } }).analyze().indexed.r0).toContain("sum(");
  });

  test("a total that only they conserve fixes the endemic state", () => {
    const spec =
      "param b = 0.5, g = 0.1, d = 0\nstate S = 0.9, I = 0.1\ninfected I\nS -> I : b*S*I\nI -> S : g*I\nI -> : d*I";
    expectClose(expectQuietR0(spec, 5).equilibria[1].state.I.value, 0.8, 1e-12);
    expectClose(loadUnchecked(spec).equilibria()[1].state.I, 0.8, 1e-12);
  });

  test("an equilibrium that needs one is listed", () => {
    const spec =
      "param a = 0\nstate S = 1, I = 0.1\ninfected I\nS' = (a + S)*(1 - S) - S*I\nI' = S*I - I/2";
    expect(
      model(spec)
        .analyze()
        .equilibria.map(({ state }) => state.S.value),
    ).toEqual([1, 0, 0.5]);
    expect(
      loadUnchecked(spec)
        .equilibria()
        .map(({ state }) => state.S),
    ).toEqual([1, 0, 0.5]);
  });

  test("R0 has no elasticity by a parameter that must not move", () => {
    const { sensitivity } = model(open("beta*S*I^p", "", ", p = 1")).analyze();
    expect([sensitivity.beta.value, sensitivity.p.value]).toEqual([1, null]);
  });
});

describe("a guard", () => {
  test.each(["beta*S*max(0, I)", "if(N > 0, beta*S*I/N, 0)", "beta*abs(S)*I", "max(beta*S*I, 0)"])(
    "%s changes nothing",
    (incidence) => {
      const { r0, equilibria } = expectQuietR0(open(incidence), 2.5);
      expect(r0.formula).toBe("beta/(g + mu)");
      expect(equilibria.map(({ stability }) => stability)).toEqual(["unstable", "stable"]);
    },
  );

  test.each([
    ["min(0.05*I, 0.003)", 2, "unstable"],
    ["if(I > 0, 1, 0)*0.8*I", 0.5, "stable"],
    ["if(I > 0.2, 0.8*I, 0)", 2.5, "unstable"],
    ["max(0.8*I, 0.05*I)", 0.5, "stable"],
  ])("in %s counts by its branch at a trace of infection", (rate, expected, stability) => {
    const { r0, equilibria, nextGeneration } = expectQuietR0(
      open("beta*S*I", `I -> R : ${rate}`),
      expected,
    );
    expect(r0.formula).not.toBeNull();
    expect(equilibria[0].stability).toBe(stability);
    expect(nextGeneration.conditions.map(({ status }) => status)).not.toContain("proved");
  });

  test("that makes a rate jump is warned of", () => {
    const { diagnostics } = expectR0(open("beta*S*I", "I -> R : if(I > 0, 0.001, 0)"), 2.5);
    expect(messagesOf(diagnostics)).toEqual([expect.stringContaining("rate of I jumps")]);
  });
});

test("a rate that depends on the mixture of the infected is warned of", () => {
  const spec =
    "state S = 1, I = 0, J = 0\ninfected I, J\nS -> I : S*max(I, J)\nI -> J : I\nJ -> : J/2";
  expect(messagesOf(model(spec).check())).toEqual([expect.stringContaining("mixture")]);
});

test("a state that is missing from `infected` is named", () => {
  const { diagnostics } = expectR0(open("beta*S*I", "R -> I : 0.05*R"), 2.5);
  expect(messagesOf(diagnostics)).toEqual([expect.stringContaining("also arises from R,")]);
});

test.each([
  ["new(b*S*I - e*b*S*I) - g*I", 3],
  ["b^e*S*I - g^e*I", 5 ** 0.4],
  ["b*S*I/(e/g) - g*I", 1.25],
])("I' = %s needs no question", (rate, expected) => {
  const spec = `param b = 0.5, e = 0.4, g = 0.1\nstate S = 1, I = 0.001\ninfected I\nS' = -S*I*0\nI' = ${rate}`;
  expectQuietR0(spec, expected);
});

test("a parameter that is only in a default has an elasticity", () => {
  const spec = open("beta*S*I").replace("beta = 0.5", "c = 5, p = 0.1, beta = c^2*p/5");
  const { sensitivity, notes } = model(spec).analyze();
  expect([sensitivity.c.value, sensitivity.p.value, sensitivity.beta.value]).toEqual([2, 1, 1]);
  expect(notes).toContainEqual(expect.stringContaining("act through the defaults"));
});

test("a tiny coordinate is not taken for 0", () => {
  const spec = open("beta*S*I", "state B = 0\n-> B : 1e-18*I\nB -> : B");
  const { state } = model(spec).analyze().equilibria[1];
  expectClose(state.B.value, 1e-18 * 0.03, 1e-9);
});

describe("under seasons", () => {
  const seasonal = (beta, lines) => open(`${beta}*S*I`, lines, ", a = 0.6, T = 20");

  test.each([
    ["beta*(1 + a*cos(2*pi*t/T))", 2.5, "beta/(g + mu)"],
    ["beta*sin(pi*t/T)^2", 1.25, "beta/(2*(g + mu))"],
    ["if(mod(t, T) < 7, beta, 0)", 0.875, null],
    ["beta*if(10 <= mod(t, T) < 10.01, 101, 1)", 2.625, null],
    ["beta*(1 + 100*exp(-(100*(mod(t, T) - 7.3))^2))", 2.5 * (1 + Math.sqrt(Math.PI) / 20), null],
  ])("R0 of %s is the average", (beta, expected, formula) => {
    const { r0, equilibria } = expectQuietR0(seasonal(beta), expected, 1e-7);
    expect(r0.formula).toBe(formula);
    expect(equilibria[0].stability).toBe(expected > 1 ? "unstable" : "stable");
  });

  test("R0 with a latent state makes infection return to its size after one period", () => {
    const spec = `param b = 30, k = 8, g = 20
state S = 1, E = 0, I = 0.001
infected E, I
S -> E : b*(1 + 0.8*cos(2*pi*t))*S*I
E -> I : k*E
I -> : g*I`;
    const { value } = model(spec).analyze().r0;
    const rates = (t, [E, I]) => [
      (30 / value) * (1 + 0.8 * Math.cos(2 * Math.PI * t)) * I - 8 * E,
      8 * E - 20 * I,
    ];
    const h = 1e-4;
    const year = (start) => {
      let x = start;
      for (let step = 0; step < 1 / h; step++) {
        const half = rates(step * h, x).map((rate, i) => x[i] + (h / 2) * rate);
        x = rates((step + 0.5) * h, half).map((rate, i) => x[i] + h * rate);
      }
      return x;
    };
    const settled = year(year([1, 1]));
    expectClose(year(settled)[1], settled[1], 1e-5);
    expect(value).toBeLessThan(1.45);
    expectQuietR0(spec, value, 1e-7);
  });

  // S = 1 + c*(mu*cos(w*t) + w*sin(w*t)), with c = a*mu/(mu^2 + w^2).
  test("the disease-free state may be an orbit", () => {
    const spec = seasonal("beta*(1 + sin(2*pi*t/T))", "-> S : mu*a*cos(2*pi*t/T)");
    const w = Math.PI / 10;
    const c = 0.006 / (1e-4 + w * w);
    const { equilibria } = expectQuietR0(spec, 2.5 * (1 + (c * w) / 2), 1e-6);
    expectClose(equilibria[0].state.S.value, 1 + 0.01 * c, 1e-7);
  });

  // S falls towards w/(v + w) during the campaign, and returns towards 1 after it.
  test("a short campaign moves the orbit, which keeps its total", () => {
    const spec = `param b = 0.3, g = 0.2, v = 0.1, w = 0.002
state S = 1, V = 0, I = 0
infected I
S -> V : if(100 <= mod(t, 365) < 107, v, 0)*S
V -> S : w*V
S -> I : b*S*I
I -> S : g*I`;
    const low = 0.002 / 0.102;
    const during = Math.exp(-0.102 * 7);
    const after = Math.exp(-0.002 * 358);
    const before = (1 - after + after * low * (1 - during)) / (1 - after * during);
    const end = low + (before - low) * during;
    const area = 7 * low + (before - end) / 0.102 + 358 - (before - end) / 0.002;
    const { S, V } = expectQuietR0(spec, (1.5 * area) / 365, 1e-6).equilibria[0].state;
    expectClose(S.value + V.value, 1, 1e-9);
  });

  test("an unlisted state is named, though its route is shut at the start", () => {
    const { diagnostics } = expectR0(seasonal("beta", "R -> I : (1 - cos(t))*R"), 2.5, 1e-7);
    expect(messagesOf(diagnostics)).toEqual([expect.stringContaining("also arises from R,")]);
  });

  test("a fractional model is held at the start, with a warning", () => {
    const spec = seasonal("beta*(1 + a*cos(t))", "order 0.9");
    expect(messagesOf(expectR0(spec, 4).diagnostics)).toEqual([
      expect.stringContaining("held at the start"),
    ]);
  });
});

test("elasticities without a formula for R0 agree with differences", () => {
  const spec = `index a = 1..3
param C[a, a] = [[1, 2, 0.5], [3, 1, 1], [0.2, 4, 2]], g[a] = [1, 2, 3], m = 0.5
state S[a] = 1, I[a] = 0.01
infected I
-> S[a] : 1 - m*S[a]
S[a] -> I[a] : S[a]*sum(b in a, C[a, b]*I[b])
I[a] -> : (g[a] + m)*I[a]`;
  const { r0, sensitivity } = model(spec).analyze();
  const module = loadUnchecked(spec);
  expect(r0.formula).toBeNull();
  for (const [name, value] of Object.entries({ "C[2,1]": 3, "g[3]": 3, m: 0.5 })) {
    const [below, above] = [1 - 1e-4, 1 + 1e-4].map((by) => module.r0({ [name]: value * by }));
    expectClose(sensitivity[name].value, (above - below) / 2e-4 / r0.value, 1e-6);
  }
});

test("a family of disease-free states along which R0 is the same needs no `dfe`", () => {
  const spec = `param r = 0.1, K = 100, beta = 0.5, g = 0.2
state A = 10, B = 30, I = 1
infected I
A' = r*A*(1 - (A + B)/K) - beta*A*I/K
B' = r*B*(1 - (A + B)/K) - beta*B*I/K
I' = beta*(A + B)*I/K - g*I`;
  expectQuietR0(spec, 2.5);
});

test.each([
  ["beta*S(0)/g", "holds"],
  ["beta*w*(S(0) + I(0) + R(0))/(g*(v + w))", "holds"],
  ["beta*S(0)/(g + v)", "fails"],
  ["beta/g", "fails"],
])("at special values, the claim R0 = %s %s", async (formula, verdict) => {
  const spec = closed("v = 0, w = 0", `S -> R : v*S\nR -> S : w*R\nclaim R0 = ${formula}`);
  expect((await model(spec).audit()).claims[0].verdict).toBe(verdict);
});
