import { dot } from "../numerics/dense.js";
import { randomSource } from "../numerics/random.js";
import type { NumericSystem, Point } from "./numeric-system.js";

/** The linear conservation laws, found as the weights under which the rates add up to 0 at many seeded points. */
export function sampledLaws(
  { rhs, active, infected, orders }: Omit<NumericSystem, "laws">,
  start: Point,
): NumericSystem["laws"] {
  const random = randomSource(1);
  const largest = Math.max(...start.map(Math.abs)) || 1;
  const samples = Array.from({ length: 2 * active.length + 4 }, () =>
    rhs(start.map(() => largest * random() ** 3)),
  );
  // A law's own state comes last in the elimination, and should not be an infected one.
  const open = [...active].sort(
    (a, b) => Number(infected.includes(b)) - Number(infected.includes(a)),
  );
  const basis: { rates: number[]; weights: number[]; at: number }[] = [];
  return open.flatMap((pivot) => {
    let rates = samples.map((sample) => sample[pivot]!);
    let weights = start.map((_, i) => Number(i === pivot));
    let size = Math.max(...rates.map(Math.abs));
    for (const earlier of basis) {
      const factor = rates[earlier.at]! / earlier.rates[earlier.at]!;
      size = Math.max(size, Math.abs(rates[earlier.at]!));
      rates = rates.map((rate, k) => rate - factor * earlier.rates[k]!);
      weights = weights.map((weight, i) => weight - factor * earlier.weights[i]!);
    }
    const at = rates.reduce(
      (best, rate, k) => (Math.abs(rate) > Math.abs(rates[best]!) ? k : best),
      0,
    );
    if (Math.abs(rates[at]!) > 1e-11 * size) basis.push({ rates, weights, at });
    const clean = weights.map((weight) =>
      Math.abs(weight) < 1e-9 ? 0 : Number(weight.toPrecision(9)),
    );
    const isLaw =
      basis.at(-1)?.weights !== weights &&
      clean.every((weight, i) => weight === 0 || orders[i] === orders[pivot]);
    return isLaw ? [{ pivot, weights: clean, total: dot(clean, start) }] : [];
  });
}
