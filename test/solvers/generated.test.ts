import { expect, test } from "vitest";
import * as indonesia from "../../generated/seir-indonesia/index.js";
import * as sir from "../../generated/sir/index.js";
import { expectClose } from "../support/models.js";
import { loadModule } from "../support/module.js";

// Rahmadhani (2021), I at t = 1.01, 2, 4 and 62.
test.each([
  ["open_16", [24843.17834767056, 26785.81071415249, 36720.97984380437, 259194.7719082803]],
  ["open_31", [24843.17827349887, 26720.07891124581, 35213.71874031085, 39161.81762807343]],
  ["open_75", [24843.17805625002, 26553.03627832668, 32323.52025819294, 8622.391753785585]],
  ["restricted_16", [24843.10413994173, 26100.93961531809, 31167.19395808673, 43050.54103181735]],
  ["restricted_31", [24843.1041028559, 26068.41635921457, 30466.05226700136, 12036.7601425605]],
  ["restricted_75", [24843.10399423151, 25985.67249568035, 29097.08785212127, 4503.793121904154]],
])("the printed Runge-Kutta table for %s", (scenario, printed) => {
  const run = indonesia.solve({ scenario, method: "rk4", step: 0.01, at: [1.01, 2, 4, 62] });
  printed.forEach((value, at) => expectClose(run.states.I[at], value, 1e-11));
});

test("rhs, jacobian and parameters", () => {
  expect(sir.parameters).toEqual({ beta: 0.3, gamma: 0.1 });
  expect([...sir.rhs(0, [2, 2, 0], { params: { beta: 1, gamma: 0.25 } })]).toEqual([-1, 0.5, 0.5]);
  expect(sir.jacobian(0, [2, 2, 0], { params: { beta: 1, gamma: 0.25 } })[1]).toEqual([
    0.25, 0, -0.25,
  ]);
});

test("r0 follows an initial value that is 0 in the spec", () => {
  expectClose(sir.r0(), 3);
  expectClose(sir.r0({ R: 990 }), 1.5);
  expectClose(sir.r0({}, "distancing"), 1.5);
});

test("series gives each term's coefficients", () => {
  const [{ coefficient, power }] = sir.series({ order: 1 }).terms.R[1];
  expect([coefficient, power]).toEqual([1, 1]);
});

test("a run does not change the results of an earlier one", () => {
  const first = sir.solve();
  const before = [...first.states.I];
  sir.solve({ params: { beta: 2 } });
  expect([...first.states.I]).toEqual(before);
  expect([...sir.solve().states.I]).toEqual(before);
});

test.each([
  [{ params: { betta: 1 } }, /unknown parameter `betta`. Did you mean `beta`/],
  [{ params: { beta: "1" } }, /finite number/],
  [{ initial: { X: 1 } }, /unknown state/],
  [{ scenario: "none" }, /unknown scenario/],
  [{ methd: "rk4" }, /Did you mean `method`/],
  [{ step: 0 }, /above 0/],
  [{ at: [-1] }, /outside the run/],
  [{ every: 1e-9 }, /100 million/],
])("%j is a clear exception", (options, message) => {
  expect(() => sir.solve(options)).toThrow(message);
});

test("a module's R0 holds an input at the start", () => {
  const { r0 } = loadModule(
    "input u = linear [[0, 1], [4, 3]]\nstate S = 1, I = 0.1\ninfected I\nS -> I : u*S*I\nI -> : I/2\ntime 2 to 9",
  );
  expectClose(r0(), 4);
});
