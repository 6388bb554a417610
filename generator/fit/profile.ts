import {
  byLoss,
  clamp,
  descend,
  type Effort,
  type Objective,
  type Trial,
  trialAt,
} from "./descent.js";
import type { Estimand } from "./estimands.js";
import type { Spread } from "./precision.js";

/** These descents start close to their ends, often in a narrow valley that damping would hide. */
const NEARBY: Effort = { steps: 50, firstDamping: 1e-6, leastGain: 1e-5 };
/** How loosely R0 is held, as a share of its distance from the estimate. */
const PLAY = 1 / 30;
/** An end is sought up to this factor beyond the estimate and the first guess. */
const FARTHEST = 1e8;
/** Each step outwards multiplies the distance by a factor between these. */
const GROWTH = { least: 1.05, most: 3 };
/** From a greater height, a straight line says little about where the end lies. */
const STEEP = 3;
const MAX_ROUNDS = 60;
const TOLERANCE = 1e-4;

/** A point of the profile. */
interface Station {
  /** From the estimate, in the estimand's coordinate. */
  readonly distance: number;
  /**
   * The root of the loss's rise, as a share of what is allowed: 1 at the end of the interval, and
   * in proportion to the distance if the loss is quadratic. Infinity where no run can be made.
   */
  readonly height: number;
  readonly point: readonly number[];
}

/** The least loss as one estimand moves from its estimate to one side. */
export class Profile {
  /** The best point met, which may be better than the estimate. */
  lowest: Trial;
  private readonly middle: number;
  private inner: Station;
  /** How the unknowns have lately moved with the distance. */
  private heading: readonly number[];

  constructor(
    private readonly objective: Objective,
    private readonly best: Trial,
    private readonly edges: readonly (number | undefined)[],
    private readonly estimand: Estimand,
    private readonly spread: Spread,
    private readonly sign: number,
  ) {
    this.lowest = best;
    this.middle = estimand.coordinateAt(best.point);
    this.inner = { distance: 0, height: 0, point: best.point };
    this.heading = spread.path.map((slope) => sign * slope);
  }

  /** How far the estimand's bound lies. */
  get room(): number {
    return Math.abs((this.sign < 0 ? this.estimand.low : this.estimand.high) - this.middle);
  }

  stationAt(distance: number): Station {
    const { estimand, inner, objective } = this;
    const coordinate = clamp(this.middle + this.sign * distance, estimand.low, estimand.high);
    const held = estimand.holding(objective, coordinate, PLAY * distance);
    const ahead = inner.point.map((own, k) => own + this.heading[k]! * (distance - inner.distance));
    const startAt = (point: readonly number[]): Trial | undefined =>
      trialAt(
        held,
        held.unknowns.map(({ low, high }, k) => clamp(point[k]!, low, high)),
      );
    const [nearest] = [ahead, inner.point].flatMap((point) => startAt(point) ?? []).sort(byLoss);
    const revived = this.edges.some((edge) => edge !== undefined)
      ? startAt(inner.point.map((own, k) => this.edges[k] ?? own))
      : undefined;
    const [reached] = [nearest, revived]
      .flatMap((from) => (from ? descend(held, from, NEARBY) : []))
      .sort(byLoss);
    const trial = reached && trialAt(objective, reached.point);
    if (!trial) return { distance, height: Infinity, point: inner.point };
    if (trial.loss < this.lowest.loss) this.lowest = trial;
    const height = Math.sqrt(Math.max(0, trial.loss - this.best.loss) / this.spread.rise);
    return { distance, height, point: trial.point };
  }

  private advanceTo(station: Station): void {
    const { point, distance } = this.inner;
    this.heading = station.point.map((own, k) => (own - point[k]!) / (station.distance - distance));
    this.inner = station;
  }

  /** The coordinate where the loss has risen as far as allowed, or undefined if it never does. */
  end(): number | undefined {
    const { estimand, spread, middle, room } = this;
    if (room === 0 || spread.margin === 0) return middle;
    if (spread.rise === Infinity) return undefined;
    const size = estimand.isLog ? 1 : Math.abs(middle) || estimand.scale;
    const reach = estimand.isLog ? Math.log(FARTHEST) : FARTHEST * Math.max(size, estimand.scale);
    const farthest = Math.min(room, reach + Math.max(0, this.sign * (estimand.start - middle)));
    let distance = Math.min(spread.margin, size, farthest);
    let outer: Station | undefined;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const station = this.stationAt(distance);
      if (Math.abs(station.height - 1) < TOLERANCE) return estimand.coordinateAt(station.point);
      if (station.height < 1) this.advanceTo(station);
      else outer = station;
      const { inner } = this;
      if (!outer) {
        if (distance >= farthest) return undefined;
        const growth = clamp(1 / inner.height, GROWTH.least, GROWTH.most);
        distance = Math.min(growth * distance, farthest);
      } else if (outer.distance - inner.distance > TOLERANCE * outer.distance) {
        distance = between(inner, outer, round);
      } else {
        // A descent from further off may have missed the valley, so the jump is tried again.
        const again = this.stationAt(outer.distance);
        if (again.height === Infinity) return undefined;
        if (again.height >= 1 - TOLERANCE) return estimand.coordinateAt(again.point);
        outer = undefined;
      }
    }
    return undefined;
  }
}

/** By false position, with a bisection now and then in case one side stalls. */
function between(inner: Station, outer: Station, round: number): number {
  const isHalved = round % 4 === 3 || outer.height > STEEP;
  const share = isHalved ? 0.5 : (1 - inner.height) / (outer.height - inner.height);
  return inner.distance + share * (outer.distance - inner.distance);
}
