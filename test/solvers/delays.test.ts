import { describe, expect, test } from "vitest";
import { Pieces, SHARES } from "../../runtime/delay/pieces.js";
import { gamma } from "../../runtime/numerics/special.js";
import { codesOf, expectClose, last, model } from "../support/models.js";
import { loadUnchecked } from "../support/module.js";

const ADAPTIVE = [{}, { method: "stiff" }];
const ALL = [...ADAPTIVE, { method: "rk4", step: 0.013 }];

/** D^q y = a y(t - lag) with y = 1 up to the start, by the method of steps. */
function byStages(a, lag, t, q = 1) {
  let sum = 1;
  for (let k = 1; t > (k - 1) * lag && k < 60; k++)
    sum += (a ** k * (t - (k - 1) * lag) ** (k * q)) / gamma(k * q + 1);
  return sum;
}

const LINEAR = "param a = -1, tau = 1\nstate y = 1\ny' = a*y(t - tau)\ntime 0 to 6";

describe("accuracy", () => {
  const linear = model(LINEAR);

  test.each([1e-5, 1e-8, 1e-11])("rtol %f is met at every output", (rtol) => {
    for (const options of ADAPTIVE)
      for (const tau of [1, 0.37, 0.02, 1e-4, 1e-9, 1e-30, 0, 6, 1e9]) {
        const { t, states } = linear.simulate({ ...options, rtol, params: { tau, a: 0.8 } });
        for (const [row, time] of t.entries())
          expectClose(states.y[row], byStages(0.8, tau, time), rtol);
      }
  });

  test("a tiny lag does not limit the steps", () => {
    for (const options of ADAPTIVE)
      expect(linear.simulate({ ...options, params: { tau: 1e-6 } }).steps).toBeLessThan(150);
  });

  test("a history carries an oscillation on", () => {
    const spec = model("state y\nhistory y = sin(pi*t/2)\ny' = -pi/2*y(t - 1)\ntime 0 to 41");
    for (const options of ALL) expectClose(last(spec.simulate(options).states.y), 1, 2e-8);
  });

  test.each([
    ["euler", 1],
    ["heun", 2],
    ["rk3", 3],
    ["rk4", 4],
  ])(
    "%s has order %i, whether the lag is on the grid, off it or within a step",
    (method, order) => {
      for (const tau of [0.4, 0.4142, 0.003]) {
        const errorAt = (step) => {
          const run = linear.simulate({ method, step, params: { tau, a: 0.8 }, at: [6] });
          return Math.abs(run.states.y[0] - byStages(0.8, tau, 6));
        };
        expect(Math.log2(errorAt(0.1) / errorAt(0.025)) / 2).toBeGreaterThan(order - 0.3);
      }
    },
  );

  test("a nonlinear model agrees with its stretches solved side by side, without delay", () => {
    // Stretch k of length 2 is the state x_k. Each run finds the start of one more.
    const rate = (now, before) => `2*${before}/(1 + ${before}^8) - ${now}`;
    const names = ["x1", "x2", "x3", "x4", "x5"];
    const lines = names.map(
      (x, k) => `state ${x} = 0.5\n${x}' = ${rate(x, names[k - 1] ?? "0.5")}`,
    );
    const stretches = model(`${lines.join("\n")}\ntime 0 to 2`);
    const initial = {};
    for (const [k, x] of names.entries())
      initial[`x${k + 2}`] = last(stretches.simulate({ initial, rtol: 1e-13 }).states[x]);
    const spec = model(`state x = 0.5\nx' = ${rate("x", "x(t - 2)")}\ntime 0 to 10`);
    for (const options of ADAPTIVE)
      expectClose(last(spec.simulate(options).states.x), initial.x6, 1e-8);
  });

  test.each([
    ["-1e6*(y - cos(t)) + 5e5*(y(t - 1) - cos(t - 1))"],
    ["-1e6*(y(t - 1e-7) - cos(t - 1e-7))"],
    ["-1e6*(y - cos(t)) - 9e5*(y(t - 0.01) - cos(t - 0.01))"],
  ])("%s is found to be stiff", (pull) => {
    const run = model(`state y\nhistory y = cos(t)\ny' = ${pull} - sin(t)\ntime 0 to 7`).simulate();
    expectClose(last(run.states.y), Math.cos(7), 1e-8);
    expect(run.method).toBe("tsit5, stiff");
    expect(run.steps).toBeLessThan(1500);
  });

  test("Caputo orders go with delays", () => {
    const spec = model(LINEAR.replace("y' =", "order 0.6\ny' ="));
    for (const tau of [1, 0.3, 0.001, 0]) {
      const run = spec.simulate({ params: { tau, a: 0.8 }, at: [0.5, 1.01, 2.5, 4] });
      for (const [row, time] of run.t.entries())
        expectClose(run.states.y[row], byStages(0.8, tau, time, 0.6), 1e-8);
      for (const [method, error] of [
        ["abm", 1e-4],
        ["gl", 1e-2],
      ]) {
        const options = { method, step: 0.002, params: { tau, a: 0.8 }, at: [4] };
        expectClose(spec.simulate(options).states.y[0], byStages(0.8, tau, 4, 0.6), error);
      }
    }
  });
});

