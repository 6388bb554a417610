// R0 in a periodic environment (Bacaër and Guernaoui 2006; Wang and Zhao 2008) is the λ at which
// the linearised infection w′ = (F(t)/λ − V(t)) w neither grows nor fades over one period.
import { inverted, multiplied, type Rows } from "../numerics/dense.js";
import { spectralRadius } from "../numerics/eigen.js";
import { exponentialTimes, identity, type Scaled } from "../numerics/matrix-exponential.js";
import type { Growth } from "./growth.js";
import { linearisedAt } from "./limit.js";
import { areNonNegative, type Generation, offDiagonal } from "./next-generation.js";
import { type NumericSystem, type Point, uninfectedStates } from "./numeric-system.js";
import { DiseaseFreeFlow, isSteady } from "./orbit.js";
import { type Cycle, meshOf } from "./seasons.js";
import { denseBlock } from "./slopes.js";

const MAX_REFINEMENTS = 8;
const MAX_SECANT_STEPS = 60;
const TOLERANCE = 1e-7;

/** Gauss's two points, and the weights of the commutator-free Magnus method of order 4. */
const NODES = [0.5 - Math.sqrt(3) / 6, 0.5 + Math.sqrt(3) / 6];
const NEAR = 0.25 + Math.sqrt(3) / 6;
const FAR = 0.25 - Math.sqrt(3) / 6;

interface Matrices {
  readonly F: Rows;
  readonly minusV: Rows;
}

type Linearise = (system: NumericSystem, x: Point) => Matrices;

interface Panel {
  readonly width: number;
  readonly nodes: readonly Matrices[];
}

function ofInfection(system: NumericSystem, x: Point): Matrices {
  const { newInfections, transitions, infected } = linearisedAt(system, x);
  return {
    F: denseBlock(newInfections, x, infected),
    minusV: denseBlock(transitions, x, infected),
  };
}

/** The uninfected states, which have no F. */
function ofHealth(system: NumericSystem, x: Point): Matrices {
  const minusV = denseBlock(linearisedAt(system, x).slopes, x, uninfectedStates(system));
  return { F: minusV.map((row) => row.map(() => 0)), minusV };
}

/** Makes a function that cuts the cycle into panels, ever finer as `parts` grows. */
function panelling(
  system: NumericSystem,
  cycle: Cycle,
  x: Point,
  linearise: Linearise,
): (parts: number) => Panel[] {
  const flow = isSteady(cycle, x) ? undefined : new DiseaseFreeFlow(system, cycle);
  const mesh = meshOf(cycle, (t) => {
    const own = cycle.at(t);
    const { F, minusV } = linearise(own, x);
    return [...F.flat(), ...minusV.flat(), ...(flow ? own.rhs(x) : [])];
  });
  return (parts) => {
    const panels: Panel[] = [];
    let point = x;
    let now = cycle.start;
    const reach = (time: number): Point => {
      point = flow?.advance(point, now, time, 0.25 / parts) ?? point;
      now = time;
      return point;
    };
    for (let k = 1; k < mesh.length; k++) {
      const width = (mesh[k]! - mesh[k - 1]!) / parts;
      for (let part = 0; part < parts; part++) {
        const from = mesh[k - 1]! + part * width;
        const times = NODES.map((node) => from + node * width);
        panels.push({ width, nodes: times.map((t) => linearise(cycle.at(t), reach(t))) });
        reach(from + width);
      }
    }
    return panels;
  };
}

