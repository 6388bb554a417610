import { expect, test } from "vitest";
import { expectClose, last, model } from "../support/models.js";
import { loadUnchecked } from "../support/module.js";

const ADAPTIVE = ["taylor", "tsit5", "rkf45", "stiff"];
const ROOT_PI = Math.sqrt(Math.PI);

function expectEnd(text, expected, methods = ADAPTIVE, rtol = 5e-8) {
  const spec = model(text);
  for (const method of methods) {
    const { states, warnings } = spec.simulate({ method });
    expectClose(last(states.x), expected, rtol, expected ? 0 : 1e-12);
    expect(warnings).toEqual([]);
  }
}

test("changes at one time apply in the order written", () => {
  const changes = "at 5: v = v + x/2, x = x/2\nat 5: x = x + v/10";
  expectEnd(`state x = 1000, v = 0\nx' = 0\nv' = 0\n${changes}\ntime 0 to 9`, 550, ["auto", "rk4"]);
});

test.each([
  ["if(40 < a < 50, 1, 0)", 365, 10],
  ["if(exp(-(a - 200)^2) > 0.5, 1, 0)", 3650, 2 * Math.sqrt(Math.LN2)],
  ["if(sin(a) > 0.5, 1, 0)", 6 * Math.PI, 2 * Math.PI],
  ["floor(a) + abs(a - 1) + if(mod(a, 7) < 2, 1, 0)", 14, 91 + 85 + 4],
  ["if(a < 1, sqrt(1 - a), 0)", 2, 2 / 3],
  ["max(0, 1 - (t - 210)^2)", 1e6, 4 / 3],
])("the switches of %s are located", (rate, end, integral) => {
  expectEnd(`state x = 0, a = 0\na' = 1\nx' = ${rate}\ntime 0 to ${end}`, integral);
});

test("states slide along a threshold until one side lets go", () => {
  expectEnd("state x = 0.1\nx' = t/2 - if(x > 0, 1, 0)\ntime 0 to 4", 1);
  // u[g] reaches 0 at t = g, and is then above it for a share g/(g + 1) of the time.
  const strata = "index g = 1..3\nstate u[g] = g, x = 0\nu[g]' = if(u[g] > 0, -1, g)";
  const counted = "x' = sum(h in g, if(2*u[h] > 0, 1, 0))\ntime 0 to 10";
  expectEnd(`${strata}\n${counted}`, 6 + 9 / 2 + 16 / 3 + 21 / 4);
});

test("a switch that cannot be followed is an error or a warning", () => {
  const run = (text) => model(`${text}\ntime 0 to 100`).simulate();
  expect(() => run("state x = 0\nD^0.5 x = if(x > 1, -1, 1)")).toThrow(/chatters/);
  const both = "state x = 1, y = 2, z = 0\nx' = if(x > 0, -1, 1)\ny' = if(y > 0, -1, 1)";
  expect(() => run(`${both}\nz' = if(x > 0 and y > 0, 1, 0)`)).toThrow(/not determined/);
  const { states, warnings } = run("state x = 1e7\nx' = -floor(x)/100");
  expectClose(last(states.x), 1e7 / Math.E, 1e-6);
  expect(warnings).toMatchObject([{ code: "accuracy" }]);
  const shown = run("state x = 1\nx' = if(x > 0, -1, 1)\noutput on = if(2*x > 0, 1, 0)");
  expect(shown.warnings[0].message).toMatch(/an output tests/);
});

test("a Caputo state remembers a step that a switch cut short", () => {
  const expected = (2 + Math.sqrt(4 - Math.PI / 4)) / (ROOT_PI / 2);
  expectEnd("state x = 0\nD^0.5 x = if(x > 1, 2, 1)\ntime 0 to 4", expected, ["auto"]);
});

test("a module's ensemble follows moving pulses and windows", () => {
  const { ensemble } = loadUnchecked(`param when = 1\nstate x = 0, a = 0\na' = 1
x' = exp(-(t - when)^2)\noutput open = if(when < a < when + 3, 1, 0)\ntime 0 to 1e5`);
  const vary = { when: [200, 77777] };
  const { measures } = ensemble({ vary, measures: ["final(x)", "integral(open)"] });
  for (const value of measures["final(x)"]) expectClose(value, ROOT_PI, 1e-8);
  for (const value of measures["integral(open)"]) expectClose(value, 3, 1e-8);
});

