import { range } from "../algebra/matrix.js";
import { countRange, countVariance } from "./counts.js";
import { isForCounts, type Loss } from "./losses.js";
import type { Observations, Point } from "./observations.js";
import type { Precision } from "./precision.js";
import type { Predictor } from "./predictor.js";
import { studentQuantile } from "./uncertainty.js";

const STEPS = 200;

/** Where 95 of 100 new observations of a series should lie. */
export interface Band {
  readonly times: readonly number[];
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

/** The places at which a series' band is drawn. A change exists only from row to row. */
function gridFor(data: Observations, series: number): Observations {
  const own = data.points.filter((point) => point.series === series);
  if (data.series[series]!.isChange) return { ...data, points: own };
  const start = data.times[0]!;
  const span = data.times.at(-1)! - start;
  const times = range(span ? STEPS + 1 : 1).map((k) => start + (span * k) / STEPS);
  const points = times.map((time, at) => {
    const gapTo = (point: Point): number => Math.abs(data.times[point.at]! - time);
    const nearest = own.reduce((a, b) => (gapTo(b) < gapTo(a) ? b : a));
    return { ...nearest, at };
  });
  return { ...data, times, points };
}

/**
 * The scatter of the loss, at the weight of the nearest point, plus the curve's own variance by the
 * delta method. It is empty where the data do not settle the curve.
 */
export function bandOf(
  loss: Loss,
  data: Observations,
  predictor: Predictor,
  point: readonly number[],
  precision: Precision,
  series: number,
): Band {
  const grid = gridFor(data, series);
  const expected = predictor.values(point, grid);
  const slopes = predictor.slopes(point, grid);
  if (!expected || !slopes) return { times: [], lower: [], upper: [] };
  const scatter = precision.corrected.scatters[series]!;
  const quantile = studentQuantile(precision.freedomOf(series));
  const rangeAt = (mean: number, error: number, weight: number): readonly number[] => {
    if (isForCounts(loss)) return countRange(mean, countVariance(mean, scatter) + error ** 2);
    const isLog = loss === "lognormal";
    const margin = quantile * Math.hypot(scatter / Math.sqrt(weight), isLog ? error / mean : error);
    return [-margin, margin].map((shift) => (isLog ? mean * Math.exp(shift) : mean + shift));
  };
  const rows = grid.points.flatMap(({ at, weight }, place) => {
    const error = precision.covariance.errorOf(slopes.map((row) => row[place]!));
    const [lower = NaN, upper = NaN] =
      error < Infinity ? rangeAt(expected[place]!, error, weight) : [];
    return Number.isFinite(upper - lower) ? [{ time: grid.times[at]!, lower, upper }] : [];
  });
  return {
    times: rows.map(({ time }) => time),
    lower: rows.map(({ lower }) => lower),
    upper: rows.map(({ upper }) => upper),
  };
}
