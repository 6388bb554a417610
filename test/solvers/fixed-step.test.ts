import { expect, test } from "vitest";
import { math } from "../support/mathjs.js";
import { expectClose, last, model } from "../support/models.js";

// The solution is 1/(1 + t^2). With an index, the same model runs on the array steppers.
const FORMS = {
  "written out": [model("state x = 1\nx' = -2*t*x^2\ntime 0 to 2"), "x"],
  "over arrays": [
    model("index k = 1..2\nstate x[k] = 1\nx[k]' = -2*t*x[k]^2\ntime 0 to 2"),
    "x[2]",
  ],
};

test.each(
  Object.keys(FORMS).flatMap((form) =>
    ["euler", "heun", "rk3", "rk4"].map((method, at) => [method, form, at + 1]),
  ),
)("%s, %s, has order %d", (method, form, order) => {
  const [spec, column] = FORMS[form];
  const error = (step) =>
    Math.abs(last(spec.simulate({ method, step, at: [2] }).states[column]) - 0.2);
  expectClose(Math.log2(error(0.01) / error(0.005)), order, 0.03);
});

test("output between grid points leaves the grid alone", () => {
  const [spec] = FORMS["written out"];
  const run = spec.simulate({ method: "rk4", step: 0.1, at: [0.537, 2] });
  expectClose(run.states.x[0], 1 / (1 + 0.537 ** 2), 1e-5);
  expectClose(
    run.states.x[1],
    spec.simulate({ method: "rk4", step: 0.1, at: [2] }).states.x[0],
    1e-15,
  );
});

const f = (t, x) => 0.3 * Math.cos(t) - 0.2 * x * x;
const fractional = model("param q = 0.5\nstate x = 1\nD^q x = 0.3*cos(t) - 0.2*x^2\ntime 0 to 20");
const [h, steps] = [0.01, 2000];

/** The schemes as their papers state them, with the whole history. */
const TEXTBOOK = {
  gl(q) {
    const [x, c] = [[1], [1]];
    for (let m = 1; m <= steps; m++) {
      c.push(c[m - 1] * (1 - (q + 1) / m));
      x.push(
        h ** q * f((m - 1) * h, x[m - 1]) -
          x.reduce((sum, value, j) => sum + c[m - j] * value, 0) +
          (q < 1 ? m ** -q / math.gamma(1 - q) : 0),
      );
    }
    return x.at(-1);
  },
  abm(q) {
    const rates = [f(0, 1)];
    const [b, a] = [q, q + 1].map((power) =>
      Array.from({ length: steps + 2 }, (_, k) => k ** power),
    );
    let x = 1;
    for (let n = 0; n < steps; n++) {
      const predicted =
        1 +
        (h ** q / math.gamma(q + 1)) *
          rates.reduce((sum, rate, j) => sum + (b[n + 1 - j] - b[n - j]) * rate, 0);
      const weight = (j) =>
        j ? a[n - j + 2] + a[n - j] - 2 * a[n - j + 1] : a[n] - (n - q) * b[n + 1];
      x =
        1 +
        (h ** q / math.gamma(q + 2)) *
          rates.reduce((sum, rate, j) => sum + weight(j) * rate, f((n + 1) * h, predicted));
      rates.push(f((n + 1) * h, x));
    }
    return x;
  },
};

test.each(["gl", "abm"].flatMap((method) => [0.05, 0.5, 0.9, 0.999, 1].map((q) => [method, q])))(
  "%s at order %d agrees with the full history",
  (method, q) => {
    expectClose(
      last(fractional.simulate({ method, step: h, params: { q } }).states.x),
      TEXTBOOK[method](q),
      1e-10,
    );
  },
);

test("gl warns of its low order, and an order-1 method refuses a fractional model", () => {
  expect(fractional.simulate({ method: "gl" }).warnings.map(({ code }) => code)).toContain(
    "accuracy",
  );
  expect(() => fractional.simulate({ method: "rk4" })).toThrow(/fractional/);
});
