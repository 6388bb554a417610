import type { Warning } from "../core/errors.js";
import { diseaseFreePoint, hasRival } from "./disease-free.js";
import { growthWithoutDisease } from "./growth.js";
import { hasEmptyPopulation, linearisedAt } from "./limit.js";
import { type Generation, generationAt } from "./next-generation.js";
import {
  isNonNegative,
  MAX_DENSE_STATES,
  type NumericSystem,
  type Point,
} from "./numeric-system.js";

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
}

/** R0 alone, or NaN. */
export function reproductionNumber(system: NumericSystem): number {
  const point = diseaseFreePoint(system);
  return point ? generationAt(linearisedAt(system, point), point).r0 : NaN;
}

function conditionsAt(system: NumericSystem, x: Point, generation: Generation): CheckedR0["holds"] {
  const growth = growthWithoutDisease(system, x);
  return {
    nonNegative: isNonNegative(x),
    // The point is an equilibrium without infection.
    noImports: true,
    nonNegativeF: generation.hasNonNegativeF,
    coupling: generation.hasNonPositiveCoupling,
    inverse: generation.hasNonNegativeInverse,
    stable: growth && growth !== "grows",
  };
}

const EMPTY_POPULATION =
  "R0 is only a limit, because a population is empty at the disease-free state, " +
  "where the rates have no derivative";
const RIVAL = "R0 is taken at one of several stable disease-free states, and no `dfe` says which";
const UNCHECKED =
  `it is not checked that ${CONDITIONS.stable}: that needs derivatives, and past ` +
  `${MAX_DENSE_STATES} uninfected states that none holds another back`;

export function checkedR0(whole: NumericSystem, diseaseFree: Point): CheckedR0 {
  const system = linearisedAt(whole, diseaseFree);
  const generation = generationAt(system, diseaseFree);
  const holds = conditionsAt(system, diseaseFree, generation);
  const messages: string[] = [];
  if (!Number.isFinite(generation.r0)) messages.push("R0 has no finite value at these parameters");
  else if (hasEmptyPopulation(whole, diseaseFree)) messages.push(EMPTY_POPULATION);
  for (const [condition, statement] of Object.entries(CONDITIONS)) {
    if (holds[condition as Condition] === false)
      messages.push(`R0 may not be a threshold, since it is not true that ${statement}`);
  }
  if (!whole.exact.diseaseFree && holds.stable && hasRival(whole, diseaseFree))
    messages.push(RIVAL);
  const warnings = messages.map((message): Warning => ({ code: "no-r0", message }));
  if (holds.stable === undefined) warnings.push({ code: "skipped-check", message: UNCHECKED });
  return { value: generation.r0, holds, warnings };
}
