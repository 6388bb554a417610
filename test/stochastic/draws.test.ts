import { expect, test } from "vitest";
import { poisson } from "../../runtime/stochastic/poisson.js";
import { Quantiles } from "../../runtime/stochastic/quantiles.js";
import { Random } from "../../runtime/stochastic/random.js";

function stream(seed = 1, run = 0) {
  const random = new Random();
  random.begin(seed, run);
  return random;
}

/** Pearson's statistic is within four standard deviations of its mean. */
function expectShares(draws, binOf, chances) {
  const counts = chances.map(() => 0);
  for (let k = 0; k < draws; k++) counts[binOf(k)]++;
  const terms = chances.map((chance, at) => (counts[at] - draws * chance) ** 2 / (draws * chance));
  const excess = terms.reduce((a, b) => a + b) - (chances.length - 1);
  expect(Math.abs(excess)).toBeLessThan(4 * Math.sqrt(2 * chances.length));
}

test("the generator is xoshiro128**", () => {
  const random = new Random();
  random.state.set([1, 2, 3, 4]);
  const s = Uint32Array.of(1, 2, 3, 4);
  const rotl = (x, k) => (x << k) | (x >>> (32 - k));
  const next = () => {
    const result = Math.imul(rotl(Math.imul(s[1], 5), 7), 9) >>> 0;
    const t = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= t;
    s[3] = rotl(s[3], 11);
    return result;
  };
  for (let k = 0; k < 100; k++)
    expect(random.uniform() * 2 ** 53).toBe((next() >>> 5) * 2 ** 26 + (next() >>> 6));
});

test("neighbouring runs and seeds start independently", () => {
  const random = new Random();
  const digit = (seed, run) => (random.begin(seed, run), Math.floor(10 * random.uniform()));
  const even = Array(100).fill(0.01);
  expectShares(5e4, (k) => 10 * digit(1, 2 * k) + digit(1, 2 * k + 1), even);
  expectShares(5e4, (k) => 10 * digit(k, 7e5) + digit(7e5, k), even);
});

test("waits are exponential, far into the tail", () => {
  const random = stream();
  const chances = Array.from({ length: 101 }, (_, k) => Math.exp(-k / 10) * (1 - Math.exp(-0.1)));
  chances[100] = Math.exp(-10);
  expectShares(2e6, () => Math.min(100, Math.floor(10 * random.exponential())), chances);
});

test.each([0.5, 9.9, 10, 37.5, 400])("Poisson counts with the mean %s", (mean) => {
  const random = stream();
  const low = Math.max(0, Math.round(mean - 3 * Math.sqrt(mean)));
  const high = Math.round(mean + 3 * Math.sqrt(mean));
  const binOf = (count) => Math.min(Math.max(count, low), high) - low;
  const chances = Array(high - low + 1).fill(0);
  for (let k = 0, chance = Math.exp(-mean); k < 3 * high + 20; chance *= mean / ++k)
    chances[binOf(k)] += chance;
  expectShares(2e5, () => binOf(poisson(random, mean)), chances);
});

test("a Poisson count with a huge mean has the right spread", () => {
  const random = stream();
  const squares = Array.from({ length: 4e4 }, () => (poisson(random, 1e15) - 1e15) ** 2 / 1e15);
  expect(Math.abs(squares.reduce((a, b) => a + b) / 4e4 - 1)).toBeLessThan(0.03);
});

test("quantiles are exact while all values fit", () => {
  const quantiles = new Quantiles(1, 5);
  for (const value of [40, 10, 30, 100, 20]) quantiles.add(Float64Array.of(value));
  expect(quantiles.of(0, [0, 0.125, 0.25, 0.5, 0.875, 1])).toEqual([10, 15, 20, 30, 70, 100]);
});

test("in little memory, their ranks are off by less than 1%", () => {
  const rows = 100_003;
  const quantiles = new Quantiles(3, rows, 0);
  const random = stream();
  for (let k = 0; k < rows; k++)
    quantiles.add(Float64Array.of(random.uniform(), k / rows, ((k * 7919) % rows) / rows));
  expect(quantiles.size).toBeLessThan(5000);
  const shares = [0, 0.025, 0.5, 0.975, 1];
  for (const cell of [0, 1, 2])
    for (const [at, value] of quantiles.of(cell, shares).entries())
      expect(Math.abs(value - shares[at])).toBeLessThan(0.01);
});
