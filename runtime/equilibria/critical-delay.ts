// The least delay at which an equilibrium loses its stability.
import { modulus } from "../numerics/complex.js";
import { diseaseFreePoint } from "./disease-free.js";
import { type Budget, budgetOf, RootCounter } from "./delay-count.js";
import { crossingsOf } from "./delay-crossings.js";
import { isDefined, type Linearised } from "./delay-matrix.js";
import { altersTotals, withTotalsInTransit } from "./delay-totals.js";
import { atTheseValues, type Found, linearisedWithDelays } from "./equilibria.js";
import {
  isEquilibrium,
  largestOf,
  MAX_DENSE_STATES,
  type NumericSystem,
  type Point,
} from "./numeric-system.js";
import { reduced, refine } from "./reduction.js";
import type { Stability } from "./stability.js";

/** Past this many states, a sweep over the frequencies costs more than following the delay. */
const MAX_SWEPT_STATES = 24;
/** So many whole turns of each crossing are tried, where it is unstable without delay. */
const TURNS = 12;
/** The search ends at the larger of these multiples of the delay and of the shortest time scale. */
const REACH = { delay: 20, timeScale: 500 };
const MAX_STEPS = 600;

/** The parameter that sets the delay, which is `factor` times its `power`. */
export interface DelayParameter {
  readonly name: string;
  readonly factor: number;
  readonly power: number;
}

/** Given where coefficients or further lags move with the delay. */
export interface DelayFamily extends DelayParameter {
  readonly value: number;
  readonly systemAt: (value: number) => NumericSystem;
}

export interface CriticalDelay {
  readonly criticalDelay: number | null;
  /** ω, where the roots ±iω cross at that delay. */
  readonly criticalFrequency: number | null;
  /**
   * Whether stability is lost, or else why not: it is stable at every delay or at none, the
   * equilibrium ends at `upTo`, or the search does.
   */
  readonly delaySearch: {
    readonly outcome: "lost" | "always stable" | "never stable" | "ends" | "not lost";
    readonly upTo: number | null;
  };
}

const lostAt = (criticalDelay: number, criticalFrequency: number | null): CriticalDelay => ({
  criticalDelay,
  criticalFrequency,
  delaySearch: { outcome: "lost", upTo: null },
});

const notLost = (
  outcome: CriticalDelay["delaySearch"]["outcome"],
  upTo: number | null = null,
): CriticalDelay => ({
  criticalDelay: null,
  criticalFrequency: null,
  delaySearch: { outcome, upTo },
});

/** Where only the lag changes, stability is the same from one crossing to the next. */
function byCrossings(linear: Linearised): CriticalDelay {
  const budget = budgetOf();
  const counterAt = (lag: number): RootCounter =>
    new RootCounter({ ...linear, past: [{ ...linear.past[0]!, lag }] }, budget);
  const undelayed = counterAt(0);
  let isStable = undelayed.stability() === "stable";
  // A real root stays on its side of 0, since the equation at λ = 0 does not hold the lag.
  if (!isStable && undelayed.countBeside(-1) % 2 === 1) return notLost("never stable");
  const crossings = crossingsOf(linear);
  if (crossings.length === 0) return notLost(isStable ? "always stable" : "never stable");
  const reach = (2 * Math.PI * TURNS) / Math.max(...crossings.map((one) => one.frequency));
  const candidates = crossings
    .flatMap(({ frequency, angle }) =>
      Array.from({ length: TURNS }, (_, turn) =>
        [angle, 2 * Math.PI - angle].map((own) => ({
          frequency,
          delay: (own + 2 * Math.PI * turn) / frequency,
        })),
      ).flat(),
    )
    .sort((a, b) => a.delay - b.delay)
    .filter(
      ({ delay }, k, all) => delay <= reach && !(k > 0 && delay - all[k - 1]!.delay < 1e-7 * delay),
    );
  for (const [k, { delay, frequency }] of candidates.entries()) {
    const beyond = counterAt((delay + (candidates[k + 1]?.delay ?? reach)) / 2).stability();
    if (!beyond) return notLost("not lost", delay);
    if (isStable && beyond !== "stable") return lostAt(delay, frequency);
    isStable = beyond === "stable";
  }
  return notLost("not lost", reach);
}

interface Sample {
  readonly delay: number;
  readonly point: Point;
  readonly counter: RootCounter;
}

/** An equilibrium as it moves with the delay. */
class Path {
  private readonly budget: Budget = budgetOf(2);

  constructor(private readonly systemAt: (delay: number) => NumericSystem) {}

  /** Undefined unless a nearby equilibrium has the same signs. */
  moved(from: Point, delay: number): Sample | undefined {
    const system = atTheseValues(this.systemAt(delay));
    const diseaseFree = system.stated.size > 0 ? diseaseFreePoint(system) : undefined;
    const resting = altersTotals(system) ? withTotalsInTransit(system, diseaseFree) : system;
    if (!resting) return undefined;
    // Newton's method fails on a continuum, as of disease-free states.
    const point =
      refine(reduced(resting, diseaseFree), from, 12) ??
      (isEquilibrium(system, from) && !system.infected.some((i) => from[i] !== 0)
        ? from
        : undefined);
    const floor = 1e-3 * largestOf(from);
    const isNear = (value: number, i: number): boolean =>
      (from[i] === 0 || value > 0) && Math.abs(value - from[i]!) <= 0.3 * (from[i]! + floor);
    if (!point?.every(isNear)) return undefined;
    const counter = new RootCounter(linearisedWithDelays(system, point), this.budget);
    return { delay, point, counter };
  }

