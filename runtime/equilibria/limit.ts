import { type NumericSystem, type Point, uninfectedStates } from "./numeric-system.js";
import type { Slopes } from "./slopes.js";

/**
 * Two points just off a disease-free one. A population that has died out is far larger there than
 * its infection, and the squares of both are still numbers.
 */
const PROBES = [
  { infection: 1e-100, population: 1e-50 },
  { infection: 1e-140, population: 1e-70 },
];

interface Listed {
  readonly rows: number[];
  readonly columns: number[];
  readonly values: number[];
}

function listed({ entries }: Slopes, x: Point): Listed {
  const all: Listed = { rows: [], columns: [], values: [] };
  entries(x, (row, column, value) => {
    all.rows.push(row);
    all.columns.push(column);
    all.values.push(value);
  });
  return all;
}

const agree = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-9 * Math.abs(a);

/** A guard gives the same at both probes. A power does not, but is right at the point itself. */
function limitOf(exact: number, near: number, nearer: number): number {
  if (agree(exact, near)) return exact;
  if (agree(near, nearer)) return near;
  return Number.isNaN(exact) && Math.abs(nearer) < Math.abs(near) ? 0 : exact;
}

/** The slopes at a point, as limits from where the states that are 0 there are positive. */
export function fromInside(slopes: Slopes, x: Point, among: readonly number[]): Slopes {
  const zeros = among.filter((state) => x[state] === 0);
  if (zeros.length === 0) return slopes;
  const { rows, columns, values } = listed(slopes, x);
  const [near, nearer] = PROBES.map(({ population }) => {
    const probe = [...x];
    for (const state of zeros) probe[state] = population;
    return listed(slopes, probe).values;
  });
  const limits = values.map((exact, k) => limitOf(exact, near![k]!, nearer![k]!));
  return fixed(slopes, () => ({ rows, columns, values: limits }));
}

function fixed({ sharedSums }: Slopes, list: () => Listed): Slopes {
  let known: Listed | undefined;
  const entries: Slopes["entries"] = (_, put) => {
    const { rows, columns, values } = (known ??= list());
    values.forEach((value, k) => put(rows[k]!, columns[k]!, value));
  };
  return { sharedSums, entries };
}

function limitsOf(system: NumericSystem, slopes: Slopes, x: Point, probes: Point[]): Listed {
  const isInfected = new Set(system.infected);
  const { rows, columns, values } = listed(slopes, x);
  const isUninfected = (column: number): boolean => column < x.length && !isInfected.has(column);
  // The uninfected states move within the disease-free set, where infection is exactly 0.
  const within = columns.some(isUninfected)
    ? listed(fromInside(slopes, x, uninfectedStates(system)), x).values
    : [];
  const near = listed(slopes, probes[0]!).values;
  const isSmooth = values.every((exact, k) => agree(exact, near[k]!));
  const nearer = isSmooth ? near : listed(slopes, probes[1]!).values;
  const limits = values.map((exact, k) => {
    if (!isUninfected(columns[k]!)) return limitOf(exact, near[k]!, nearer[k]!);
    return Number.isNaN(within[k]) && Number.isFinite(near[k]) ? 0 : within[k]!;
  });
  return { rows, columns, values: limits };
}

function probesOf({ initial, infected }: NumericSystem, x: Point, fills: boolean): Point[] {
  return PROBES.map(({ infection, population }) => {
    const trace = (state: number): number =>
      population * (Number.isNaN(initial[state]) ? 1 : initial[state]!);
    const probe = x.map((value, state) => (value === 0 && fills ? trace(state) : value));
    for (const state of infected) probe[state] = infection;
    return probe;
  });
}

/**
 * Takes the derivatives at a disease-free point as limits from positive infection, which is what
 * counts where a rate has a guard such as max(0, I), or is 0/0.
 */
export function linearisedAt(system: NumericSystem, x: Point): NumericSystem {
  const probes = probesOf(system, x, true);
  const limited = (slopes: Slopes): Slopes =>
    fixed(slopes, () => limitsOf(system, slopes, x, probes));
  return {
    ...system,
    slopes: limited(system.slopes),
    newInfections: limited(system.newInfections),
    transitions: limited(system.transitions),
  };
}

/** A point just off a disease-free one, with a trace of infection. */
export const justInfected = (system: NumericSystem, x: Point): Point =>
  probesOf(system, x, true)[0]!;

/** Whether the growth of infection at a disease-free point depends on how a population vanishes. */
export function hasEmptyPopulation(system: NumericSystem, x: Point): boolean {
  const filled = probesOf(system, x, true);
  const unfilled = probesOf(system, x, false);
  if (filled[0]!.every((value, state) => value === unfilled[0]![state])) return false;
  const isInfected = new Set(system.infected);
  const { rows, values } = limitsOf(system, system.slopes, x, filled);
  const without = limitsOf(system, system.slopes, x, unfilled).values;
  const counts = (row: number): boolean => row >= x.length || isInfected.has(row);
  return without.some((value, k) => counts(rows[k]!) && !agree(value, values[k]!));
}
