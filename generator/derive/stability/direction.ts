// Whether the bifurcation at R0 = 1 has one direction for all values of the parameters.
import { checkedR0 } from "../../../runtime/equilibria/reproduction.js";
import { diseaseFreePoint } from "../../../runtime/equilibria/disease-free.js";
import { bisect } from "../../../runtime/numerics/roots.js";
import type { Analysis } from "../analysis.js";
import { provedDirection } from "../bifurcation/proved-direction.js";
import { Climber } from "../global/refute/climb.js";
import { Family, isSearchable } from "../global/refute/family.js";
import { backwardSlope } from "../global/refute/slopes.js";
import { type Changes, rounded, settingsOf, withChange } from "../global/refute/space.js";
import { Tuner } from "../global/refute/tuning.js";
import { numbersOfFormulas } from "../numbers-of-formulas.js";
import type { SymbolicAnalysis } from "../symbolic-analysis.js";
import { type Direction, directionAt, exactCurvature } from "./centre-manifold.js";

/** The operations of the search for one direction. */
const WORK = 6_000_000;
/** With so many digits, R0 is 1 for all practical purposes. */
const DIGITS = 12;

export interface DirectionTheorem {
  /** The direction, if it is proved for all values. */
  readonly always: Direction | undefined;
  /** Settings for `--set` at which R0 = 1, and the bifurcation has that direction. */
  readonly witnesses: Partial<Record<Direction, string[]>>;
}

/** The direction by the numerical core, where R0 is a sound threshold that the parameter moves. */
function confirmedAt(
  symbolic: SymbolicAnalysis,
  parameter: string,
  changes: Changes,
): Direction | undefined {
  const numbers = numbersOfFormulas(symbolic, () => symbolic);
  const other = { values: changes, defaultsFollow: true };
  const values = numbers.valuesAt(other);
  const system = numbers.systemAt(other);
  const point = diseaseFreePoint(system);
  if (!point || checkedR0(system, point).warnings.length > 0) return undefined;
  const moved = withChange(changes, parameter, 0.999 * values(parameter)!);
  const moves = Math.abs(numbers.r0At({ ...other, values: moved }) - numbers.r0At(other)) > 1e-12;
  return moves ? directionAt(system, exactCurvature(symbolic.context, values)) : undefined;
}

function searchedWitness(
  symbolic: SymbolicAnalysis,
  parameter: string,
  direction: Direction,
): string[] | undefined {
  const family = new Family(symbolic);
  const tuner = new Tuner(family);
  const backward = backwardSlope(family, tuner, () => true);
  const sign = direction === "backward" ? 1 : -1;
  const slope = {
    ...backward,
    heightAt: (changes: Changes): number => sign * backward.heightAt(changes),
  };
  const climber = new Climber(family.space, slope, () => family.work < WORK);
  for (const summit of climber.summits(family.space.missing)) {
    const member = family.member(summit);
    const tuned = member && tuner.exactly(member, 1);
    if (!tuned) continue;
    const scaled = (factor: number): Changes =>
      tuned.knob.reduce(
        (changes, name) => withChange(changes, name, rounded(factor * tuned.values(name)!, DIGITS)),
        tuned.changes,
      );
    const excess = (factor: number): number => (family.member(scaled(factor))?.r0 ?? NaN) - 1;
    const low = 0.9999;
    const high = 1.0001;
    if (!(excess(low) * excess(high) < 0)) continue;
    const changes = scaled(bisect(excess, low, high));
    if (confirmedAt(symbolic, parameter, changes) === direction)
      return settingsOf(family.space.tidied(changes));
  }
  return undefined;
}

/**
 * At special values a proof must hold both there, and for the general formulas if they have an R0.
 */
function provedFor(
  readings: readonly SymbolicAnalysis[],
  parameter: string,
): Direction | undefined {
  const [first, ...others] = readings.map((symbolic) => provedDirection(symbolic, parameter));
  return others.every((direction) => direction === first) ? first : undefined;
}

/** Finding neither a proof nor a witness of the other direction leaves the question open. */
export function directionTheorem(analysis: Analysis, parameter: string): DirectionTheorem {
  const own = analysis.bifurcation(parameter);
  const witnesses: DirectionTheorem["witnesses"] = {};
  if (own.direction) witnesses[own.direction] = [`${parameter}=${rounded(own.at, DIGITS)}`];
  const readings = [...new Set([analysis.symbolic, analysis.general()])].filter(
    (symbolic): symbolic is SymbolicAnalysis => !!symbolic?.nextGeneration(),
  );
  const proved = provedFor(readings, parameter);
  // The numbers have the last word.
  const always = own.direction && own.direction !== proved ? undefined : proved;
  const { symbolic } = analysis;
  if (!symbolic || !isSearchable(symbolic)) return { always, witnesses };
  for (const direction of always ? [always] : (["forward", "backward"] as const)) {
    const found = witnesses[direction] ?? searchedWitness(symbolic, parameter, direction);
    if (found) witnesses[direction] = found;
  }
  return { always, witnesses };
}