describe("discontinuities", () => {
  // x adds up what comes back, from 0 to 10.
  test.each([
    ["a history that ends elsewhere", "state y = 3\nhistory y = 1\ny' = 0", 2.3 + 3 * 7.7],
    ["a scheduled jump", "state y = 0\ny' = 0\nat 0.1: y = 1\nat 0.1001: y = 0", 1e-4],
    ["a jump at the start", "state y = 0\ny' = 0\nat 0: y = 1", 7.7],
    [
      "a short jump in the history",
      "state y = 0\ny' = 0\nhistory y = if(abs(t + 1) < 1e-4, 1, 0)",
      2e-4,
    ],
    [
      "a pulse in the history",
      "state y = 0\ny' = 0\nhistory y = exp(-(1000*(t + 1))^2)",
      Math.sqrt(Math.PI) / 1000,
    ],
    ["a root in the history", "state y = 0\ny' = 0\nhistory y = sqrt(-t)", (2 / 3) * 2.3 ** 1.5],
    [
      "a history whose terms cancel",
      "state y = 0\ny' = 0\nhistory y = 1 - cos(t + 2.3)",
      2.3 - Math.sin(2.3),
    ],
    ["an input", "input y = step [[-5, 1], [-1, 2], [4, 0]]", 1.3 + 2 * 5],
    ["a sloping input", "input y = linear [[-1, 0], [1, 2]]", 2 + 2 * 6.7],
    ["a changed parameter", "param k = 1\nlet y = k*t\nat 2: k = 0", (4 - 2.3 ** 2) / 2],
    ["a switch in time", "let y = if(t > -1 and t < -0.999 or t > 7, 1, 0)", 0.701],
    ["an event", "state y = 0\ny' = 1\nwhen y > 3: y = 0", 9 + 1.7 ** 2 / 2],
    ["a switch on a state", "state z = 0\nz' = 1\nlet y = if(z > 4, z, 0)", (7.7 ** 2 - 16) / 2],
    [
      "a smooth pulse in the past",
      "state y = 0\ny' = -2e4*(t - 1)*exp(-1e4*(t - 1)^2)",
      Math.sqrt(Math.PI) / 100,
    ],
    ["a delay of a delay", "state z = 1\nhistory z = 0\nz' = 0\nlet y = z(t - 0.7)", 7],
  ])("%s", (_, lines, integral) => {
    const spec = model(`state x = 0\nx' = y(t - 2.3)\n${lines}\ntime 0 to 10`);
    for (const options of ADAPTIVE) {
      const run = spec.simulate({ ...options, at: [10] });
      expectClose(run.states.x[0], integral, 1e-7);
      expect(run.warnings.filter(({ code }) => code === "accuracy")).toEqual([]);
    }
  });

  test("an output shows a jump from the time at which it comes back", () => {
    const spec = model("state y = 0\ny' = 0\nat 0.1: y = 1\noutput z = y(t - 0.2)\ntime 0 to 1");
    for (const options of ALL) {
      expect([...spec.simulate({ ...options, at: [0.2999, 0.3, 1] }).outputs.z]).toEqual([0, 1, 1]);
      expect([...spec.simulate({ ...options, at: [0.3] }).outputs.z]).toEqual([1]);
    }
  });

  test("tests and assignments of changes read the past", () => {
    const spec = model(
      "param tau = 2\nstate y = 0, a = 0, b = 0, c = 0\ny' = 1\na' = 0\nb' = 0\nc' = 0\n" +
        "when y(t - tau) > 3: a = t, b = y(t - 1)\nwhen a(t - 1.5) > 0: c = t\ntime 0 to 10",
    );
    for (const options of ADAPTIVE)
      for (const tau of [2, 1e-7, 0]) {
        const { a, b, c } = spec.simulate({ ...options, params: { tau } }).states;
        expectClose(last(a), 3 + tau, 1e-12);
        expectClose(last(b), 2 + tau, 1e-12);
        expectClose(last(c), 4.5 + tau, 1e-12);
      }
  });

  test("a relay with a delay makes a triangle wave", () => {
    const spec = model("state y = 1\ny' = if(y(t - 1) > 0, -1, 1)\ntime 0 to 40.5");
    for (const options of ADAPTIVE) expectClose(last(spec.simulate(options).states.y), 0.5, 1e-10);
  });
});

