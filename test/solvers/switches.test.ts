import { expect, test } from "vitest";
import { expectClose, last, model } from "../support/models.js";

const METHODS = [{}, { method: "tsit5" }, { method: "stiff" }, { method: "rk4", step: 0.7 }];

test.each([
  ["if(t >= 500 and t < 500.001, 1, 0)", 1000, 0.001],
  ["if(mod(t, 7) < 2, 1, 0)", 70, 20],
  ["if(mod(t, 0.1) < 0.01, 1, 0)", 10, 1],
  ["floor(t/2) + ceil(-t)", 4, 2 - 6],
  ["if(sin(t) > 0.5, 1, 0)", 6, (2 * Math.PI) / 3],
  ["abs(t - 1) + max(t, 2) + min(t^2, 1)", 3, 2.5 + 6.5 + 7 / 3],
  ["if(t > 1, sqrt(t), 0)*if(floor(t) == 2, 1, 0)", 5, (2 / 3) * (3 ** 1.5 - 2 ** 1.5)],
])("every switch of %s is a stop", (rate, end, integral) => {
  const spec = model(`state x = 0\nx' = ${rate}\ntime 0 to ${end}`);
  for (const options of METHODS)
    expectClose(last(spec.simulate(options).states.x), integral, options.step ? 1e-5 : 1e-8);
});

test.each([
  ["step", 1 + 2 + 8 + 0],
  ["linear", 1 + 5 + 4 + 0],
  // The spline's second derivative at t = 2 is −2.625, and each piece adds width³/24 times that to a straight line.
  ["spline", 1 + 5 + 4 + (16 * 2.625) / 24],
])("a %s input is constant outside its points", (kind, integral) => {
  const spec = model(
    `param top = 4\ninput u = ${kind} [[0, 1], [2, top], [4, 0]]\nstate x = 0\nx' = u\noutput rise = u - u(0)\ntime -1 to 5`,
  );
  for (const options of METHODS) expectClose(last(spec.simulate(options).states.x), integral, 1e-9);
  expect(spec.simulate({ at: [2] }).outputs.rise[0]).toBe(3);
});

test("a scheduled change sees the values from before it, and output at its time those after", () => {
  const spec = model(
    "param k = 1, when = 2\nstate x = 0, y = 5\nx' = k\ny' = 0\nat when: x = y, y = x\nat 2: k = 10*k\nat 3: y = 0\ntime 0 to 3",
  );
  for (const options of METHODS) {
    const { x, y } = spec.simulate({ at: [2, 3], ...options }).states;
    [5, 15, 2, 0].forEach((value, at) => expectClose([...x, ...y][at], value));
  }
});

test("an empty group has no incidence, though its share is 0/0", () => {
  const text =
    "state S = 0, I = 0\nlet N = S + I\nlet contact = 2/N\nS -> I : S*I/N + contact*S*I\n-> S : if(t > 1, 1, 0)\ntime 0 to 2";
  for (const options of METHODS) expectClose(last(model(text).simulate(options).states.S), 1);
});

test.each(["auto", "tsit5", "stiff"])(
  "with %s, a root of a state that has run out is 0",
  (method) => {
    const { states, warnings } = model("state x = 1\nx -> : sqrt(x)\ntime 0 to 4").simulate({
      method,
      at: [1, 4],
    });
    expectClose(states.x[0], 0.25, 1e-7);
    expectClose(states.x[1], 0, 0, 1e-8);
    expect(warnings).toEqual([]);
  },
);

test("states are not clamped, but going negative is a warning", () => {
  const { states, warnings } = model("state x = 1\nx' = -1\ntime 0 to 2").simulate({ at: [1.5] });
  expect([states.x[0], warnings]).toMatchObject([
    expect.closeTo(-0.5),
    [{ code: "negative-state" }],
  ]);
});