/** The logarithm of the factor by which infection grows in one period, with F times `share`. */
function growthOver(panels: readonly Panel[], share: number): number {
  const size = panels[0]!.nodes[0]!.F.length;
  const exponent = new Float64Array(size * size);
  let monodromy: Scaled = { entries: identity(size), logScale: 0 };
  const apply = (near: Matrices, far: Matrices, width: number): void => {
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        const ofNear = share * near.F[i]![j]! + near.minusV[i]![j]!;
        const ofFar = share * far.F[i]![j]! + far.minusV[i]![j]!;
        exponent[i * size + j] = width * (NEAR * ofNear + FAR * ofFar);
      }
    }
    monodromy = exponentialTimes(exponent, monodromy, size);
  };
  for (const { width, nodes } of panels) {
    apply(nodes[0]!, nodes[1]!, width);
    apply(nodes[1]!, nodes[0]!, width);
  }
  const { entries, logScale } = monodromy;
  const rows = Array.from({ length: size }, (_, i) => [
    ...entries.subarray(i * size, (i + 1) * size),
  ]);
  return logScale + Math.log(spectralRadius(rows));
}

function averagedR0(panels: readonly Panel[]): number {
  const total = (name: keyof Matrices, sign: number): number[][] =>
    panels[0]!.nodes[0]!.F.map((row, i) =>
      row.map((_, j) =>
        panels.reduce(
          (sum, { width, nodes }) =>
            sum + sign * width * (nodes[0]![name][i]![j]! + nodes[1]![name][i]![j]!),
          0,
        ),
      ),
    );
  return spectralRadius(multiplied(total("F", 1), inverted(total("minusV", -1))));
}

/** The growth rises with the share of F, so the secant method is kept within a bracket. */
function thresholdOf(panels: readonly Panel[], guess: number): number {
  let low = 0;
  let high = Infinity;
  let before = { share: 1.001 / guess, growth: growthOver(panels, 1.001 / guess) };
  let share = 1 / guess;
  for (let step = 0; step < MAX_SECANT_STEPS; step++) {
    const growth = growthOver(panels, share);
    if (growth === 0) return 1 / share;
    if (growth > 0) high = share;
    else low = share;
    const secant = share - (growth * (share - before.share)) / (growth - before.growth);
    if (Math.abs(secant - share) <= 1e-11 * share) return 1 / secant;
    before = { share, growth };
    const fallback = high < Infinity ? (low + high) / 2 : 4 * share;
    share = secant > low && secant < high ? secant : fallback;
  }
  return NaN;
}

function allHold(verdicts: readonly (boolean | undefined)[]): boolean | undefined {
  if (verdicts.includes(false)) return false;
  return verdicts.includes(undefined) ? undefined : true;
}

/** `x` is the point of the disease-free orbit at the start. */
export function periodicGeneration(system: NumericSystem, cycle: Cycle, x: Point): Generation {
  const panelsOf = panelling(system, cycle, x, ofInfection);
  const coarse = panelsOf(1);
  const nodes = coarse.flatMap((panel) => panel.nodes);
  const signs = {
    hasNonNegativeF: areNonNegative(nodes.flatMap(({ F }) => F.flat())),
    hasNonPositiveCoupling: allHold(nodes.map(({ minusV }) => areNonNegative(offDiagonal(minusV)))),
    hasNonNegativeInverse: growthOver(coarse, 0) < 0,
  };
  const average = averagedR0(coarse);
  if (!(average > 0 && average < Infinity)) return { r0: average, ...signs };
  let r0 = thresholdOf(coarse, average);
  for (let level = 1; level <= MAX_REFINEMENTS; level++) {
    const finer = thresholdOf(panelsOf(2 ** level), r0 || average);
    // Halving the panels leaves a sixteenth of the error.
    const error = (r0 - finer) / 15;
    if (Math.abs(error) <= TOLERANCE * finer) return { r0: finer - error, ...signs };
    r0 = finer;
  }
  return { r0: NaN, ...signs };
}

/** What small changes of the uninfected states do over one period, by Floquet's multipliers. */
export function periodicGrowth(system: NumericSystem, cycle: Cycle, x: Point): Growth | undefined {
  if (uninfectedStates(system).length === 0) return "fades";
  const growth = growthOver(panelling(system, cycle, x, ofHealth)(2), 0);
  if (Number.isNaN(growth)) return undefined;
  if (Math.abs(growth) <= TOLERANCE) return "neutral";
  return growth > 0 ? "grows" : "fades";
}