describe("strata", () => {
  test("each stratum has its own lag and history", () => {
    const spec = model(
      "index k = 1..40\nparam tau[k] = sqrt(k - 1)/3\nstate y[k] = 1, x = 0\nhistory y[40] = 0\n" +
        "y[a]' = 0.5*y[a](t - tau[a])\nlet all = sum(a in k, y[a])\nx' = 0\n" +
        "output before = all(t - 1)\ntime 0 to 5",
    );
    const exact = (a, t) => {
      const lag = Math.sqrt(a - 1) / 3;
      return byStages(0.5, lag, a === 40 ? t - lag : t);
    };
    const strata = Array.from({ length: 40 }, (_, k) => k + 1);
    for (const options of ADAPTIVE) {
      const run = spec.simulate({ ...options, at: [5] });
      for (const a of strata) expectClose(run.states[`y[${a}]`][0], exact(a, 5), 1e-7);
      const total = strata.reduce((sum, a) => sum + exact(a, 4), 0);
      expectClose(run.outputs.before[0], total, 1e-8);
      expect(run.steps).toBeLessThan(2000);
    }
  });

  test("a stiff model may delay a sum", () => {
    const spec = model(
      "index k = 1..3\nstate y[k]\nhistory y[a] = a*cos(t)\nlet all = sum(a in k, y[a])\n" +
        "y[a]' = -1e5*(y[a] - a*cos(t)) - 1e5*(all(t - 1e-7) - 6*cos(t - 1e-7)) - a*sin(t)\ntime 0 to 7",
    );
    const run = spec.simulate({ method: "stiff" });
    expectClose(last(run.states["y[2]"]), 2 * Math.cos(7), 1e-8);
    expect(run.steps).toBeLessThan(500);
  });
});

describe("modules", () => {
  const module = loadUnchecked(
    `${LINEAR}\nstate z = 0\nz' = exp(-100*(t - 1)^2)\noutput late = z(t - 3)`,
  );

  test("measures follow delayed outputs, and a negative lag fails only its own run", () => {
    const { measures, failures } = module.ensemble({
      vary: { tau: [1, 0, -1] },
      params: { a: 0.5 },
      measures: ["final(y)", "integral(late)", "max(y)"],
    });
    expectClose(measures["final(y)"][0], byStages(0.5, 1, 6), 1e-8);
    expectClose(measures["max(y)"][1], Math.exp(3), 1e-8);
    expectClose(measures["integral(late)"][0], (2 * Math.sqrt(Math.PI)) / 10, 1e-7);
    expect(failures).toMatchObject([{ run: 2, reason: expect.stringMatching(/delay of y is -1/) }]);
  });

  test("`rhs` and `jacobian` are those of a state that has not moved", () => {
    expect(module.rhs(0, [2, 0])[0]).toBe(-2);
    expect(module.jacobian(0, [2, 0])[0]).toEqual([-1, 0]);
  });
});