test.each([
  ["0.1 + 1/cosh((t - 777)/0.01)^2", 1e4, 1000.02],
  ["1/(1 + exp(-5*(t - 300))) - 1/(1 + exp(-5*(t - 302)))", 1e5, 2],
  // Wallis's integral.
  ["sin(pi*t/365)^10000", 730, 730 * 0.007978646139382154],
])("the pulse %s is found", (rate, end, integral) => {
  expectEnd(`state x = 0\nx' = ${rate}\ntime 0 to ${end}`, integral, ["auto", "tsit5", "stiff"]);
});

test("a pulse is found on a clock state, and in a Caputo model long before the first output", () => {
  expectEnd("state x = 0, a = 0\na' = 2\nx' = exp(-(a - 200)^2)\ntime 0 to 1e4", ROOT_PI / 2);
  // From afar it is an impulse, with the response 1/√(πt).
  const spec = model("state x = 0\nD^0.5 x = exp(-((t - 200)/0.01)^2)\ntime 0 to 1");
  expectClose(spec.simulate({ at: [1000200] }).states.x[0], 1e-5, 1e-8);
  const decay = model("state x = 1\nD^0.8 x = -50*exp(-((t - 200)/0.01)^2)*x\ntime 0 to 1");
  const [late, dense] = [[1e5], [1e-3, 1e5]].map((at) => last(decay.simulate({ at }).states.x));
  expectClose(late, dense, 1e-8);
});

test("a capped outflow keeps relative control through a trough", () => {
  const text = "state x = 1\nx' = if(t > 100, 2, 0)*x - min(x, 5)\ntime 0 to 200";
  expectEnd(text, 1, ["auto", "stiff"], 1e-6);
});

test("falling below 1e-300 is a warning only if the state would come back", () => {
  const spec = model("state x = 1\nx' = if(t > 800, 1, -1)*x\ntime 0 to 1600");
  expect(spec.simulate().warnings[0].message).toMatch(/x has fallen below 1e-300/);
  expect(spec.simulate({ to: 790 }).warnings).toEqual([]);
});

test("powers of t start at 0", () => {
  for (const k of [0.1, 0.5, 1.5])
    expectEnd(
      `state x = 1\nx' = -${k}*t^(${k} - 1)*x\ntime 0 to 2`,
      Math.exp(-(2 ** k)),
      ADAPTIVE,
      1e-8,
    );
  // Γ(0.5)/Γ(1.3).
  expectEnd("state x = 0\nD^0.8 x = t^-0.5\ntime 0 to 1", ROOT_PI / 0.8974706963062772, ["auto"]);
  expect(() => model("state x = 0\nx' = 1/t\ntime 0 to 1").simulate()).toThrow(/not a finite/);
});

test("a Caputo state that a jump drives negative is explained", () => {
  const spec = model("state x = 0\nD^0.5 x = if(t < 1, 1, 0)\nat 1: x = 0\ntime 0 to 2");
  expect(spec.simulate().warnings[0].message).toMatch(/jump does not erase/);
});

test("a pulse is found where a state moves in its argument", () => {
  // Laplace's method, whose next terms are below the tolerance.
  const widened = "state x = 0, N = 1\nN' = -1e-4*N\nx' = exp(-(t - 1234)^2*N)\ntime 0 to 3650";
  expectEnd(widened, ROOT_PI * Math.exp(0.0617), ADAPTIVE, 1e-7);
  const warming = "state x = 0, T = 20\nT' = 1e-4*T\nx' = exp(-((T - 25)/0.005)^2)\ntime 0 to 3650";
  expectEnd(warming, 2 * ROOT_PI, ADAPTIVE, 1e-7);
});

test("measures find a pulse that is only in an output", () => {
  const { ensemble } = loadUnchecked(`param w = 1\nstate S = 1\nS' = -0.001*S
output v = exp(-((t - 700)/w)^2)\noutput u = exp(-((S - 0.5)/(1e-5*w))^2)*S\ntime 0 to 1825`);
  const w = [0.01, 1, 2, 5];
  const { measures } = ensemble({
    vary: { w },
    measures: ["integral(v)", "max(v)", "integral(u)"],
  });
  w.forEach((width, run) => {
    expectClose(measures["integral(v)"][run], width * ROOT_PI, 1e-8);
    expectClose(measures["max(v)"][run], 1, 1e-8);
    expectClose(measures["integral(u)"][run], 0.01 * width * ROOT_PI, 1e-6);
  });
});
