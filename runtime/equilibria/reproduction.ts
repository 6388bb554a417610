import type { Warning } from "../core/errors.js";
import { growsByDelay } from "./delay-threshold.js";
import { diseaseFreePoint, hasRival } from "./disease-free.js";
import { growthWithoutDisease } from "./growth.js";
import { hasEmptyPopulation, linearisedAt } from "./limit.js";
import { fadesWithoutDisease } from "./neutrality.js";
import { type Generation, generationAt } from "./next-generation.js";
import {
  isNonNegative,
  MAX_DENSE_STATES,
  type NumericSystem,
  type Point,
  uninfectedStates,
} from "./numeric-system.js";
import { periodicGeneration, periodicGrowth } from "./periodic-r0.js";
import { cycleOf, timesIn } from "./seasons.js";
import {
  againstEigenvalues,
  againstJumps,
  againstMixtures,
  againstTotals,
  unlistedMessage,
  unlistedSources,
} from "./self-checks.js";

/** The conditions of van den Driessche and Watmough (2002), under which R0 is a threshold. */
export const CONDITIONS = {
  nonNegative: "the disease-free state is non-negative",
  noImports: "no infection arises without infection",
  nonNegativeF: "F has no negative entry",
  coupling: "V has no positive entry off its diagonal",
  inverse: "the inverse of V has no negative entry",
  stable: "the disease-free state is stable without disease",
} as const;

export type Condition = keyof typeof CONDITIONS;

export const NO_DISEASE_FREE = "there is no R0, because there is no disease-free equilibrium";

/** R0 at a system's values, with what is wrong with it. */
export interface CheckedR0 {
  /** NaN where there is none. */
  readonly value: number;
  /** Whether each condition holds, where that is known. */
  readonly holds: Readonly<Record<Condition, boolean | undefined>>;
  readonly warnings: readonly Warning[];
  /** Whether the uninfected states return to the point, and are not only neutrally stable there. */
  readonly fades: () => boolean;
}

function generationOf(system: NumericSystem, x: Point): Generation {
  const cycle = cycleOf(system);
  return typeof cycle === "object"
    ? periodicGeneration(system, cycle, x)
    : generationAt(linearisedAt(system, x), x);
}

/** R0 alone, or NaN. It is taken at the disease-free point, which may be known already. */
export function reproductionNumber(
  system: NumericSystem,
  point: Point | undefined = diseaseFreePoint(system),
): number {
  return point ? generationOf(system, point).r0 : NaN;
}

const NOT_FINITE = "R0 has no finite value at these parameters";
const EMPTY_POPULATION =
  "R0 is only a limit, because a population is empty at the disease-free state, " +
  "where the rates have no derivative";
const RIVAL = "R0 is taken at one of several stable disease-free states, and no `dfe` says which";
const UNCHECKED =
  `it is not checked that ${CONDITIONS.stable}: that needs derivatives, and past ` +
  `${MAX_DENSE_STATES} uninfected states that none holds another back`;

const GROWS_BY_DELAY =
  "R0 is below 1, but infection grows at the " +
  "disease-free state, in waves that a delayed loss makes";
const UNCHECKED_DELAYS =
  "it is not checked that the disease-free state is stable when R0 is below 1, " +
  "which a delayed loss may prevent";

/** What makes R0 doubtful though its conditions hold. */
function doubtsOn(
  system: NumericSystem,
  linear: NumericSystem,
  x: Point,
  r0: number,
): (string | false | undefined)[] {
  return [
    !system.exact.diseaseFree && hasRival(system, x) && RIVAL,
    againstEigenvalues(linear, x, r0),
    againstTotals(system, x),
  ];
}

export function checkedR0(system: NumericSystem, x: Point): CheckedR0 {
  const cycle = cycleOf(system);
  const isPeriodic = typeof cycle === "object";
  const generation = generationOf(system, x);
  const { r0 } = generation;
  const linear = linearisedAt(system, x);
  const growth = isPeriodic ? periodicGrowth(system, cycle, x) : growthWithoutDisease(linear, x);
  const moments = [linear, ...(isPeriodic ? timesIn(cycle).map(cycle.at) : [])];
  const unlisted = [...new Set(moments.flatMap((moment) => unlistedSources(moment, x)))];
  const swings = growsByDelay(system, x, uninfectedStates(system));
  const invades = r0 < 1 && growsByDelay(system, x, system.infected);
  const holds: CheckedR0["holds"] = {
    nonNegative: isNonNegative(x),
    noImports: unlisted.length === 0,
    nonNegativeF: generation.hasNonNegativeF,
    coupling: generation.hasNonPositiveCoupling,
    inverse: generation.hasNonNegativeInverse,
    stable: growth && growth !== "grows" && (swings === undefined ? undefined : !swings),
  };
  const failure = (condition: Condition): string =>
    condition === "noImports"
      ? unlistedMessage(unlisted)
      : `R0 may not be a threshold, since it is not true that ${CONDITIONS[condition]}`;
  const failed = (Object.keys(holds) as Condition[]).filter((one) => holds[one] === false);
  const messages = [
    Number.isFinite(r0) ? hasEmptyPopulation(system, x) && EMPTY_POPULATION : NOT_FINITE,
    typeof cycle === "string" && `R0 is taken with time held at the start, because ${cycle}`,
    Number.isFinite(r0) && againstJumps(system, x),
    Number.isFinite(r0) && againstMixtures(system, x),
    ...failed.map(failure),
    invades && failed.length === 0 && GROWS_BY_DELAY,
    ...(failed.length === 0 && growth && !isPeriodic ? doubtsOn(system, linear, x, r0) : []),
  ];
  const warnings = messages.flatMap((message): Warning[] =>
    message ? [{ code: "no-r0", message }] : [],
  );
  if (!growth) warnings.push({ code: "skipped-check", message: UNCHECKED });
  if (swings === undefined || invades === undefined)
    warnings.push({ code: "skipped-check", message: UNCHECKED_DELAYS });
  const fades = (): boolean => (isPeriodic ? growth === "fades" : fadesWithoutDisease(system, x));
  return { value: r0, holds, warnings, fades };
}
