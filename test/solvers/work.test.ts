import { expect, test } from "vitest";
import { model } from "../support/models.js";

const SPECS = {
  seir: `param b = 0.6, s = 0.2, g = 0.1
state S = 0.999, E = 0, I = 0.001, R = 0
S -> E : b*S*I
E -> I : s*E
I -> R : g*I
time 0 to 150`,
  robertson: `state a = 1, b = 0, c = 0
a -> b : 0.04*a
b -> a : 1e4*b*c
b -> c : 3e7*b^2
time 0 to 1000`,
  switched: `input u = linear [[10, 1], [30, 0.4]]
state S = 0.99, I = 0.01
S -> I : 0.5*u*S*I
I -> : min(0.2*I, 1)
at 40: I = 2*I
time 0 to 60`,
  caputo: `order 0.7
state S = 0.99, I = 0.01
S -> I : 0.9*S*I
I -> S : 0.2*I
time 0 to 50`,
  strata: `index k = 1..50
state S[k] = 1, I[k] = 0.001*k
S[k] -> I[k] : 0.01*S[k]*sum(j in k, I[j])
I[k] -> : 0.1*I[k]
time 0 to 80`,
};

// A check of speed without a clock. A rise is a slowdown, unless a Taylor step has grown cheaper.
test.each([
  ["seir", "auto", 25, 25],
  ["seir", "tsit5", 368, 2221],
  ["seir", "rkf45", 468, 2818],
  ["seir", "stiff", 95, 960],
  ["seir", "rk4", 1000, 4000],
  ["seir", "abm", 1000, 2001],
  ["robertson", "auto", 112, 949],
  ["robertson", "stiff", 92, 1485],
  ["switched", "auto", 52, 52],
  ["switched", "stiff", 61, 660],
  ["switched", "rk4", 1002, 4008],
  ["caputo", "auto", 75, 805],
  ["caputo", "abm", 1000, 2001],
  ["caputo", "gl", 1000, 1000],
  ["strata", "auto", 19, 19],
  ["strata", "tsit5", 173, 1039],
  ["strata", "stiff", 61, 650],
])("%s by %s takes %i steps and %i evaluations", (name, method, steps, evaluations) => {
  const run = model(SPECS[name]).simulate({ method });
  expect([run.steps, run.evaluations]).toEqual([steps, evaluations]);
});
