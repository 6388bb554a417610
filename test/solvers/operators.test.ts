import { describe, expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { math } from "../support/mathjs.js";
import { codesOf, expectClose, model } from "../support/models.js";

const [CF, AB, FF] = ["caputo_fabrizio", "atangana_baleanu", "fractal_fractional, tau = 0.9"];
const CONTINUOUS = ", start = continuous";

const linear = (derivative, rate = "-k*y", more = "time 0 to 10") =>
  `param q = 0.8, k = 1\nstate y = 1\ny' = ${rate}\norder q\nderivative ${derivative}\n${more}`;

const sir = (derivative, more = "") =>
  model(`param q = 0.8, beta = 0.5
state S = 0.9, I = 0.1, R = 0
S' = 0.02 - beta*S*I - 0.02*S
I' = beta*S*I - 0.12*I
R' = 0.1*I - 0.02*R
time 0 to 10
order q
derivative ${derivative}
${more}`);

const codes = ({ warnings }) => warnings.map(({ code }) => code);

// At t = 0.01, 1 and 10, by mpmath: the inverse Laplace transform, or the series in t^(q + tau - 1).
test.each([
  [
    "atangana_baleanu, start = jump",
    0.05,
    1,
    [0.490163315818539, 0.4875128904851629, 0.4859539325712579],
  ],
  [
    "atangana_baleanu, start = continuous",
    0.8,
    1000,
    [0.8992748255919435, 0.07750064440408903, 0.009122271186154138],
  ],
  [
    "atangana_baleanu, start = jump",
    0.9999,
    -0.5,
    [1.0050653443140434, 1.6488639651717127, 148.38970133495172],
  ],
  [
    "fractal_fractional, tau = 0.7",
    0.5,
    1,
    [0.707447639130599, 0.47881751217669755, 0.36044912412526026],
  ],
  [
    "fractal_fractional, tau = 0.5",
    1,
    1,
    [0.9048374180359595, 0.36787944117144233, 0.042329219623204996],
  ],
  [
    "fractal_fractional, tau = 0.3",
    0.95,
    1,
    [0.735106286240104, 0.3939556039147813, 0.21048768338883841],
  ],
  [
    "fractal_fractional, tau = 0.1",
    1,
    1,
    [0.5320821711705858, 0.36787944117144233, 0.28395900160316134],
  ],
])("relaxation under %s at order %d and rate %d meets rtol", (derivative, q, k, exact) => {
  const spec = model(linear(derivative).replace("0.8", q));
  for (const rtol of [1e-5, 1e-10]) {
    const { states } = spec.simulate({ params: { k }, rtol, at: [0.01, 1, 10] });
    exact.forEach((value, at) => expectClose(states.y[at], value, rtol));
  }
});

describe("the start", () => {
  test("a jump shows in the first row and in the warning", () => {
    const { states, warnings } = model(linear(CF)).simulate({ at: [0, 3] });
    expectClose(states.y[0], 1 / 1.2, 1e-13);
    expectClose(states.y[1], Math.exp(-2) / 1.2, 1e-8);
    expect(warnings).toHaveLength(1);
    expect(warnings[0].message).toMatch(/Caputo-Fabrizio.*M = 1 .*start = jump.*y by -0.167/);
  });

  test("the continuous reading keeps it, at any time", () => {
    const spec = model(linear(`${CF}, M = 2${CONTINUOUS}`, "-y", "time 2020 to 2031"));
    const { states, warnings } = spec.simulate({ at: [2020, 2031] });
    expect(states.y[0]).toBe(1);
    expectClose(states.y[1], Math.exp(-4), 1e-8);
    expect(warnings[0].message).toMatch(/M = 2 .*start = continuous.*-1 for y/);
  });

  test("rates of 0, and order 1, need no remark", () => {
    const run = model(linear(AB, "t")).simulate({ at: [2] });
    const M = 0.2 + 0.8 / math.gamma(0.8);
    expectClose(run.states.y[0], 1 + (0.4 + (0.8 * 2 ** 1.8) / math.gamma(2.8)) / M, 1e-8);
    expect(run.warnings).toEqual([]);
    const ordinary = model(linear(AB)).simulate({ params: { q: 1 }, at: [2] });
    expectClose(ordinary.states.y[0], Math.exp(-2), 1e-8);
    expect(ordinary.warnings).toEqual([]);
  });

  test("growth above 1/a changes the sign of a linear model", () => {
    const run = model(linear(CF)).simulate({ params: { k: -6 }, at: [0, 0.1] });
    expectClose(run.states.y[0], -5, 1e-12);
    expectClose(run.states.y[1], -5 * Math.exp(-2.4), 1e-8);
    expect(codes(run)).toContain("fast-growth");
  });

  test.each([0.01, 1e-9])("logistic growth from %d takes the root that tends to it", (y) => {
    const run = model(linear(CF, "10*y*(1 - y)")).simulate({ initial: { y }, at: [0, 1] });
    expectClose(run.states.y[0], (1 + Math.sqrt(1 + 8 * y)) / 4, 1e-12);
    expect(codes(run)).toContain("fast-growth");
  });

  // For y^2, (1 - 0.4 y) dy/y^2 = 0.8 dt gives the time from y(0+) to the fold at y = 2.5.
  test.each([
    ["2*y^2", /at t = 0, det/],
    ["y^2", /at t = 0.108117, det/],
  ])("a rate of %s fails at the fold", (rate, message) => {
    expect(() => model(linear(CF, rate)).simulate({ maxSteps: 1e4 })).toThrow(message);
  });
});

describe("seams", () => {
  const pushed = (t) => (1.2 + (Math.exp(-4 / 3) - 1) * Math.exp((-2 * (t - 2)) / 3)) / 1.2;

  test.each([
    ["u - y", "input u = step [[0, 0], [2, 1]]"],
    ["u - y", "param u = 0\nat 2: u = 1"],
    ["if(t >= 2, 1, 0) - y", ""],
    ["u - y", `param u = 0\nwhen y < ${Math.exp(-4 / 3) / 1.2}: u = 1`],
  ])("a state jumps with its rate %s, by %s", (rate, more) => {
    const run = model(linear(CF, rate, more)).simulate({ at: [2.001, 5] });
    expectClose(run.states.y[0], pushed(2.001), 3e-8);
    expectClose(run.states.y[1], pushed(5), 3e-8);
    expect(codes(run)).toEqual(["start-defect", "later-jump"]);
  });

  test("a jump sets off the events whose thresholds it passes", () => {
    const more = "param u = 0\nat 2: u = 1\nwhen y > 0.3: k = 1";
    const { events } = model(linear(CF, "u - k*y", more)).simulate({ at: [5] });
    expect(events.map(({ time }) => time)).toEqual([2, 2]);
  });

  test("a kink in a state is no jump", () => {
    // y falls from 0.9 at the rate 0.4 until it is 0.5, at t = 1.
    const run = model(linear(CF, "-min(y, 0.5)")).simulate({ at: [0.5, 4] });
    expectClose(run.states.y[0], 0.7, 1e-8);
    expectClose(run.states.y[1], 0.5 * Math.exp(-2), 3e-8);
    expect(codes(run)).toEqual(["start-defect"]);
  });

  test("mixed orders, one of them 1", () => {
    const spec = model(`state x = 1, y = 1, z = 0
D^0.8 x = -x
D^0.5 y = -y
z' = x
derivative ${CF}`);
    const { x, y, z } = spec.simulate({ at: [3] }).states;
    expectClose(x[0], Math.exp(-2) / 1.2, 1e-8);
    expectClose(y[0], Math.exp(-1) / 1.5, 1e-8);
    expectClose(z[0], 1.25 * (1 - Math.exp(-2)), 1e-8);
  });

  test.each([
    [CF, 0.45949, 2e-5],
    [AB + CONTINUOUS, 0.40020063573, 1e-8],
  ])("strata that share a sum, as counts, under %s", (derivative, exact, tolerance) => {
    const spec = model(`index k = 1..30
state S[k] = 9e6, I[k] = 1e6, R[k] = 0
S[a]' = 2e5 - 0.5*S[a]*sum(j in k, I[j])/3e8 - 0.02*S[a]
I[a]' = 0.5*S[a]*sum(j in k, I[j])/3e8 - 0.12*I[a]
R[a]' = 0.1*I[a] - 0.02*R[a]
order 0.8
derivative ${derivative}`);
    const run = spec.simulate({ at: [10] });
    expectClose(run.states["I[7]"][0], 1e7 * exact, tolerance);
    expect(run.steps).toBeLessThan(200);
  });

  test("fractal time goes on through a switch and a delay", () => {
    const order1 = { params: { q: 1 }, at: [5] };
    const run = model(linear(FF, "-k*y", "at 2: k = 0.5")).simulate(order1);
    expectClose(run.states.y[0], Math.exp(-(2 ** 0.9 + 5 ** 0.9) / 2), 1e-8);
    expect(codes(run)).toEqual(["fractal-time"]);
    const { y } = model(linear(FF, "-y(t - 1)")).simulate({ at: [0.5, 3] }).states;
    expectClose(y[0], 1 - (math.gamma(1.9) / math.gamma(1.7)) * 0.5 ** 0.7, 1e-8);
  });

  test.each([
    [linear(AB, "-y(t - 1)"), {}, /Atangana-Baleanu derivative do not cover delays/],
    [linear(CF, "-y", "at 1: y = 2"), {}, /sets the state y, which the Caputo-Fabrizio/],
    [linear(CF, "-if(y > 0.5, 1, 0.1)*y"), {}, /a rate jumps where a state crosses/],
    [linear(CF), { method: "abm" }, /this one is Caputo-Fabrizio/],
    [linear(AB), { method: "ab2" }, /this one is Atangana-Baleanu/],
    [linear(FF), { method: "rk4", params: { q: 1 } }, /this one is fractal-fractional/],
    [linear(FF), { params: { q: 0.1 } }, /order \+ tau - 1 is 0,/],
    [linear(`${CF}, M = k`), { params: { k: 0 } }, /M is 0/],
  ])("refusal %#", (text, options, message) => {
    expect(() => model(text).simulate({ at: [5], ...options })).toThrow(message);
  });

  test("a spec's values are checked", () => {
    const bad = [`${CF}, M = -1`, ...[0, 0.2, 1.5].map((tau) => FF.replace("0.9", tau))];
    for (const derivative of bad) expect(codesOf(linear(derivative))).toContain("bad-order");
    expect(codesOf(`state y = 1\ny' = -y\nderivative ${AB}`)).toEqual(["no-order"]);
  });
});

describe("fixed steps", () => {
  test("toufik is the published sum", () => {
    const [q, h] = [0.8, 0.25];
    const x = [1];
    for (let n = 0; n < 40; n++) {
      let sum = 0;
      for (let k = 0, j = n; k <= n; k++, j--) {
        sum -= x[k] * ((j + 1) ** q * (j + 2 + q) - j ** q * (j + 2 + 2 * q));
        sum += x[Math.max(0, k - 1)] * ((j + 1) ** (q + 1) - j ** q * (j + 1 + q));
      }
      x.push(1 - (1 - q) * x[n] + (q * h ** q * sum) / math.gamma(q + 2));
    }
    const run = model(linear(`${AB}, M = 1`)).simulate({ method: "toufik", step: h, every: h });
    x.slice(1).forEach((value, n) => expectClose(run.states.y[n + 1], value, 1e-9));
    expectClose(run.states.y[0], 1 / 1.2, 1e-12);
    expect(codes(run)).toEqual(["start-defect", "accuracy"]);
  });

  test("ab2 is the published recurrence", () => {
    const h = 0.1;
    const x = [1, 1 - h];
    for (let n = 1; n < 20; n++) x.push(x[n] - (0.2 + 1.2 * h) * x[n] + (0.2 + 0.4 * h) * x[n - 1]);
    const run = model(linear(CF)).simulate({ method: "ab2", step: h, every: h, to: 2 });
    x.forEach((value, n) => expectClose(run.states.y[n], value, 1e-12));
    expect(codes(run)).toContain("other-reading");
  });

  test.each([
    ["toufik", AB, 0.40504, ["start-defect"]],
    ["toufik", AB + CONTINUOUS, 0.40504, ["start-defect", "other-reading", "accuracy"]],
    ["ab2", CF + CONTINUOUS, 0.45677, ["start-defect"]],
  ])("%s under %s converges to its own reading", (method, derivative, exact, expected) => {
    const run = sir(derivative).simulate({ method, step: 0.001, at: [0, 10] });
    expectClose(run.states.I[1], exact, 1e-4);
    expect(codes(run)).toEqual(expected);
  });

  test("toufik converges under a fractal-fractional derivative", () => {
    const run = model(linear(FF)).simulate({ method: "toufik", step: 0.001, at: [10] });
    expectClose(run.states.y[0], 0.0613739892, 1e-3);
  });
});

describe("many runs", () => {
  test("a sweep of the order carries the caveat once", async () => {
    const args = "sweep m.epi --vary q=0.5,1,0.8 --measure max(y) --measure final(y)".split(" ");
    const { stdout, stderr } = await workspace({ "m.epi": linear(CF) }).call(...args);
    const rows = stdout.trim().split("\n").slice(1);
    const exact = [0.5, 1, 0.8].map((q) => [1 / (2 - q), Math.exp((-10 * q) / (2 - q)) / (2 - q)]);
    exact.forEach((values, run) => {
      const cells = rows[run].split(",").map(Number).filter(Boolean).slice(-2);
      values.forEach((value, at) => expectClose(cells[at], value, 1e-7));
    });
    expect(stderr.match(/start-defect/g)).toHaveLength(1);
  });

  const underCF = (t) => Math.exp((-0.7 * t) / 2.3) / 1.15;
  test.each([
    [`${CF}, M = m`, "q,m", underCF, { q: 0.7, m: 2 }],
    [`${CF}, M = 2`, "q,k", underCF, { q: 0.7, k: 1 }],
    ["fractal_fractional, tau = m", "m,k", (t) => Math.exp(-0.5 * t ** 0.7), { m: 0.7, k: 0.5 }],
  ])("a fit under %s finds %s", async (derivative, names, exact, expected) => {
    const spec = linear(derivative, "-k*y", "param m = 0.9");
    const space = workspace({
      "m.epi": names.includes("q") ? spec : spec.replace("0.8", "1"),
      "d.csv": ["t,y", ...[1, 2, 3, 4, 6].map((t) => `${t},${exact(t)}`)].join("\n"),
    });
    const args = `fit m.epi d.csv --observe y=y --estimate ${names} --starts 1 --json`;
    const { stdout, stderr } = await space.call(...args.split(" "));
    const { estimates } = JSON.parse(stdout);
    for (const name in expected) expectClose(estimates[name].value, expected[name], 1e-4);
    expect(stderr.match(/start-defect|fractal-time/g)).toHaveLength(1);
  });
});
