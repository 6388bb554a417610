import { expect, test } from "vitest";
import { Embedded } from "../../runtime/ode/embedded.js";
import { Radau } from "../../runtime/ode/radau.js";
import { Solver } from "../../runtime/solve/solver.js";
import { Taylor } from "../../runtime/ode/taylor.js";
import { expectClose, kernelFor, last, model, specText } from "../support/models.js";

const ADAPTIVE = ["auto", "taylor", "tsit5", "rkf45", "stiff"];

const EXACT = [
  ["x' = x*(1 - x)", "0.01", (t) => 1 / (1 + 99 * Math.exp(-t))],
  ["x' = t - t*x^2", "0", (t) => Math.tanh(t ** 2 / 2)],
  ["x' = cos(3*t)*x", "1", (t) => Math.exp(Math.sin(3 * t) / 3)],
  ["x' = -x*log(x)", "2", (t) => 2 ** Math.exp(-t)],
  ["x' = x^(1/3) + 0*tan(x)", "1", (t) => (1 + (2 * t) / 3) ** 1.5],
  ["x' = 1/cosh(x)", "0", Math.asinh],
  ["x' = 2^(-x)/log(2)", "0", (t) => Math.log2(1 + t)],
  ["x' = 21*t^20/1e18", "1", (t) => 1 + t ** 21 / 1e18],
];

test.each(EXACT)(
  "every adaptive method meets its tolerance on %s, also with an index",
  (equation, start, exact) => {
    const indexed = `index k = 1..2\nstate x[k] = ${start}\n${equation.replace(/\bx\b/g, "x[k]")}`;
    for (const [text, column] of [
      [`state x = ${start}\n${equation}`, "x"],
      [indexed, "x[2]"],
    ]) {
      const spec = model(`${text}\ntime 0 to 8`);
      for (const method of ADAPTIVE) {
        const run = spec.simulate({ method, every: 0.37 });
        run.t.forEach((t, row) =>
          expectClose(run.states[column][row], exact(t), method === "rkf45" ? 1e-7 : 2e-8),
        );
      }
    }
  },
);

test.each([
  ["tsit5", (problem) => new Embedded(problem, "tsit5"), 5, 0.02],
  ["rkf45", (problem) => new Embedded(problem, "rkf45"), 5, 0.02],
  ["Radau IIA", (problem) => new Radau(problem), 9, 1],
  ["Taylor", (problem) => new Taylor(problem, problem.kernel.taylor), 16, 2],
  ["Taylor", (problem) => new Taylor(problem, problem.kernel.taylor), 10, 1],
  ["Taylor", (problem) => new Taylor(problem, problem.kernel.taylor), 6, 0.5],
])("%s has its order (%#)", (_, create, order, step) => {
  const solver = new Solver(kernelFor("state x = 1, y = 0\nx' = -y\ny' = x"));
  const error = (h) => {
    const { problem } = solver;
    problem.begin({ rtol: 0.5, atol: 1e9 }, solver.prepare({}), 8);
    const stepper = create(problem);
    stepper.begin();
    for (let n = 1; problem.t < 8; n++) {
      stepper.restart(n * h);
      Object.assign(stepper, { h, taken: h, degree: order });
      stepper.advance(n * h);
    }
    return Math.hypot(problem.y[0] - Math.cos(8), problem.y[1] - Math.sin(8));
  };
  expectClose(Math.log2(error(2 * step) / error(step)), order, 0.05);
});

// A change in these counts is a change in speed.
test.each([
  ["seir-indonesia", "restricted_31", "auto", 11],
  ["seir-indonesia", "restricted_31", "tsit5", 151],
  ["seir-indonesia", "restricted_31", "stiff", 46],
  ["sir-saturated", "endemic", "auto", 87],
])("%s (%s) takes a known number of %s steps", (stem, scenario, method, steps) => {
  expect(model(specText(stem)).simulate({ scenario, method }).steps).toBe(steps);
});

test("problem A reaches the value of a 40-digit run", () => {
  expectClose(
    last(
      model(specText("seir-indonesia")).simulate({ scenario: "restricted_31", rtol: 1e-14 }).states
        .I,
    ),
    12036.760142558138,
    1e-14,
  );
});

test.each(ADAPTIVE)("%s keeps a conserved total", (method) => {
  const { S, I, R } = model(specText("sir")).simulate({ method, rtol: 1e-4 }).states;
  S.forEach((value, row) => expectClose(value + I[row] + R[row], 1000, 1e-13));
});

test("auto notices stiffness, and dense output stays right on the slow solution", () => {
  const run = model("state x = 1\nx' = -1e7*(x - cos(t)) - sin(t)\ntime 0 to 100").simulate({
    every: 0.31,
  });
  expect([run.method, run.steps < 3000]).toEqual(["taylor, stiff", true]);
  run.t.forEach((t, row) => expectClose(run.states.x[row], Math.cos(t), 0, 3e-8));
});

test("Robertson's problem, with default tolerances", () => {
  const text =
    "state x = 1, y = 0, z = 0\nx' = -0.04*x + 1e4*y*z\ny' = 0.04*x - 1e4*y*z - 3e7*y^2\nz' = 3e7*y^2";
  // The published reference solution at t = 1e11.
  const { states } = model(text).simulate({ at: [1e11] });
  expectClose(states.x[0], 0.2083340149701255e-7, 1e-7);
  expectClose(states.y[0], 0.8333360770334713e-13, 1e-7);
});

test.each(["auto", "tsit5", "stiff"])(
  "%s follows an epidemic through a trough of 1e-110",
  (method) => {
    const text =
      "param m = 1/25550\nstate S = 99, I = 1\n-> S : 100*m\nS -> I : 0.005*S*I\nS -> : m*S\nI -> : (0.1 + m)*I";
    // The values were computed independently.
    const { I } = model(text).simulate({ method, at: [5563, 11529] }).states;
    expectClose(I[0], 1.9023e-111, 1e-4);
    expectClose(I[1], 4.5246, 1e-4);
  },
);

test("a kink in a state is a stop between Taylor steps", () => {
  const spec = model("state x = 3\nx -> : min(1, x)\ntime 0 to 4");
  expect(spec.simulate().method).toBe("taylor");
  expectClose(last(spec.simulate().states.x), Math.exp(-2), 1e-8);
  expect(() => spec.simulate({ method: "hpm" })).toThrow(/smooth/);
});