  /** A step towards a delay, halved until it succeeds. Undefined where the equilibrium ends. */
  towards(from: Sample, delay: number, least: number): Sample | undefined {
    for (let step = delay - from.delay, goal = delay; ; goal = from.delay + (step /= 2)) {
      const next = this.moved(from.point, goal);
      if (next || Math.abs(step) < 1e-6 * from.delay + least) return next;
    }
  }

  /** Halves the interval in which stability is lost. */
  lossBetween(stable: Sample, unstable: Sample): CriticalDelay {
    const [low, high] = [stable, unstable].map(({ counter }) => counter.logAt({ re: 0, im: 0 }).im);
    const isReal = Math.cos(low! - high!) < 0;
    while (unstable.delay - stable.delay > 1e-11 * unstable.delay) {
      const middle = this.moved(stable.point, (stable.delay + unstable.delay) / 2);
      const stability = middle?.counter.stability();
      if (!stability && unstable.delay - stable.delay > 1e-7 * unstable.delay)
        return notLost("not lost", stable.delay);
      if (!stability) break;
      if (stability === "stable") stable = middle!;
      else unstable = middle!;
    }
    return lostAt(unstable.delay, isReal ? 0 : (unstable.counter.leastDamped()?.im ?? null));
  }
}

/** How far the least damped root is from the imaginary axis, as an angle. */
function clearanceOf({ counter }: Sample): number {
  const root = counter.leastDamped();
  return root ? Math.abs(root.re) / modulus(root) : NaN;
}

/**
 * Follows the equilibrium down to no delay, and then up in steps that shrink as roots near the
 * axis.
 */
function byFollowing(path: Path, start: Sample): CriticalDelay {
  const timeScale = 1 / start.counter.scale();
  const unit = Math.min(timeScale, start.delay || timeScale);
  const reach = Math.max(REACH.delay * start.delay, REACH.timeScale * timeScale);
  const bound = Number(reach.toPrecision(1));
  const least = 1e-9 * unit;
  let here = start;
  for (let steps = 0; here.delay > least && steps < MAX_STEPS; steps++) {
    const next = path.towards(here, least, least);
    if (!next) break;
    here = next;
  }
  let stability: Stability | null = here.counter.stability();
  let clearance = NaN;
  let cautious = Infinity;
  for (let steps = 0; here.delay < bound && steps < MAX_STEPS; steps++) {
    const usual = 0.1 * here.delay + 0.05 * unit;
    const step = Math.min(usual, Math.max(cautious, usual / 100));
    const next = path.towards(here, Math.min(here.delay + step, bound), least);
    if (!next) return notLost("ends", here.delay);
    const verdict = next.counter.stability();
    if (!verdict) break;
    const own = clearanceOf(next);
    if (stability === "stable" && verdict === "unstable") return path.lossBetween(here, next);
    cautious = own < clearance ? (own * (next.delay - here.delay)) / (clearance - own) : Infinity;
    // A step that lands on the crossing itself must not hide the change.
    if (verdict !== "marginal") stability = verdict;
    [here, clearance] = [next, own];
  }
  return notLost("not lost", here.delay);
}

/** The same system with its only lag at another value. */
function withLag(system: NumericSystem, lag: number): NumericSystem {
  const delays = system.delays!;
  const own = delays.lags[0]!;
  const slopes = delays.slopes(own);
  const terms = (_: number, x: Point): Point => delays.terms(own, x);
  return { ...system, delays: { ...delays, lags: [lag], slopes: () => slopes, terms } };
}

/**
 * Undefined without exactly one delay, or where the equilibrium is not feasible or has no verdict.
 */
export function criticalDelayOf(
  whole: NumericSystem,
  { point, feasible, stability }: Found,
  family: DelayFamily | undefined,
): CriticalDelay | undefined {
  const { delays, initial, active } = whole;
  if (!delays || !feasible || !stability || initial.length > MAX_DENSE_STATES) return undefined;
  if (!family && delays.lags.length !== 1) return undefined;
  const system = atTheseValues(whole);
  const linear = linearisedWithDelays(system, point);
  if (!isDefined(linear)) return undefined;
  if (!family && !altersTotals(system) && active.length <= MAX_SWEPT_STATES)
    return byCrossings(linear);
  const path = new Path((delay) =>
    family
      ? family.systemAt((delay / family.factor) ** (1 / family.power))
      : withLag(system, delay),
  );
  const delay = family ? family.factor * family.value ** family.power : delays.lags[0]!;
  return byFollowing(path, { delay, point, counter: new RootCounter(linear) });
}
