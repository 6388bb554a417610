// A total that the model at rest conserves may have a part in transit. In S' = … + γ I(t − τ),
// I' = … − γ I, what is conserved is S + I + γ ∫ I over the last τ.
import { lawsOf, samplesAround, totalAt } from "./conservation.js";
import { distinctLags } from "./delay-matrix.js";
import type { Delays, Law, NumericSystem, Point } from "./numeric-system.js";
import { reduced } from "./reduction.js";
import { denseBlock, slopesOf } from "./slopes.js";

const SAMPLES = 4;
const MAX_HALVINGS = 40;

/** Whether the delays alter some conservation law of the model at rest. */
export function altersTotals(system: NumericSystem): boolean {
  const { delays, active, initial } = system;
  if (!delays || lawsOf(system).length === 0) return false;
  const isAlteredAt = (x: Point, lag: number): boolean => {
    const rows = denseBlock(delays.slopes(lag), x, active);
    return lawsOf(system).some(({ weights }) =>
      active.some((_, column) => {
        const terms = rows.map((row, i) => (weights.get(active[i]!) ?? 0) * row[column]!);
        const size = terms.reduce((sum, term) => sum + Math.abs(term), 0);
        return Math.abs(terms.reduce((a, b) => a + b)) > 1e-11 * size;
      }),
    );
  };
  const samples = samplesAround(initial, active).slice(0, SAMPLES);
  return distinctLags(delays).some((lag) => samples.some((x) => isAlteredAt(x, lag)));
}

/** Simpson's rule, halving where it must. A history may jump. */
function integral(f: (t: number) => number, from: number, to: number): number {
  const simpson = (a: number, b: number): number =>
    ((b - a) * (f(a) + 4 * f((a + b) / 2) + f(b))) / 6;
  const edges = Array.from({ length: 33 }, (_, k) => from + ((to - from) * k) / 32);
  const pieces = edges.slice(1).map((end, k) => simpson(edges[k]!, end));
  const tolerance = 1e-12 * pieces.reduce((sum, piece) => sum + Math.abs(piece), 0);
  const halved = (a: number, b: number, whole: number, depth: number): number => {
    const middle = (a + b) / 2;
    const left = simpson(a, middle);
    const right = simpson(middle, b);
    if (depth === 0 || !(Math.abs(left + right - whole) > tolerance)) return left + right;
    return halved(a, middle, left, depth - 1) + halved(middle, b, right, depth - 1);
  };
  return pieces.reduce(
    (sum, one, k) => sum + halved(edges[k]!, edges[k + 1]!, one, MAX_HALVINGS),
    0,
  );
}

/** The part of a total that is in transit, given the states at each time before now. */
function inTransit(delays: Delays, law: Law, pastAt: Point | ((ago: number) => Point)): number {
  const parts = distinctLags(delays).map((lag) => {
    const arriving = (x: Point): number => totalAt(law, delays.terms(lag, x));
    if (typeof pastAt !== "function") return lag * arriving(pastAt);
    return integral((ago) => arriving(pastAt(ago)), 0, lag);
  });
  return parts.reduce((a, b) => a + b, 0);
}

/**
 * A system without laws, whose equilibria are those that have the totals of the start with its
 * history. Each law's own equation stands in the place of one rate. Undefined where a term mixes
 * several times, since nothing need then be conserved, and at fractional orders.
 */
export function withTotalsInTransit(
  system: NumericSystem,
  diseaseFree: Point | undefined,
): NumericSystem | undefined {
  const { active, stated } = system;
  const delays = system.delays!;
  const laws = reduced(system, diseaseFree).laws.map((law) => {
    const isStated = [...law.weights.keys()].some((state) => stated.has(state));
    const past = (isStated && diseaseFree) || delays.history;
    return { ...law, total: law.total + inTransit(delays, law, past) };
  });
  if (system.operator) return undefined;
  if (!laws.every(({ total, pivot }) => Number.isFinite(total) && system.orders[pivot] === 1))
    return undefined;
  const rhs = (x: Point): number[] => {
    const rates = system.rhs(x);
    for (const law of laws)
      rates[law.pivot] = law.total - totalAt(law, x) - inTransit(delays, law, x);
    return rates;
  };
  const slopesAt = (x: Point): number[][] => {
    const rows = denseBlock(system.slopes, x, active);
    const past = distinctLags(delays).map((lag) => ({
      lag,
      matrix: denseBlock(delays.slopes(lag), x, active),
    }));
    for (const { pivot, weights } of laws) {
      const own = active.map((state) => weights.get(state) ?? 0);
      rows[active.indexOf(pivot)] = own.map((weight, j) => {
        let slope = weight;
        for (const { lag, matrix } of past)
          matrix.forEach((row, i) => (slope += lag * own[i]! * row[j]!));
        return -slope;
      });
    }
    return rows;
  };
  const slopes = slopesOf(active, slopesAt);
  return { ...system, rhs, slopes, exact: { laws: [] }, delays: undefined };
}
