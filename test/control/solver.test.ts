import { expect, test } from "vitest";
import { loadModule } from "../support/module.js";
import { expectClose, model } from "../support/models.js";

const solved = (spec, options) => model(spec).control(options);
const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code);

const REGULATOR =
  "state x = 1\ncontrol u = -5 to 5\nx' = u\nminimize integral(x^2 + u^2)\ntime 0 to 1";

test("a linear-quadratic problem, between the nodes too", () => {
  const at = [0, 0.123, 0.5, 1];
  const { objective, converged, optimum } = solved(REGULATOR, { at });
  expectClose(objective, Math.tanh(1), 1e-8);
  expect(converged).toBe(true);
  at.forEach((t, row) => {
    expectClose(optimum.states.x[row], Math.cosh(1 - t) / Math.cosh(1), 1e-7);
    expectClose(optimum.controls.u[row], -Math.sinh(1 - t) / Math.cosh(1), 1e-7, 1e-9);
    expectClose(optimum.adjoints.x[row], (2 * Math.sinh(1 - t)) / Math.cosh(1), 1e-7, 1e-9);
  });
});

test("an unstable system, on which the textbook sweep diverges", () => {
  const result = solved(
    "state x = 1\ncontrol u = -50 to 50\nx' = x + u\nminimize integral(x^2 + u^2)\ntime 0 to 8",
  );
  // The root of Riccati's equation, which this span reaches to 1e-9.
  expectClose(result.objective, 1 + Math.SQRT2, 1e-6);
  expect(codesOf(result)).toEqual([]);
});

test("a final cost, with a constant factor", () => {
  const spec =
    "param c = 3\nstate x = 1\ncontrol u = -9 to 9\nx' = u\nminimize J = integral(u^2)/2 + c/2*final(x^2)\ntime 0 to 2";
  expectClose(solved(spec).objective, 1.5 / 7, 1e-8);
});

test("a bang-bang control switches at the right time, for a maximum", () => {
  const spec =
    "state x = 1\ncontrol u = 0 to 1\nx' = u*x\nmaximize integral((1 - u)*x)\ntime 0 to 3.3";
  const { objective, phases, optimum } = solved(spec, { at: [2.299, 2.301, 3] });
  expectClose(objective, Math.exp(2.3), 1e-6);
  expect(phases.u.map(({ kind }) => kind)).toEqual(["upper", "lower"]);
  expectClose(phases.u[0].to, 2.3, 1e-5);
  expect([...optimum.controls.u]).toEqual([1, 0, 0]);
  expectClose(optimum.adjoints.x[2], 0.3, 1e-6);
});

test("a singular arc is named, and its objective is right", () => {
  const result = solved(
    "state x = 0.2\ncontrol u = 0 to 1\nx' = x*(1 - x) - u*x\nmaximize integral(u*x)\ntime 0 to 10",
  );
  // The stock grows to 1/2 by ln 4, is held there, and is fished out in the last 2.
  expectClose(result.objective, (8 - Math.log(4)) / 4 + Math.log(2), 3e-6);
  expect(result.phases.u.map(({ kind }) => kind)).toEqual(["lower", "singular", "upper"]);
  expect(codesOf(result)).toEqual(["singular-control"]);
});

test("of two local optima the better is given, and the other is named", () => {
  const spec =
    "state x = 0\ncontrol u = 0 to 1\nx' = u\nminimize final(x*(1.2 - x)) + integral(0.1*u^2 - 0.1)\ntime 0 to 1";
  const result = solved(spec);
  expectClose(result.objective, -0.1, 1e-9);
  expectClose(result.otherOptima[0], 0.2, 1e-6);
  expect(codesOf(result)).toEqual(["local-optimum"]);
});

test("strata with a shared sum, inputs and a short pulse", () => {
  // The total grows by what the controls and the pulse add. Each u is c·w/2 for the weight w of its time.
  const spec = `index g = a, b
param c[g] = [1, 3]
state x[g] = 0
control u[g] = 0 to [10, 1]
input w = step [[0, 1], [1, 2]]
x[i]' = w*u[i] + exp(-((t - 0.7031)/0.002)^2)
minimize integral(sum(j in g, u[j]^2)) - final(sum(j in g, c[j]*x[j]))
time 0 to 2`;
  const { objective, optimum } = solved(spec, { at: [0.5, 1.5] });
  expect([...optimum.controls["u[b]"]]).toEqual([1, 1]);
  expectClose(optimum.controls["u[a]"][0], 0.5, 1e-7);
  expectClose(objective, -1.25 + (2 - 9) - 4 * 0.002 * Math.sqrt(Math.PI), 1e-6);
});

test("a control that is given a value is held at it", () => {
  const { objective } = model(REGULATOR, { set: { u: -1 } }).control();
  expectClose(objective, 1 / 3 + 1, 1e-9);
});

test("a module solves it too", () => {
  const { control, solve } = loadModule(REGULATOR);
  expectClose(control({ initial: { x: 2 }, to: 2 }).objective, 4 * Math.tanh(2), 1e-7);
  expectClose(solve({ at: [1] }).states.x[0], -4);
  expect(() => control({ method: "rk4" })).toThrow(/unknown option/);
});

test.each([
  ["order 0.9", /fractional orders/],
  ["at 0.5: x = 2", /scheduled changes/],
  ["when x < 0.9: x = 2", /triggered events/],
  ["state y = 1\ny' = x(t - 1)", /delays/],
  ["state y = 1\ny' = if(x > 0.9, 1, 0)", /test or floor/],
])("%s is refused by name", (more, refusal) => {
  expect(() => solved(`${REGULATOR}\n${more}`)).toThrow(refusal);
});

test.each(["u(t)^2", "u^2(t)", String.raw`\frac{2}{2} u^{2}(t)`])(
  "a control may be written as in %s",
  (square) => {
    const spec = REGULATOR.replace("x' = u", "x' = u(t)")
      .replace("u^2", square)
      .replace("control u", "control u(t)");
    expectClose(solved(spec).objective, Math.tanh(1), 1e-8);
  },
);

test.each([
  ["state y = 1\ny' = u(t - 1)", {}, /control `u` at an earlier time/],
  ["state y = 1\ny' = u^2(t - 1)", {}, /control `u` at an earlier time/],
  ["state y = 1\nlet w = 1 - u\ny' = w(t - 1)", {}, /control `u` at an earlier time/],
  ["order -u/5", {}, /fixed before/],
  ["scenario far: x = 1 - u", {}, /fixed before/],
  ["", { set: { x: "1 - u" } }, /fixed before/],
])("a control is no constant in %j with %j", (more, options, refusal) => {
  expect(() => model(`${REGULATOR}\n${more}`, options)).toThrow(refusal);
});
