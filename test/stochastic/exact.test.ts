import { describe, expect, test } from "vitest";
import { binomialWith, expectMoments, masterEquation, poissonWith } from "../support/chance.js";
import { model } from "../support/models.js";

const RUNS = 4000;
const statesOf = (text, end, options = {}) =>
  model(text).paths({ runs: RUNS, keep: 0, at: [end], ...options }).summary.states;

function expectAll(states, exact) {
  expect(Object.keys(states)).toHaveLength(exact.length);
  Object.values(states).forEach((spread, at) => expectMoments(spread, exact[at], RUNS));
}

describe("against the master equation", () => {
  test("a dimerisation is one event", () => {
    const text = "param n = 2\nstate A = 21, B = 0\nn*A -> B : 0.01*A*(A - 1)\nB -> 2 A : 0.3*B";
    const events = [
      [[-2, 1], ([A]) => 0.01 * A * (A - 1)],
      [[2, -1], ([, B]) => 0.3 * B],
    ];
    expectAll(statesOf(text, 4), masterEquation([21, 0], events, 4));
  });

  test("a seasonal epidemic, whose rate holds time and states in one function", () => {
    const rate = "min(4, 0.05*(1 + cos(2*t))*S*I)/(1 + 0.02*t*I)";
    const text = `state S = 15, I = 3\nS -> I : ${rate}\nI -> : 0.2*I`;
    const infection = ([S, I], t) =>
      Math.min(4, 0.05 * (1 + Math.cos(2 * t)) * S * I) / (1 + 0.02 * t * I);
    const events = [
      [[-1, 1], infection],
      [[0, -1], ([, I]) => 0.2 * I],
    ];
    expectAll(statesOf(text, 6), masterEquation([15, 3], events, 6));
  });

  test.each([
    ["constant", "1", () => 1],
    ["seasonal", "(1 + sin(t))", (t) => 1 + Math.sin(t)],
  ])("strata with a %s force of infection, and moves between them", (_, season, seasonAt) => {
    const text = `index group = x, y
      param C[group, group] = [[0.2, 0.05], [0.1, 0.3]]
      state S[group] = [4, 3], I[group] = [2, 0]
      S[a] -> I[a] : ${season}*S[a]*sum(b in group, C[a, b]*I[b])
      I[a] -> I[b] : 0.3*I[a]
      I[x] -> : 0.5*I[x]`;
    const events = [
      [[-1, 0, 1, 0], ([S, , I, J], t) => seasonAt(t) * S * (0.2 * I + 0.05 * J)],
      [[0, -1, 0, 1], ([, S, I, J], t) => seasonAt(t) * S * (0.1 * I + 0.3 * J)],
      [[0, 0, -1, 1], ([, , I]) => 0.3 * I],
      [[0, 0, 1, -1], ([, , , J]) => 0.3 * J],
      [[0, 0, -1, 0], ([, , I]) => 0.5 * I],
    ];
    expectAll(statesOf(text, 2), masterEquation([4, 3, 2, 0], events, 2, { steps: 100 }));
  });
});

test("individuals pass along a chain of strata as Poisson's law has it", () => {
  const text = `index k = 1..12
    index g = u, v
    param rate[g] = [1, 2]
    state X[k, g] = if(k == 1, 10, 0)
    X[k, g] -> X[k + 1, g] : rate[g]*X[k, g]`;
  const states = statesOf(text, 1.5);
  expectMoments(states["X[3,u]"], binomialWith(10, (Math.exp(-1.5) * 1.5 ** 2) / 2), RUNS);
  expectMoments(states["X[4,v]"], binomialWith(10, (Math.exp(-3) * 3 ** 3) / 6), RUNS);
});

test.each([
  ["a pulse of width 1e-4", "1e5*exp(-((t - 63.7)/1e-4)^2)", 10 * Math.sqrt(Math.PI)],
  ["a test that holds for 2e-4", "if((t - 63.7)^2 < 1e-8, 5e4, 0)", 10],
  ["a switch in a season", "if(sin(pi*t/10) > 0.5, 0.6, 0)", 20],
  ["a switch", "if(t > 90, 2, 0)", 20],
  ["a rate that is 0 half of the time", "max(0, sin(pi*t/10))/2", 50 / Math.PI],
  ["a saw", "mod(t, 4)/10 + abs(t - 50)/250 + floor(t/50)/10", 35],
  ["a linear input", "u", 15],
  ["a loose bound", "(t*t - 100*t + 2500)/5000", 50 / 3],
])("arrivals are Poisson's with %s", (_, rate, mean) => {
  const text = `input u = linear [[40, 0], [41, 10], [43, 0]]\nstate X = 0\n-> X : ${rate}`;
  const runs = 300;
  expectMoments(statesOf(text, 100, { runs }).X, poissonWith(mean), runs);
});

test("a rate over an empty group is 0", () => {
  const text = "param N = 0\nstate S = 0, X = 0\nS -> : 2*S/N\n-> X : 3";
  expectMoments(statesOf(text, 2).X, poissonWith(6), RUNS);
});

test("a rate may test time against a count", () => {
  // The first arrival comes at the rate 1 from t = 0, and the second cannot come before t = 10.
  const { X } = statesOf("state X = 0\n-> X : if(t > 10*X, 1, 0)", 11);
  expectMoments(X, { ...binomialWith(1, 1 - Math.exp(-1)), mean: 2 - Math.exp(-1) }, RUNS);
});

describe("changes", () => {
  test("a repeat adds to what decays", () => {
    const { X } = statesOf("state X = 0\nX -> : X\nat 1 every 1 to 2: X = X + 30", 3);
    const [first, second] = [binomialWith(30, Math.exp(-2)), binomialWith(30, Math.exp(-1))];
    expectMoments(X, { mean: first.mean + second.mean, sd: Math.hypot(first.sd, second.sd) }, RUNS);
  });

  test("`when I == 0` comes with the last event", () => {
    const text = "state I = 3, over = 0\nover' = 0\nI -> : I\nwhen I == 0: over = t";
    // The sum of three waits, at the rates 3, 2 and 1.
    expectMoments(statesOf(text, 40).over, { mean: 11 / 6, sd: 7 / 6 }, RUNS);
  });

  test("a change of a parameter acts before the next rate is worked out", () => {
    const text = "param K = 4.5\nstate X = 0\n-> X : K - X\nwhen X == 5: K = 5";
    expect(model(text).simulate({ method: "ssa", at: [100] }).states.X[0]).toBe(5);
  });

  test("a test that time alone turns is located between events", () => {
    const text = "state X = 3, Y = 0\n-> Y : 1e-9\nX' = 0\nwhen (t - X)^2 < 1e-8: Y = Y + 1";
    const { events, states } = model(text).simulate({ method: "ssa", at: [1000] });
    expect(states.Y[0]).toBe(1);
    expect(events[0].time).toBeCloseTo(3 - 1e-4, 12);
  });

  test("counts are rounded at random, which keeps their means and their total", () => {
    const text = "state S = 7, V = 0\nS -> V : 0*S + 1e-12\nat 1: S = 0.75*S, V = V + 0.25*S";
    const { runs, summary, warnings } = model(text).paths({ runs: RUNS, at: [2] });
    expectMoments(summary.states.S, { ...binomialWith(1, 0.25), mean: 5.25 }, RUNS);
    expect(runs.every(({ states }) => states.S[0] + states.V[0] === 7)).toBe(true);
    expect(warnings.map(({ code }) => code)).toEqual(["rounded-count"]);
  });
});
