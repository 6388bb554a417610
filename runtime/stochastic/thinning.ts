import type { Problem } from "../core/problem.js";
import type { Draws } from "../core/reactions.js";
import { failToKeepUp } from "./counts.js";
import type { Network } from "./network.js";
import { Windows } from "./windows.js";

/** A window will do if it wastes at most one proposal, or this share of them. */
const WASTED_SHARE = 0.1;
/** In a window that cannot get narrower, the rate itself stands in for a bound of so many. */
const MOST_PROPOSALS = 1e6;
/** Where bounds cannot rule out a negative rate, it is looked for this often in a run. */
const LOOKS_FOR_NEGATIVES = 1000;

/**
 * For rates that change with time. Events are proposed at an upper bound of each rate over a
 * window,
 * and taken with the chance of the rate's share of it. Intervals give the bounds, so that no pulse
 * can hide.
 */
export class Thinning {
  private readonly problem: Problem;
  private readonly windows: Windows;
  private readonly rates: Float64Array;
  private mayBeNegative = false;

  constructor(
    private readonly network: Network,
    private readonly random: Draws,
  ) {
    this.problem = network.problem;
    this.windows = new Windows(this.problem, (from, to) => this.isTight(from, to));
    this.rates = new Float64Array(network.code.joint.count);
  }

  /** Until when the bounds hold. */
  get end(): number {
    return this.windows.end;
  }

  restart(): void {
    this.windows.restart();
  }

  /** Writes upper bounds on the joint rates, from the problem's time on. */
  bound(limit: number, into: Float64Array): void {
    const { network, problem, rates, windows } = this;
    if (problem.t >= windows.end && ++problem.steps > problem.maxSteps)
      failToKeepUp(problem, network.counted);
    const isTight = windows.fit(problem.t, limit);
    if (!isTight || this.mayBeNegative) network.jointRates(rates);
    for (let j = 0; j < rates.length; j++) {
      const { high } = network.bounds[j]!;
      const isOfUse = isTight || high * (windows.end - problem.t) < MOST_PROPOSALS;
      into[j] = isOfUse ? Math.max(high, 0) : rates[j]!;
    }
  }

  /** Whether a reaction that was proposed at this bound happens, at the problem's time. */
  accepts(reaction: number, bound: number): boolean {
    const { network, rates } = this;
    if (reaction >= rates.length) return true;
    const level = this.random.uniform() * bound;
    if (level < network.bounds[reaction]!.low) return true;
    network.jointRates(rates);
    return level < rates[reaction]!;
  }

  private isTight(from: number, to: number): boolean {
    const { network, problem } = this;
    let proposed = 0;
    let wasted = 0;
    let lowest = 0;
    for (const { low, high } of network.bound(from, to)) {
      proposed += high;
      wasted += high - low;
      lowest = Math.min(lowest, low);
    }
    this.mayBeNegative = network.isNegative(lowest);
    const isWide = (to - from) * LOOKS_FOR_NEGATIVES > problem.end - problem.start;
    if (!(wasted < Infinity) || (this.mayBeNegative && isWide)) return false;
    return wasted * (to - from) <= 1 || wasted <= WASTED_SHARE * proposed;
  }
}
