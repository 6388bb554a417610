import { expect, test } from "vitest";
import { range } from "../../generator/algebra/matrix.js";
import { columnsOf, rowsOf } from "../../generator/sweep/design.js";
import { sobolCoordinate } from "../../generator/sweep/sobol.js";
import { prcc, sobolIndices } from "../../generator/sweep/statistics.js";
import { expectClose, model } from "../support/models.js";
import { loadModule } from "../support/module.js";

const CHAIN =
  "param a = 1\nstate x = 1, y = 0\nx -> y : a*x\ny -> : y/2\noutput twice = 2*y\ntime 0 to 10";

test.each([
  {},
  { method: "tsit5" },
  { method: "stiff" },
  { method: "caputo" },
  { method: "rk4", step: 0.02 },
])("peaks and integrals lie on the dense output: %j", (options) => {
  const rates = [1, 3, 0.2];
  const { measures } = model(CHAIN).ensemble({
    ...options,
    vary: { a: rates },
    measures: ["max(twice)", "argmax(y)", "integral(x)", "final(y)", "min(x)", "argmax(x)"],
  });
  rates.forEach((a, run) => {
    const [y, top] = [
      (t) => (a * (Math.exp(-t / 2) - Math.exp(-a * t))) / (a - 0.5),
      Math.log(2 * a) / (a - 0.5),
    ];
    expectClose(measures["argmax(y)"][run], top, 1e-5);
    expectClose(measures["max(twice)"][run], 2 * y(top), 1e-6);
    expectClose(measures["integral(x)"][run], (1 - Math.exp(-10 * a)) / a, 1e-6);
    expectClose(measures["final(y)"][run], y(10), 1e-6);
    expectClose(measures["min(x)"][run], Math.exp(-10 * a), 1e-4);
    expect(measures["argmax(x)"][run]).toBe(0);
  });
});

test("a peak just before a jump counts, and so does the highest of several", () => {
  const { measures } = model(
    "param c = 0\nstate x = 0, z = 0\nx' = 1\nz' = sin(t) + t*cos(t)\nat 3: x = c\ntime 0 to 9",
  ).ensemble({ vary: { c: [-10] }, measures: ["max(x)", "argmax(z)"] });
  expectClose(measures["max(x)"][0], 3);
  expectClose(measures["argmax(z)"][0], 7.978665712, 1e-7);
});

test.each(["auto", "abm"])("orders vary, with %s", (method) => {
  const { measures } = model("param q = 1\nstate x = 0\nD^q x = 1\ntime 0 to 4").ensemble({
    method,
    vary: { q: [0.5, 1] },
    measures: ["max(x)", "integral(x)"],
  });
  expectClose(measures["max(x)"][0], 4 / Math.sqrt(Math.PI), 1e-6);
  expectClose(measures["integral(x)"][0], 32 / 3 / Math.sqrt(Math.PI), 1e-4);
  expectClose(measures["integral(x)"][1], 8, 1e-6);
});

test("a generated module's failed run leaves the others whole", () => {
  const { ensemble } = loadModule("state x = 1\nx' = x^2\ntime 0 to 2");
  const { measures, failures } = ensemble({
    vary: { x: Float64Array.of(0.25, 1, 0.1) },
    measures: ["final(x)"],
  });
  expect([...measures["final(x)"]].map((x) => x.toPrecision(6))).toEqual([
    "0.500000",
    "NaN",
    "0.125000",
  ]);
  expect(failures).toEqual([{ run: 1, reason: expect.stringContaining("blows up") }]);
  expect(() => ensemble({ vary: { y: [1] }, measures: ["final(x)"] })).toThrow("unknown");
});

function sampled(kind, samples, low, high) {
  const design = {
    kind,
    samples,
    seed: 5,
    varied: range(3).map((k) => ({ name: `p${k}`, low, high })),
  };
  return columnsOf(design).map((valueAt) => Float64Array.from(range(rowsOf(design)), valueAt));
}

test.each([
  ["lhs", 1000],
  ["lhs", 3],
  ["sobol", 256],
])("%s puts one of %i points in each stratum", (kind, samples) => {
  for (const column of sampled(kind, samples, 0, samples))
    expect([...column.sort()].map(Math.floor)).toEqual(range(samples));
});

test("the Sobol points are SciPy's", () => {
  expect(
    range(21).map((dimension) => Math.floor(1024 * sobolCoordinate(dimension, 0)(1000 ^ 500))),
  ).toEqual([
    225, 99, 531, 693, 287, 929, 47, 921, 513, 71, 87, 261, 165, 393, 147, 379, 737, 353, 1015, 743,
    535,
  ]);
});

test("the Sobol indices of Ishigami's function are the known ones", () => {
  const [a, b, c] = sampled("saltelli", 8192, -Math.PI, Math.PI);
  const indices = sobolIndices(
    a.map((x, at) => Math.sin(x) * (1 + 0.1 * c[at] ** 4) + 7 * Math.sin(b[at]) ** 2),
    3,
  );
  [
    [0.3139, 0.5576],
    [0.4424, 0.4424],
    [0, 0.2437],
  ].forEach(([first, total], k) => {
    expectClose(indices[k].first.value, first, 0, 0.01);
    expectClose(indices[k].total.value, total, 0, 0.01);
  });
});

test("PRCC is the partial correlation of Spearman's coefficients, without the failed runs", () => {
  const [x, z, y] = [
    [1, 2, 3, 4, 5, 6, 9],
    [2, 1, 4, 3, 6, 5, 9],
    [1, 30, 20, 500, 40, 600, NaN],
  ].map((column) => Float64Array.from(column));
  const [xy, xz, zy] = [4, 6, 18].map((squares) => 1 - (6 * squares) / 210);
  expectClose(
    prcc([x, z], y)[0].value,
    (xy - xz * zy) / Math.sqrt((1 - xz ** 2) * (1 - zy ** 2)),
    1e-9,
  );
});
