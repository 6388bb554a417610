// R0 is held against what is known in other ways. Each check names the likely cause of a mismatch.
import { rounded } from "../core/errors.js";
import { listed } from "../core/suggest.js";
import { eigenvalues } from "../numerics/eigen.js";
import { lawsOf, totalAt } from "./conservation.js";
import { justInfected } from "./limit.js";
import { largestOf, MAX_DENSE_STATES, type NumericSystem, type Point } from "./numeric-system.js";
import { denseBlock } from "./slopes.js";

/** The states outside `infected` from which infection arises even where there is none. */
export function unlistedSources({ slopes, infected, names }: NumericSystem, x: Point): string[] {
  const isInfected = new Set(infected);
  // By row, how much each uninfected state adds, directly or through a shared sum.
  const rows = new Map<number, Map<number, number>>();
  const add = (row: number, state: number, slope: number): void => {
    const own = rows.get(row) ?? rows.set(row, new Map()).get(row)!;
    own.set(state, (own.get(state) ?? 0) + slope);
  };
  const throughSums: [row: number, sum: number, slope: number][] = [];
  let largest = 0;
  slopes.entries(x, (row, column, slope) => {
    if (!slope || !(isInfected.has(row) || row >= x.length)) return;
    if (row < x.length) largest = Math.max(largest, Math.abs(slope));
    if (column >= x.length) throughSums.push([row, column, slope]);
    else if (!isInfected.has(column)) add(row, column, slope);
  });
  const turn = (row: number): number => (row < x.length ? Infinity : row);
  for (const [row, sum, slope] of throughSums.sort(([a], [b]) => turn(a) - turn(b) || 0))
    for (const [state, inner] of rows.get(sum) ?? []) add(row, state, slope * inner);
  const feeding = infected.flatMap((row) => [...(rows.get(row) ?? [])]);
  const sources = feeding.filter(([, slope]) => Math.abs(slope) > 1e-14 * largest);
  return [...new Set(sources.map(([state]) => names[state]!))];
}

export const unlistedMessage = (sources: readonly string[]): string =>
  `R0 may not be a threshold, because infection also arises from ${listed(sources, 4)}, ` +
  "which the `infected` statement leaves out";

/** R0 is above 1 exactly where the infected states grow. */
export function againstEigenvalues(
  system: NumericSystem,
  x: Point,
  r0: number,
): string | undefined {
  if (system.infected.length > MAX_DENSE_STATES) return undefined;
  const spectrum = eigenvalues(denseBlock(system.slopes, x, system.infected));
  const growth = spectrum[0]!.re;
  const noise = 1e-9 * largestOf(spectrum.map(({ re, im }) => Math.hypot(re, im)));
  const disagrees = (r0 > 1 + 1e-6 && growth < -noise) || (r0 < 1 - 1e-6 && growth > noise);
  if (!disagrees) return undefined;
  const fate = growth > 0 ? "grows" : "fades";
  return (
    `R0 is ${rounded(r0)}, but infection ${fate} at the disease-free state: ` +
    "the terms that count as new infections are likely the wrong ones"
  );
}

/** Unless `dfe` says otherwise, a conserved total may lack its infected, and nothing else. */
export function againstTotals(system: NumericSystem, x: Point): string | undefined {
  const { initial, infected, stated, names } = system;
  const healthy = [...initial];
  for (const state of infected) healthy[state] = 0;
  for (const law of lawsOf(system)) {
    if ([...law.weights.keys()].some((state) => stated.has(state))) continue;
    const ends = [totalAt(law, initial), totalAt(law, healthy)];
    const here = totalAt(law, x);
    const slack = 1e-7 * largestOf([...law.weights].map(([i, weight]) => weight * initial[i]!));
    if (!(here < Math.min(...ends) - slack || here > Math.max(...ends) + slack)) continue;
    const total = listed(
      [...law.weights.keys()].map((state) => names[state]!),
      4,
    );
    return (
      `the conserved total of ${total} is ${rounded(ends[0]!)} at the start, but ` +
      `${rounded(here)} at the disease-free state, which a \`dfe\` statement should fix`
    );
  }
  return undefined;
}

/** Derivatives say nothing of a rate that leaps as soon as there is any infection. */
export function againstJumps(system: NumericSystem, x: Point): string | undefined {
  const rates = system.rhs(justInfected(system, x));
  const leaping = system.infected.filter((state) => Math.abs(rates[state]!) > 1e-25);
  if (leaping.length === 0) return undefined;
  const states = listed(
    leaping.map((state) => system.names[state]!),
    4,
  );
  const cause = `the rate of ${states} jumps at the first trace of infection`;
  return `R0 may not be a threshold, because ${cause}`;
}

/** A rate such as max(I, J) has other derivatives for each mixture of the infected states. */
export function againstMixtures(system: NumericSystem, x: Point): string | undefined {
  const { infected, slopes } = system;
  if (infected.length < 2 || infected.length > MAX_DENSE_STATES) return undefined;
  const [rising, falling] = [1.5, 1 / 1.5].map((ratio) => {
    const trace = [...justInfected(system, x)];
    infected.forEach((state, k) => (trace[state]! *= ratio ** k));
    return denseBlock(slopes, trace, infected).flat();
  });
  const noise = 1e-6 * largestOf(rising!);
  if (!rising!.some((slope, k) => Math.abs(slope - falling![k]!) > noise)) return undefined;
  return "R0 may not be a threshold, because F or V depends on the mixture of the infected states";
}
