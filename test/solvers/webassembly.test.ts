import { afterEach, expect, test, vi } from "vitest";
import { Solver } from "../../runtime/solve/solver.js";
import { ensembleOf } from "../../runtime/ensemble/ensemble.js";
import { expectClose, kernelFor } from "../support/models.js";
import { loadUnchecked } from "../support/module.js";
import { bothTargets } from "../support/targets.js";

const LOGISTIC = "param r = 1\nstate x = 0.01\nx' = r*x*(1 - x)\ntime 0 to 10";
const logistic = (t, r = 1) => 1 / (1 + 99 * Math.exp(-r * t));

function expectLogistic({ t, states }, stride = 1) {
  for (let row = 0; row < t.length; row += stride)
    expectClose(states.x[row], logistic(t[row]), 1e-8);
}

afterEach(() => vi.unstubAllGlobals());

function refusing(part, error) {
  const { Module, Memory, Instance } = WebAssembly;
  const refuse = vi.fn(function () {
    throw error;
  });
  vi.stubGlobal("WebAssembly", { Module, Memory, Instance, [part]: refuse });
  return refuse;
}

test("a module runs its WebAssembly without being asked", () => {
  const { Module, Memory, Instance } = WebAssembly;
  const made = vi.fn(function (...args) {
    return new Instance(...args);
  });
  vi.stubGlobal("WebAssembly", { Module, Memory, Instance: made });
  const module = loadUnchecked(LOGISTIC);
  expect(made).not.toHaveBeenCalled();
  expectLogistic(module.solve());
  expect(made).toHaveBeenCalled();
});

test.each([
  ["there is none", () => void vi.stubGlobal("WebAssembly", undefined)],
  ["a policy forbids it", () => refusing("Module", new WebAssembly.CompileError("refused"))],
  ["its memory does not fit", () => refusing("Memory", new RangeError("out of memory"))],
])("a module gives the same numbers in TypeScript where %s", (_, takeAway) => {
  const batch = { vary: { r: [0.5, 1, 2] }, measures: ["final(x)", "max(x)"] };
  const usual = loadUnchecked(LOGISTIC);
  const expected = [usual.solve(), usual.ensemble(batch)];
  const refuse = takeAway();
  const module = loadUnchecked(LOGISTIC);
  expect([module.solve(), module.ensemble(batch)]).toEqual(expected);
  if (refuse) expect(refuse).toHaveBeenCalledTimes(1);
});

test("code that is made on the spot gets its WebAssembly only for many runs", () => {
  const kernel = kernelFor(LOGISTIC);
  const solver = new Solver(kernel);
  const before = solver.solve({});
  expect(kernel.taylor.wasm).toBeUndefined();
  const r = Array.from({ length: 2000 }, (_, run) => run / 1000);
  const { measures } = ensembleOf(solver, undefined, { vary: { r }, measures: ["final(x)"] });
  expect(kernel.taylor.wasm).toBeDefined();
  r.forEach((own, run) => expectClose(measures["final(x)"][run], logistic(10, own), 1e-8));
  expect(solver.solve({})).toEqual(before);
});

test("tables of any length are right, and outlive later runs and a larger memory", () => {
  const { wasm } = bothTargets(LOGISTIC);
  const runs = [1, 0.01, 5, 1e-4, 4e-6, 0.5].map((every) => wasm.solve({ every }));
  for (const run of runs) expectLogistic(run, Math.ceil(run.t.length / 200));
});

test("a negative value is noticed in a row that no step ends at", () => {
  const { wasm } = bothTargets("state x = 1.9, y = 0\nx' = y\ny' = 0.9 - x\ntime 0 to 20");
  expect(wasm.solve({ at: [1, 3 * Math.PI, 19] }).warnings[0].message).toContain("x is negative");
});

test.each([1e-3, 1e-8, 1e-12])(
  "peaks and integrals between unwatched steps, at rtol %d",
  (rtol) => {
    // x = exp(t/k)·sin(t) is highest at its last crest, where tan(t) = −k.
    const spec = "param k = 50\nstate x = 0, y = 1\nx' = x/k + y\ny' = y/k - x\ntime 0 to 100";
    const k = [50, 30, 80];
    const { wasm } = bothTargets(spec);
    const measured = (measures) =>
      ensembleOf(wasm, undefined, { vary: { k }, measures, rtol }).measures;
    const peaks = measured(["max(x)", "argmax(x)"]);
    const integrals = measured(["integral(x)"])["integral(x)"];
    k.forEach((own, run) => {
      const crest = 31 * Math.PI - Math.atan(own);
      expectClose(peaks["max(x)"][run], Math.exp(crest / own) * Math.sin(crest), 3 * rtol);
      expectClose(peaks["argmax(x)"][run], crest, Math.max(rtol, 1e-8));
      const primitive = (t) =>
        (Math.exp(t / own) * (Math.sin(t) / own - Math.cos(t))) / (1 + own ** -2);
      expectClose(integrals[run], primitive(100) - primitive(0), 10 * rtol);
    });
  },
);

test("a loose tolerance, a fast rate and short stretches each lower the degree", () => {
  const lastDegree = (spec, rtol) => {
    const solver = new Solver(kernelFor(spec));
    solver.solve({ rtol });
    return solver.steppers.choose("auto").taylor.degree;
  };
  const products = (rate) => `state a = 1, b = 2, c = 3
a' = 1 + a*(b - c)/(1 + a*b) - a + ${rate}*(b - a)
b' = 1 + b*c/(1 + a*c) - b*b
c' = 1 + a*b/(2 + b*c) - a*c
time 0 to 10`;
  const usual = lastDegree(products(0), 1e-12);
  expect(usual).toBe(16);
  expect(lastDegree(products(0), 1e-3)).toBeLessThan(12);
  expect(lastDegree(products(200), 1e-6)).toBeLessThan(10);
  expect(lastDegree(`${products(0)}\nstate u = 0\nu' = floor(200*t)`, 1e-12)).toBeLessThan(12);
});
