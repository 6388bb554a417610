import { expect, test } from "vitest";
import { ensembleOf } from "../../runtime/ensemble/ensemble.js";
import { expectClose, last, model } from "../support/models.js";
import { bothTargets } from "../support/targets.js";

// B = 2(e^(−bt) − e^(−2bt)) peaks at 1/2, and its integral is 1/b.
const CHAIN = `index k = 1..5
param b = 1
state A[k] = 1, B[k] = 0
A[j] -> B[j] : 2*b*A[j]
B[j] -> : b*B[j]
output shown = B[1]
time 0 to 100`;
const EVERY_STATE = [1, 2, 3, 4, 5].flatMap((k) => [`max(B[${k}])`, `max(A[${k}])`]);

test.each([
  [["integral(B[1])"], (b) => 1 / b],
  [["integral(shown)"], (b) => 1 / b],
  [["max(B[1])"], () => 0.5],
  [["max(shown)"], () => 0.5],
  [["max(B[1])", "integral(B[1])"], () => 0.5],
  [EVERY_STATE, () => 0.5],
])("%s sees steps that are a tiny share of the span", (measures, exact) => {
  const b = [1, 1e4, 1e6, 1e9];
  for (const solver of Object.values(bothTargets(CHAIN))) {
    const result = ensembleOf(solver, undefined, { vary: { b }, measures }).measures[measures[0]];
    b.forEach((own, run) => expectClose(result[run], exact(own), 1e-7));
  }
});

/** S at t = 100, by 10,000 classical Runge-Kutta steps. */
function byRungeKutta(b, factor) {
  const rates = ([S, I, R]) => {
    const infection = (b * S * I * factor(R)) / 1000;
    return [-infection, infection - 0.1 * I, 0.1 * I];
  };
  const h = 0.01;
  let y = [999, 1, 0];
  const moved = (slopes, by) => y.map((value, i) => value + by * slopes[i]);
  for (let step = 0; step < 1e4; step++) {
    const k1 = rates(y);
    const k2 = rates(moved(k1, h / 2));
    const k3 = rates(moved(k2, h / 2));
    const k4 = rates(moved(k3, h));
    y = y.map((value, i) => value + (h / 6) * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]));
  }
  return y[0];
}

test.each([
  ["0.55 - 0.45*tanh(R - 200)", (R) => 0.55 - 0.45 * Math.tanh(R - 200)],
  ["0.55 - 0.45*tanh((R - 200)/3)", (R) => 0.55 - 0.45 * Math.tanh((R - 200) / 3)],
  ["1 - 0.9/(1 + exp(200 - R))", (R) => 1 - 0.9 / (1 + Math.exp(200 - R))],
  ["0.1 + 0.9/(1 + 2^(R - 200))", (R) => 0.1 + 0.9 / (1 + 2 ** (R - 200))],
  ["0.1 + 0.9/(1 + (R/200)^20)", (R) => 0.1 + 0.9 / (1 + (R / 200) ** 20)],
  ["0.1 + 0.9*200^60/(200^60 + R^60)", (R) => 0.1 + 0.9 / (1 + (R / 200) ** 60)],
  ["0.55 - atan(R - 200)/4", (R) => 0.55 - Math.atan(R - 200) / 4],
])("no step passes over the steep change in %s", (formula, factor) => {
  const spec = model(`param b = 1
state S = 999, I = 1, R = 0
S -> I : b*S*I/1000*(${formula})
I -> R : 0.1*I
time 0 to 100`);
  for (const b of [0.3, 0.37, 0.42, 0.48, 0.55]) {
    const exact = byRungeKutta(b, factor);
    for (const rtol of [1e-2, 1e-4, 1e-6, 1e-8])
      expectClose(last(spec.simulate({ params: { b }, rtol }).states.S), exact, 2 * rtol);
  }
});

test.each([
  ["sum(i in A, W[a, b, i])", () => 2],
  ["sum(i in A, exp(-a*b*i))", (a, b) => Math.exp(-a * b) + Math.exp(-2 * a * b)],
])("the constant %s may have two free indices", (rate, exact) => {
  const { states, method } = model(`index A = 1..2
param W[A, A, A] = 1
state y[A, A] = 1
y[a, b] -> : ${rate}*y[a, b]
time 0 to 1`).simulate();
  expect(method).toBe("taylor");
  expectClose(last(states["y[2,1]"]), Math.exp(-exact(2, 1)), 1e-8);
});
