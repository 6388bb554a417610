import { NoSeries } from "./expansion.js";
import { firstTerms, type SeriesProblem } from "./series-problem.js";

const REMEDY = "Use `hpm`.";

/**
 * The differential transform is in powers of t^q. Its terms X(k)·t^(kq) are those of HPM, if the
 * time since the start counts as the embedding parameter to the power 1/q. This gives that power.
 */
export function timeRankOfTransform<T, C>(problem: SeriesProblem<T, C>, initial: T[]): number {
  const { algebra, orders } = problem;
  if (orders.some((order) => !algebra.areEqual(order, orders[0]!)))
    throw new NoSeries("`dtm` does not cover mixed orders, since it has one power t^q", REMEDY);
  if (!problem.dependsOnTime) return 0;
  const rank = algebra.wholeInverse(orders[0]!);
  if (rank === undefined) {
    const message = "`dtm` covers time in the rates only if the order is 1, 1/2, 1/3, …";
    throw new NoSeries(message, REMEDY);
  }
  if (firstTerms(problem, problem.rates, initial, rank).hasZeroBase) {
    const message = "`dtm` does not cover a root of time, or of another value that starts at 0";
    throw new NoSeries(message, REMEDY);
  }
  return rank;
}
