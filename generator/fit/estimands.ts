import type { Objective } from "./descent.js";
import { differenceOf } from "./predictor.js";
import type { Unknown } from "./unknowns.js";

/** Something that gets an interval: an unknown, or R0. Like an unknown, it has a coordinate. */
export interface Estimand extends Omit<Unknown, "isState"> {
  readonly coordinateAt: (point: readonly number[]) => number;
  readonly gradientAt: (point: readonly number[]) => number[];
  /** The objective with this held at a coordinate, or to within about `play` of it. */
  readonly holding: (objective: Objective, coordinate: number, play: number) => Objective;
}

export const estimandOf = (unknown: Unknown, k: number): Estimand => ({
  ...unknown,
  coordinateAt: (point) => point[k]!,
  gradientAt: (point) => point.map((_, j) => Number(j === k)),
  holding: (objective, coordinate) => ({
    ...objective,
    unknowns: objective.unknowns.with(k, { ...unknown, low: coordinate, high: coordinate }),
  }),
});

/**
 * R0, on a logarithmic scale if it is positive. It is held by one more observation, of R0 itself.
 * Wherever that leaves it, no point with the same R0 has a lower loss, so it lies on the profile.
 */
export function reproductionEstimand(
  unknowns: readonly Unknown[],
  r0At: (point: readonly number[]) => number,
  isLog: boolean,
): Estimand {
  const coordinateAt = (point: readonly number[]): number =>
    isLog ? Math.log(r0At(point)) : r0At(point);
  const gradientAt = (point: readonly number[]): number[] =>
    unknowns.map((own, k) => differenceOf(own, point, k, (at) => [coordinateAt(at)])?.[0] ?? NaN);
  const holding: Estimand["holding"] = ({ predictor, score }, coordinate, play) => ({
    unknowns,
    predictor: {
      values: (point) => predictor.values(point)?.concat(coordinateAt(point)),
      slopes(point) {
        const gradient = gradientAt(point);
        return predictor.slopes(point)?.map((row, k) => [...row, gradient[k]!]);
      },
    },
    score(expected) {
      const { loss, residuals, deviations, scatters } = score(expected.slice(0, -1));
      const miss = (coordinate - expected.at(-1)!) / play;
      return {
        loss: loss + miss ** 2 / 2,
        residuals: [...residuals, miss],
        deviations: [...deviations, play],
        scatters,
      };
    },
  });
  const range = { low: isLog ? -Infinity : 0, high: Infinity, start: isLog ? 0 : 1, scale: 1 };
  return { name: "R0", isLog, ...range, coordinateAt, gradientAt, holding };
}
