import { expect, test } from "vitest";
import { expectClose, last, model, specText } from "../support/models.js";

test.each([
  ["state y = 1\ny' = y^2", {}, /:2:1: error\[run-failed\]: at t = 1, y blows up/],
  ["state y = 1\ny' = y^2", { method: "stiff" }, /at t = 1, y blows up/],
  [
    "state y = 1\ny' = y^2",
    { method: "rk4", step: 0.01 },
    /at t = 1\.0\d, y blows up[^]*step may be too large/,
  ],
  ["state y = 1\nD^0.8 y = y^2", {}, /at t = 0\.\d+, y blows up/],
  ["state y = 1\ny' = 1000*y", {}, /at t = 0\.\d+, y blows up/],
  [
    "state x = 1, y = 1\nx' = -1\n-> y : log(x)",
    {},
    /:3:1: .*at t = 1, .*this flow has no finite value/,
  ],
  [
    "param N = 0\nstate x = 1\nx -> : x/N",
    {},
    /:3:1: .*at t = 0, the rate of x is not a finite number/,
  ],
  ["state x = 1\nx' = -1\noutput z = log(x)", {}, /output z is not a finite number/],
  ["state x = 1\nx' = sin(1e4*t)", { maxSteps: 100 }, /limit of 100 steps .* x/],
])("%j with %j fails with its time and cause", (text, options, message) => {
  expect(() => model(`${text}\ntime 0 to 2`).simulate(options)).toThrow(message);
});

test("a fixed step that is too coarse is a warning", () => {
  const warnings = (step) =>
    model(specText("sir"))
      .simulate({ method: "rk4", step })
      .warnings.map(({ message }) => message);
  expect([warnings(0.1), warnings(8)]).toEqual([[], [expect.stringMatching(/is off by up to/)]]);
});

const logistic = model("state x = 1\nx' = -x^2\ntime 0 to 3");

test("a series says how long it can be trusted", () => {
  // The error of the sum up to t^9 of 1/(1 + t) is t^10, relative.
  const { trustedUntil, warnings } = logistic.simulate({ method: "hpm", order: 9 });
  expectClose(trustedUntil, 1e-4 ** 0.1, 0.02);
  expect(warnings.at(-1).message).toContain("trusted only up to t = 0.39");
  expect(logistic.simulate({ method: "hpm", order: 9, to: 0.3 }).warnings).toEqual([]);
});

test("the best ħ and Padé's approximant reach past the radius of convergence", () => {
  const best = logistic.simulate({ method: "ham", order: 20, hbar: "auto" });
  // HAM's series for this equation converges where |1 + ħ(1 + t)| < 1.
  expect(best.hbar).toBeGreaterThan(-0.5);
  expectClose(last(best.states.x), 0.25, 1e-4);
  expectClose(last(logistic.simulate({ method: "hpm", order: 6, pade: true }).states.x), 0.25);
});
