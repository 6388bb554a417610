import { pick, solveVector } from "../../runtime/numerics/dense.js";
import { randomSource } from "../../runtime/numerics/random.js";
import type { Score } from "./losses.js";
import type { Predictor } from "./predictor.js";
import type { Unknown } from "./unknowns.js";

const MAX_ROUNDS = 200;
const CANDIDATES_PER_START = 12;
/** How far a start may lie from the first guess where there is no bound, in units of the unknown's scale. */
const REACH = Math.log(10);

export interface Objective {
  readonly unknowns: readonly Unknown[];
  readonly observed: readonly number[];
  readonly predictor: Pick<Predictor, "values" | "slopes">;
  readonly score: (expected: readonly number[]) => Score;
}

export interface Trial extends Score {
  readonly point: readonly number[];
  readonly expected: readonly number[];
}

export type Minimum = Trial & { readonly converged: boolean };

function trialAt({ predictor, score }: Objective, point: readonly number[]): Trial | undefined {
  const expected = predictor.values(point);
  const trial = expected && { point, expected, ...score(expected) };
  return Number.isFinite(trial?.loss) ? trial : undefined;
}

/** Fisher's information: JᵀWJ, with the inverse variances in W. */
export const informationOf = (slopes: readonly number[][], { variances }: Score): number[][] =>
  slopes.map((a) =>
    slopes.map((b) =>
      variances.reduce((sum, variance, at) => sum + (a[at]! * b[at]!) / variance, 0),
    ),
  );

/** Fisher scoring with Levenberg-Marquardt damping. An unknown that presses against a bound is held there. */
function descend(objective: Objective, from: Trial): Minimum {
  const { unknowns, observed, predictor } = objective;
  let best = from;
  let damping = 1e-2;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const { point, expected, variances, loss } = best;
    const slopes = predictor.slopes(point);
    if (!slopes) break;
    const pull = slopes.map((row) =>
      row.reduce(
        (sum, slope, at) => sum + (slope * (observed[at]! - expected[at]!)) / variances[at]!,
        0,
      ),
    );
    const information = informationOf(slopes, best);
    const free = unknowns.flatMap(({ low, high }, k) =>
      information[k]![k]! > 0 && point[k] !== (pull[k]! > 0 ? high : low) ? [k] : [],
    );
    let next: Trial | undefined;
    for (; damping < 1e12 && !(next && next.loss < loss); damping *= 4) {
      const damped = pick(information, free).map((row, i) => row.with(i, row[i]! * (1 + damping)));
      const step = solveVector(
        damped,
        free.map((k) => pull[k]!),
      );
      const moved = unknowns.map(({ low, high, isLog }, k) => {
        const change = step[free.indexOf(k)] ?? 0;
        return Math.min(
          high,
          Math.max(low, point[k]! + (isLog ? Math.max(-REACH, Math.min(REACH, change)) : change)),
        );
      });
      if (
        moved.every(
          (value, k) =>
            Math.abs(value - point[k]!) <= 1e-9 * (unknowns[k]!.isLog ? 1 : Math.abs(value)),
        )
      )
        return { ...best, converged: true };
      next = trialAt(objective, moved);
    }
    if (!next || next.loss >= loss) return { ...best, converged: !!next };
    [best, damping] = [next, Math.max(damping / 20, 1e-12)];
    if (loss - best.loss <= 1e-12 * Math.abs(loss)) return { ...best, converged: true };
  }
  return { ...best, converged: false };
}

/** The minima that are reached from the first guess and from the most promising of many random points, best first. */
export function search(objective: Objective, starts: number, seed: number): Minimum[] {
  const random = randomSource(seed);
  const drawn = ({ low, high, start, scale }: Unknown): number => {
    const from = Number.isFinite(low) ? low : start - REACH * scale;
    const to = Number.isFinite(high) ? high : start + REACH * scale;
    return from + (to - from) * random();
  };
  const byLoss = (a: Trial, b: Trial): number => a.loss - b.loss;
  const candidates = Array.from(
    { length: (starts - 1) * CANDIDATES_PER_START },
    () => trialAt(objective, objective.unknowns.map(drawn)) ?? [],
  ).flat();
  const guess = trialAt(
    objective,
    objective.unknowns.map(({ start }) => start),
  );
  return [...(guess ? [guess] : []), ...candidates.sort(byLoss)]
    .slice(0, starts)
    .map((from) => descend(objective, from))
    .sort(byLoss);
}
