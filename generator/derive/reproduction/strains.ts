// The parts of R0 at any size: formulas where it has one from K, and else each strain's number.
import { linearisedAt } from "../../../runtime/equilibria/limit.js";
import { generationAt } from "../../../runtime/equilibria/next-generation.js";
import {
  type NumericSystem,
  type Point,
  uninfectedStates,
} from "../../../runtime/equilibria/numeric-system.js";
import { denseBlock } from "../../../runtime/equilibria/slopes.js";
import { diagonalBlocks } from "../../../runtime/numerics/eigen.js";
import { Names } from "../../algebra/abbreviate.js";
import { symbol } from "../../algebra/expression.js";
import { call } from "../../algebra/functions.js";
import type { Analysed } from "../analysed.js";
import { areSeparate, type Part, partsOfFormula, type Split } from "./parts.js";

/** Past this many states, the strains are not looked for, since that takes dense matrices. */
const MAX_STATES = 600;
const TOLERANCE = 1e-9;

/** The sets of infected states that renew themselves and cannot reinfect each other. */
function blocksAt({ infected, newInfections, transitions }: NumericSystem, x: Point): number[][] {
  const F = denseBlock(newInfections, x, infected);
  const minusV = denseBlock(transitions, x, infected);
  return diagonalBlocks(infected.length, (i, j) => F[i]![j] !== 0 || minusV[i]![j] !== 0)
    .filter((block) => block.some((i) => block.some((j) => F[i]![j] !== 0)))
    .sort((a, b) => a[0]! - b[0]!)
    .map((block) => block.map((at) => infected[at]!));
}

/** Whether no uninfected state is drawn on by two of the blocks. */
function areHosts(system: NumericSystem, x: Point, blocks: readonly number[][]): boolean {
  const jacobian = denseBlock(system.slopes, x, [...x.keys()]);
  const uninfected = uninfectedStates(system);
  return areSeparate(
    blocks.map((block) => uninfected.filter((i) => block.some((j) => jacobian[i]![j]! < 0))),
  );
}

function partsOfNumber(analysis: Analysed, x: Point, r0: number): Split | undefined {
  const system = linearisedAt(analysis.numbers().systemAt(), x);
  const blocks = blocksAt(system, x);
  if (blocks.length < 2) return undefined;
  const values = blocks.map((infected) => generationAt({ ...system, infected }, x).r0);
  if (!(Math.abs(Math.max(...values) - r0) <= TOLERANCE * r0)) return undefined;
  const kind = areHosts(system, x, blocks) ? "host" : "strain";
  const names = new Names(analysis.model.scope.declarations.keys());
  const parts = blocks.map((block, at): Part => ({
    symbol: symbol(names.claim(`R0_${at + 1}`)),
    kind,
    states: block.map((state) => system.names[state]!),
    into: undefined,
    formula: undefined,
    value: values[at]!,
    split: undefined,
  }));
  return { rule: "max", combination: call("max", ...parts.map((part) => part.symbol)), parts };
}

/** Undefined where R0 is of one piece, and under seasons, where it is no function of K. */
export function partsOf(analysis: Analysed): Split | undefined {
  const { symbolic } = analysis;
  const reproduction = analysis.reproduction();
  if (!reproduction || analysis.isPeriodic()) return undefined;
  const { steps, point, value } = reproduction;
  if (symbolic && steps?.formula)
    return partsOfFormula(symbolic.context, steps, symbolic.thresholds());
  const hasNumbers = point && point.length <= MAX_STATES && Number.isFinite(value);
  return hasNumbers ? partsOfNumber(analysis, point, value) : undefined;
}
