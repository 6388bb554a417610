// R0 is that of the model at rest. Where the delayed terms that feed back are all gains, the lags
// do not change stability (Smith, Monotone Dynamical Systems). Otherwise the roots have to tell.
import { RootCounter } from "./delay-count.js";
import { distinctLags, linearised } from "./delay-matrix.js";
import { linearisedAt } from "./limit.js";
import { MAX_DENSE_STATES, type NumericSystem, type Point } from "./numeric-system.js";
import { type Slopes, sparseBlock } from "./slopes.js";

const PEELING_ROUNDS = 20;

interface Link {
  readonly row: number;
  readonly column: number;
  readonly slope: number;
}

const fromInfection =
  (system: NumericSystem, x: Point) =>
  (slopes: Slopes): Slopes =>
    linearisedAt({ ...system, slopes }, x).slopes;

/** The slopes by the past, and those between different states by the present. */
function linksOf(system: NumericSystem, x: Point, among: ReadonlySet<number>): Link[] {
  const near = fromInfection(system, x);
  const links: Link[] = [];
  const present = new Map<number, { slope: number; size: number }>();
  let firstSum = x.length;
  const read = (slopes: Slopes, isPast: boolean): void => {
    sparseBlock(
      near(slopes),
      x,
      among,
      1,
      firstSum,
    )((row, column, entry) => {
      const slope = row >= x.length ? -entry : entry;
      const isDirect = row < x.length && column < x.length;
      if (slope !== 0 && (isPast || !isDirect)) links.push({ row, column, slope });
      if (!isDirect || row === column) return;
      const own = present.get(row * x.length + column) ?? { slope: 0, size: 0 };
      present.set(row * x.length + column, {
        slope: own.slope + (isPast ? -slope : slope),
        size: own.size + Math.abs(slope),
      });
    });
    firstSum += slopes.sharedSums;
  };
  read(system.slopes, false);
  for (const lag of distinctLags(system.delays!)) read(system.delays!.slopes(lag), true);
  for (const [place, { slope, size }] of present)
    if (!(Math.abs(slope) <= 1e-12 * size))
      links.push({ row: Math.floor(place / x.length), column: place % x.length, slope });
  return links;
}

/**
 * Whether, among some states at a disease-free point, a loss may take part in a delayed feedback.
 */
export function hasDelayedLoss(system: NumericSystem, x: Point, among: readonly number[]): boolean {
  const { delays } = system;
  if (!delays || delays.lags.every((lag) => lag === 0)) return false;
  const states = new Set(among);
  let isDelayed = false;
  for (const lag of distinctLags(delays))
    sparseBlock(
      fromInfection(system, x)(delays.slopes(lag)),
      x,
      states,
      1,
    )((row, _, slope) => {
      if (row < x.length && slope !== 0) isDelayed = true;
    });
  if (!isDelayed) return false;
  const all = linksOf(system, x, states);
  const isLoss = ({ slope }: Link): boolean => !(slope >= 0);
  // A state that nothing reads, such as an integral of the past, is in no feedback.
  let links = all.filter(({ row, column }) => row !== column);
  for (let round = 0; round < PEELING_ROUNDS && links.some(isLoss); round++) {
    const read = new Set(links.map(({ column }) => column));
    const fed = new Set(links.map(({ row }) => row));
    links = links.filter(({ row, column }) => read.has(row) && fed.has(column));
  }
  return links.some(isLoss) || all.some((link) => link.row === link.column && isLoss(link));
}

/** Whether delays make small changes of some states grow. Undefined if that cannot be told. */
export function growsByDelay(
  system: NumericSystem,
  x: Point,
  among: readonly number[],
): boolean | undefined {
  if (!hasDelayedLoss(system, x, among)) return false;
  if (among.length > MAX_DENSE_STATES || system.operator) return undefined;
  const counter = new RootCounter(linearised(system, x, among, [], fromInfection(system, x)));
  const stability = counter.stability();
  return stability ? stability === "unstable" : undefined;
}
