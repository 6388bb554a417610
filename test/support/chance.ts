import { expect } from "vitest";

/**
 * The distribution at `end` by the master equation, with RK4 on the states that can be reached.
 * An event is [changes, rate(state, t)]. `allows` cuts an infinite space short.
 */
export function masterEquation(start, events, end, { steps = 400, allows = () => true } = {}) {
  const states = [start];
  const numbers = new Map([[start.join(), 0]]);
  const edges = [];
  for (let from = 0; from < states.length; from++) {
    for (const [changes, rate] of events) {
      const next = states[from].map((count, i) => count + changes[i]);
      if (next.some((count) => count < 0) || !allows(next)) continue;
      if (!numbers.has(next.join())) numbers.set(next.join(), states.push(next) - 1);
      edges.push({ from, to: numbers.get(next.join()), rate });
    }
  }
  const slope = (t, chances) => {
    const change = new Float64Array(states.length);
    for (const { from, to, rate } of edges) {
      const flux = chances[from] * rate(states[from], t);
      change[from] -= flux;
      change[to] += flux;
    }
    return change;
  };
  const h = end / steps;
  let chances = Float64Array.from(states, (_, at) => Number(at === 0));
  const ahead = (by, k) => chances.map((chance, at) => chance + by * k[at]);
  for (let n = 0; n < steps; n++) {
    const a = slope(n * h, chances);
    const b = slope((n + 0.5) * h, ahead(h / 2, a));
    const c = slope((n + 0.5) * h, ahead(h / 2, b));
    const d = slope((n + 1) * h, ahead(h, c));
    chances = chances.map((chance, i) => chance + (h / 6) * (a[i] + 2 * b[i] + 2 * c[i] + d[i]));
  }
  const meanOf = (value) => states.reduce((sum, state, at) => sum + chances[at] * value(state), 0);
  return start.map((_, i) => {
    const mean = meanOf((state) => state[i]);
    return { mean, sd: Math.sqrt(meanOf((state) => (state[i] - mean) ** 2)) };
  });
}

export const poissonWith = (mean) => ({ mean, sd: Math.sqrt(mean) });
export const binomialWith = (n, p) => ({ mean: n * p, sd: Math.sqrt(n * p * (1 - p)) });

/** Holds the last row of a summary to four standard errors of its mean, and about that of its sd. */
export function expectMoments(spread, { mean, sd }, runs) {
  const error = sd / Math.sqrt(runs);
  expect(Math.abs(spread.mean.at(-1) - mean), `mean ${mean}`).toBeLessThanOrEqual(4 * error);
  expect(Math.abs(spread.sd.at(-1) - sd), `sd ${sd}`).toBeLessThanOrEqual(4 * error);
}
