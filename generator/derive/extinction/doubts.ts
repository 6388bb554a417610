// Where a real outbreak is not the branching process at the disease-free state.
import type { NumericSystem, Point } from "../../../runtime/equilibria/numeric-system.js";
import { type Model, stemOfElement } from "../../model/model.js";
import type { Chances } from "./chances.js";
import { infectedChanges, infectionReactions, susceptiblesOf } from "./events.js";
import type { Process } from "./process.js";

/** A share of a rate, or a difference of chances, that is worth a word. */
export const NOTICEABLE = 0.02;
const FAR_FROM_LINEAR = 0.1;
const SMALL_POPULATION = 100;
/** An outbreak is safe at about 1/p cases, and stalls at about N p, with p its chance to last. */
const MIN_SEPARATION = 10;

/** With one case of each type, how fast the process adds to each type and takes from it. */
function turnoverOf(process: Process): { gains: Float64Array; losses: Float64Array } {
  const { types, sharedSums, births, branchings } = process;
  const gains = new Float64Array(types + sharedSums);
  const losses = new Float64Array(types);
  for (const { from, to, rate } of births.toReversed())
    gains[to]! += rate * (from < types ? 1 : gains[from]!);
  for (const { parent, rate, offspring } of branchings) {
    if (!offspring.has(parent)) losses[parent]! += rate;
    for (const [type, count] of offspring) gains[type]! += rate * (count - Number(type === parent));
  }
  return { gains, losses };
}

/**
 * With so many cases of each type, by what share of its turnover each rate passes its linear part.
 */
function excessesOf(system: NumericSystem, x: Point, process: Process, cases: number): number[] {
  const few = [...x];
  for (const state of system.infected) few[state] = cases;
  const rates = system.rhs(few);
  const { gains, losses } = turnoverOf(process);
  return system.infected.map((state, type) => {
    const linear = gains[type]! - losses[type]!;
    return (rates[state]! / cases - linear) / (gains[type]! + losses[type]!);
  });
}

/** Holds the true rates with one case of each type against their linear parts. */
export function linearityOf(
  system: NumericSystem,
  x: Point,
  process: Process,
): "linear" | "bent" | "none" {
  const { gains } = turnoverOf(process);
  const excesses = excessesOf(system, x, process, 1);
  if (excesses.some((excess, type) => excess > NOTICEABLE && gains[type] === 0)) return "none";
  return excesses.some((excess) => Math.abs(excess) > NOTICEABLE) ? "bent" : "linear";
}

const bestChanceOf = ({ lasts }: Chances): number =>
  lasts.reduce((most, chance) => Math.max(most, chance), 0);

/** Whether the rates are far from linear before an outbreak is safe. */
export function bendsEarly(
  system: NumericSystem,
  x: Point,
  process: Process,
  chances: Chances,
): boolean {
  const best = bestChanceOf(chances);
  if (best === 0) return false;
  const safe = Math.log(NOTICEABLE) / Math.log1p(-best);
  const cases = Math.ceil(Math.max(safe, 1) / process.types);
  return excessesOf(system, x, process, cases).some((excess) => Math.abs(excess) > FAR_FROM_LINEAR);
}

/** The least number of susceptibles that some kind of case is drawn from, strata taken together. */
export function smallestPool(model: Model, { names }: NumericSystem, x: Point): number {
  const totals = new Map<string, number>();
  names
    .map(stemOfElement)
    .forEach((stem, at) => totals.set(stem, (totals.get(stem) ?? 0) + x[at]!));
  const pools = new Map<string, string[]>();
  for (const reaction of infectionReactions(model))
    for (const { target } of infectedChanges(model, reaction))
      pools.set(target.name, [
        ...(pools.get(target.name) ?? []),
        ...susceptiblesOf(model, reaction),
      ]);
  const sizes = [...pools.values()].map((stems) =>
    [...new Set(stems)].reduce((sum, stem) => sum + totals.get(stem)!, 0),
  );
  return Math.min(...sizes.filter((size) => size > 0));
}

export function isTooSmall(pool: number, chances: Chances): boolean {
  const best = bestChanceOf(chances);
  return best > 0 && (pool < SMALL_POPULATION || pool * best ** 2 < MIN_SEPARATION);
}

/** The start without its infections, unless that is all but the disease-free state. */
export function distantStart(system: NumericSystem, x: Point): Point | undefined {
  const start = [...system.initial];
  for (const state of system.infected) start[state] = 0;
  const differs = (state: number): boolean =>
    Math.abs(start[state]! - x[state]!) > NOTICEABLE * x[state]!;
  return system.active.some(differs) ? start : undefined;
}
