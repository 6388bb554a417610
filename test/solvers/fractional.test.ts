import { expect, test } from "vitest";
import { math } from "../support/mathjs.js";
import { expectClose, last, model } from "../support/models.js";

const relaxation = model("param k = 1, q = 0.5\nstate y = 1\nD^q y = -k*y\ntime 0 to 50");

// E_q(−k t^q) at t = 0.001, 1 and 50, by mpmath's inverse Laplace transform.
test.each([
  [0.05, 1, [0.5785620061126796, 0.492784151200252, 0.44406814569393327]],
  [0.3, 1, [0.875594681943097, 0.45659440832969067, 0.19916606253872823]],
  [0.5, 1000000.0, [1.784124115260709e-5, 5.641895835474742e-7, 7.978845608028574e-8]],
  [0.75, 1, [0.9939050781733341, 0.39310830281575404, 0.015504421689669992]],
  [0.95, 20, [0.9716014593507362, 0.0028432225780766324, 6.259728225841251e-5]],
  [0.999, 1, [0.9989931505721353, 0.36794468034194144, 2.094832396519921e-5]],
])("Mittag-Leffler relaxation at order %d and rate %d", (q, k, exact) => {
  const run = relaxation.simulate({ params: { q, k }, at: [0.001, 1, 50] });
  expect(run.method).toBe("caputo");
  // The solution is a difference from y(0), so its error is measured against that too.
  exact.forEach((value, at) => expectClose(run.states.y[at], value, 3e-8, 1e-10));
});

// The solution is x = 1 + t^2, y = t^3, z = exp(-t).
const manufactured = model(`param a = 0.3, b = 0.8
state x = 1, y = 0, z = 1
D^a x = 2*t^(2 - a)/Gamma(3 - a) + x*y - (1 + t^2)*t^3 - 30*(x - 1 - t^2)
D^b y = 6*t^(3 - b)/Gamma(4 - b) - y*z + t^3*exp(-t)
z' = -z + (1 + t^2 - x)
time 0 to 2`);

test.each([1e-4, 1e-8, 1e-11])("three orders together meet rtol %d at every output", (rtol) => {
  const { t, states } = manufactured.simulate({ rtol, every: 0.013 });
  t.forEach((time, row) => {
    expectClose(states.x[row], 1 + time ** 2, 3 * rtol);
    expectClose(states.y[row], time ** 3, 3 * rtol, rtol * 1e-3);
    expectClose(states.z[row], Math.exp(-time), 3 * rtol);
  });
});

test("abm has order 1 + q, and gl order 1 from a zero start", () => {
  const spec = model("state y = 0\nD^0.5 y = 2*t^1.5/Gamma(2.5) + t^2 - y\ntime 0 to 1");
  const order = (method) =>
    Math.log2(
      [1e-4, 5e-5]
        .map((step) => last(spec.simulate({ method, step }).states.y) - 1)
        .reduce((a, b) => a / b),
    );
  expectClose(order("abm"), 1.5, 0.02);
  expectClose(order("gl"), 1, 0.02);
});

test.each([{}, { method: "abm", step: 0.01 }])(
  "memory is kept across a switch and a jump, with %j",
  (options) => {
    const spec = model("state y = 0\nD^0.3 y = if(t < 1, 1, 0)\nat 1.5: y = y + 10\ntime 0 to 2");
    const exact = (t) => (t ** 0.3 - (t - 1) ** 0.3) / math.gamma(1.3) + (t >= 1.5 ? 10 : 0);
    const run = spec.simulate({ at: [1, 1.01, 1.5, 2], ...options });
    run.t.forEach((t, row) => expectClose(run.states.y[row], exact(t), 3e-8));
  },
);

test("a closed fractional model keeps its total", () => {
  const { S, I, R } = model(
    "order 0.7\nstate S = 99, I = 1, R = 0\nS -> I : 0.01*S*I\nI -> R : 0.2*I\ntime 0 to 200",
  ).simulate().states;
  S.forEach((value, row) => expectClose(value + I[row] + R[row], 100, 1e-11));
});
