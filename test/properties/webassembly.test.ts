import fc from "fast-check";
import { expect, test } from "vitest";
import { ensembleOf } from "../../runtime/ensemble/ensemble.js";
import { formulas, SMOOTH } from "../support/arbitraries.js";
import { expectClose } from "../support/models.js";
import { bothTargets } from "../support/targets.js";

const RUNS = Number(process.env.TARGET_RUNS ?? 12);

const EXTRAS = [
  "",
  "at 2: x = x/2",
  "output both = x + y",
  "state w = 0\nw' = if(x > 0.6, y, -w)",
  "state w = 1\nw' = if(a > 0.7, x*w, -w)/9",
  "state w = 1\nw' = -3000*(w - x)",
  "state w = 1\nw' = -3e7*(w - x)",
];

const rate = formulas(["x", "y", "a", "b", "(t + 1)"], [...SMOOTH, "abs(#)", "max(#, b)"]);
const autonomous = formulas(["x", "y", "a", "b"]);
const scalarSpec = fc.tuple(fc.oneof(rate, autonomous), autonomous, fc.constantFrom(...EXTRAS)).map(
  ([first, second, extra]) => `param a = 0.6, b = 1.3
state x = 0.5, y = 1
x' = 0.3/(1 + (${first})^2) - a*x*y + 0.1
y' = b/(1 + (${second})^2) - y + x
${extra}
time 0 to 12`,
);

const FLOWS = [
  "S[i, r] -> I[i, r] : a*S[i, r]*sum(j in g, C[i, j]*sum(q in h, I[j, q]))/(1 + V[i])",
  "S[i, r] -> I[i, r] : a*S[i, r]*sum(j in g, C[j, i]*I[j, r]/(S[j, r] + I[j, r]))",
  "S[i, r] -> I[i, r] : w[r]*(1 + cos(t + i)/2)*S[i, r]*B^0.8/(1 + B)",
  "S[i, r] -> I[i, r] : S[i, r]*sum(j in g, C[i, j]*(I[j, r] + V[j]/2 + 0.1)/(1 + S[j, r]))",
  "S[i, r] -> I[i, r] : S[i, r]*sum(j in g, (C[i, j] + B*C[j, i])*I[j, r])",
  "S[i, r] -> V[i] : S[i, r]*sum(j in g, (C[i, j] + B*C[j, i])/(1 + V[j]))/9",
  "S[i, r] -> S[i + 1, r] : w[r]*S[i, r]/4",
  "I[i, r] -> I[i, r - 1] : I[i, r]/(2 + i)",
  "I[i, r] -> V[i] : w[r]*I[i, r]",
  "I[i, r] -> B : C[i, i]*I[i, r]",
  "V[i] -> V[j] : C[i, j]*V[i]*exp(-V[j])",
  "V[i] -> S[i, r] : if(w[r] > 0.4, V[i], V[i]^2)/5",
  "I[i, r] -> S[i, r] : min(I[i, r], 0.08*i)",
  "-> V[i] : w[1]/i",
  "B -> V[1] : B*I[1, 1]",
];
const stratifiedSpec = fc
  .tuple(
    fc.integer({ min: 2, max: 27 }),
    fc.constantFrom(2, 2, 3, 5, 9),
    fc.shuffledSubarray(FLOWS, { minLength: 3, maxLength: 6 }),
  )
  .map(
    ([groups, risks, flows]) => `index g = 1..${groups}
index h = 1..${risks}
param a = 0.6, b = 1.3
param C[i in g, j in g] = (1 + i)/(1 + (i - j)^2 + 2*j)/${groups}
param w[r in h] = b/(1 + r)
state S[i in g, r in h] = 1 + i/50 - r/20
state I[i in g, r in h] = 0.01*r
state V[g] = 0.1, B = 0.2
${flows.join("\n")}
I[i, r] -> : I[i, r]/10
V[i] -> : V[i]/10
B -> : B
time 0 to 6`,
  );

const rtol = fc.constantFrom(1e-3, 1e-6, 1e-9, 1e-13);

function expectSameRuns({ wasm, typeScript }, options) {
  const run = wasm.solve(options);
  expect(run.method).toContain("taylor");
  expect(run).toEqual(typeScript.solve(options));
}

test.each([
  ["scalar", scalarSpec],
  ["stratified", stratifiedSpec],
])("a %s model gives the same bits in both targets, and agrees with Radau", (_, specs) => {
  const property = fc.property(specs, rtol, (spec, rtol) => {
    const targets = bothTargets(spec);
    expectSameRuns(targets, { rtol, every: 0.7 });
    expectSameRuns(targets, { rtol, at: [0.01, 5] });
    const [own, other] = ["auto", "stiff"].map(
      (method) => targets.wasm.solve({ method, rtol: 1e-9, at: [1, 5] }).states,
    );
    for (const [name, column] of Object.entries(own))
      column.forEach((value, row) => expectClose(value, other[name][row], 1e-7, 1e-9));
  });
  fc.assert(property, { numRuns: RUNS });
});

test("a run of an ensemble gives the same bits in either lane, beside any other, and alone", () => {
  const measures = fc.shuffledSubarray(["final(y)", "max(x)", "argmin(y)", "integral(x)"], {
    minLength: 1,
  });
  const values = fc.array(fc.constantFrom(0, 0.2, 0.6, 0.9, 5, 40, -3, NaN), { minLength: 2 });
  const property = fc.property(scalarSpec, measures, values, rtol, (spec, measures, a, rtol) => {
    const { wasm, typeScript } = bothTargets(spec);
    const options = { vary: { a }, measures, rtol, maxSteps: 400 };
    const inLanes = ensembleOf(wasm, undefined, options);
    expect(inLanes).toEqual(ensembleOf(typeScript, undefined, options));
    const shifted = ensembleOf(wasm, undefined, { ...options, vary: { a: a.slice(1) } });
    for (const measure of measures)
      expect(shifted.measures[measure]).toEqual(inLanes.measures[measure].slice(1));
  });
  fc.assert(property, { numRuns: RUNS });
});

test("the output times do not change the steps", () => {
  const property = fc.property(scalarSpec, rtol, (spec, rtol) => {
    const { wasm } = bothTargets(spec);
    const [sparse, dense] = [{ at: [12] }, { every: 0.05 }].map((own) =>
      wasm.solve({ rtol, ...own }),
    );
    expect([dense.steps, dense.states.x.at(-1)]).toEqual([sparse.steps, sparse.states.x[0]]);
  });
  fc.assert(property, { numRuns: RUNS / 2 });
});