test.each(["rkf45", "taylor", "hpm", "ham", "ladm", "ssa", "tau"])(
  "%s refuses delays by name",
  (method) => {
    const spec = model("state y = 9\n-> y : y(t - 1)\ntime 0 to 2");
    expect(() => spec.simulate({ method })).toThrow(/does not cover delays/);
  },
);

test("a flow may let out what came in a fixed time before", () => {
  const head = "state S = 9, I = 1, R = 0\nI -> R : I\nS -> I : S*I\n";
  expect(codesOf(`${head}R -> S : I(t - 2)`)).toEqual([]);
  expect(codesOf(`${head}S -> R : I(t - 2)`)).toEqual(["drain"]);
});

test("a history must be a number only where it is read", () => {
  const spec = model(
    "param tau = 1\nstate x, y = 1\nhistory x = log(t + 2)\nx' = x(t - tau)\ny' = y(t - 50)\ntime 0 to 1",
  );
  expectClose(last(spec.simulate().states.x), 3 * Math.LN2 - 1, 1e-8);
  expect(() => spec.simulate({ params: { tau: 3 } })).toThrow(
    /history of x is not a finite number/,
  );
});

test("pieces that are no longer needed give their room to new ones", () => {
  const pieces = new Pieces(1);
  for (let t = 0; t < 1e4; t++) {
    pieces.add(
      t,
      t + 1,
      SHARES.map((share) => Float64Array.of(t + share)),
    );
    pieces.dropBefore(t - 20);
  }
  expect(pieces.count).toBe(21);
  expect(pieces.records.length).toBeLessThan(1000);
  expectClose(pieces.value(pieces.find(9990.5), 0.5, 0), 9990.5, 1e-15);
});

test("a lag can be fitted, with a rate", () => {
  const rows = [1, 2, 3, 4, 5, 6].map((t) => `${t},${byStages(0.6, 1.3, t)}`);
  const fit = model(LINEAR.replace("-1", "1")).fit(`t,y\n${rows.join("\n")}`, {
    observe: ["y=y"],
    estimate: ["tau", "a"],
  });
  expectClose(fit.estimates.tau.value, 1.3, 1e-5);
  expectClose(fit.estimates.a.value, 0.6, 1e-5);
});

describe("a time after a power or a bracket", () => {
  const spec = (rate) =>
    `param n = 2\nstate x = 3, y = 0\nhistory x = 2\nx' = 0\ny' = ${rate}\ntime 0 to 1`;

  test.each([
    ["x^2(t - 1)", 4],
    ["x²(t - 1)", 4],
    ["x^n(t - 1)", 4],
    ["x^{n + 1}(t - 1)", 8],
    ["1/(1 + x^n(t - 1))", 0.2],
    ["x^2(t)", 9],
    ["x^n(t)", 9],
    ["x^2*(t + 1)", 13.5],
  ])("%s", (rate, value) => {
    expectClose(last(model(spec(rate)).simulate().states.y), value, 1e-9);
  });

  test.each([
    "(x*x)(t - 1)",
    "x[t - 1]",
    "x(-1 + t)",
    "sqrt(x)(t - 1)",
    "\\left(x x\\right)(t - 1)",
    "\\sqrt{x}(t - 1)",
  ])("%s warns", (rate) => {
    expect(codesOf(spec(rate))).toContain("two-readings");
  });
});

test("a delayed test of a threshold that the states slide along gets a warning", () => {
  const warningsOf = (rate) =>
    model(`state x = 0, y = 0\nlet u = if(x > 1, 0, 2)\nx' = u - 1\ny' = ${rate}\ntime 0 to 5`)
      .simulate()
      .warnings.map(({ message }) => message);
  expect(warningsOf("u(t - 1)")).toEqual([expect.stringContaining("a test reads their past")]);
  expect(warningsOf("min(x(t - 1), 1)")).toEqual([]);
});
