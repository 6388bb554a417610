import type { Problem } from "../core/problem.js";
import { PICK, SINCE, WAIT } from "../core/reactions.js";
import { UNSET } from "../core/unset.js";
import type { Network } from "./network.js";
import type { Random } from "./random.js";
import { SumTree } from "./sum-tree.js";
import { Thinning } from "./thinning.js";

/** What `lastFired` holds if it is no reaction: all rates are out of date, or none is. */
const ALL_STALE = -2;
const NONE_STALE = -1;

/**
 * Gillespie's direct method. What is drawn for the coming event waits across calls, so a path does
 * not depend on where it is looked at.
 */
export class Exact {
  private readonly problem: Problem;
  private readonly coming = new Float64Array(3);
  /** The rates, or for those that change with time their upper bounds. */
  private readonly tree: SumTree;
  private readonly thinning: Thinning | undefined;
  private limit = UNSET;
  /** Rates are brought up to date only when needed, since a change may come first. */
  private lastFired = ALL_STALE;

  constructor(
    private readonly network: Network,
    private readonly random: Random,
  ) {
    this.problem = network.problem;
    this.tree = new SumTree(network.code.count);
    this.thinning = network.code.joint.bounds && new Thinning(network, random);
  }

  restart(limit: number): void {
    this.limit = limit;
    this.lastFired = ALL_STALE;
    this.thinning?.restart();
    this.drawFrom(this.problem.t);
  }

  /**
   * Goes on to `until`, or to just after the last of `most` events. Returns how many there were.
   */
  advance(until: number, most: number): number {
    const { problem, network, coming, random } = this;
    const { loop } = network.code;
    let events = 0;
    while (events < most) {
      if (loop) {
        events += loop(random, coming, until, most - events, problem.y, network.p);
        this.lastFired = ALL_STALE;
        problem.t = coming[SINCE]!;
      }
      if (events === most || !this.makeEvent(until)) break;
      events++;
    }
    problem.steps += events;
    problem.evaluations += events;
    return events;
  }

  private drawFrom(t: number): void {
    const { coming, random } = this;
    coming[SINCE] = t;
    random.drawEvent(coming);
  }

  /** Tells whether there was an event by `until`. */
  private makeEvent(until: number): boolean {
    const { problem, coming, tree, thinning } = this;
    this.refresh();
    for (;;) {
      const next = tree.total > 0 ? coming[SINCE]! + coming[WAIT]! / tree.total : Infinity;
      if (thinning && thinning.end < Math.min(next, until)) {
        problem.t = thinning.end;
        this.drawFrom(problem.t);
        this.refreshJoint();
        continue;
      }
      problem.t = Math.min(next, until);
      if (next > until) return false;
      const reaction = tree.find(coming[PICK]!);
      this.drawFrom(next);
      if (thinning && !thinning.accepts(reaction, tree.weights[reaction]!)) continue;
      this.network.fire(reaction);
      this.lastFired = reaction;
      return true;
    }
  }

  /** Works out those rates that read what the last event has moved. */
  private refresh(): void {
    const { lastFired } = this;
    this.lastFired = NONE_STALE;
    if (lastFired === NONE_STALE) return;
    if (lastFired === ALL_STALE) return this.refreshAll();
    const { reactions, readers, isReadJointly } = this.network;
    let isJointStale = false;
    for (const { state } of reactions[lastFired]!.moves) {
      isJointStale ||= isReadJointly[state] === 1;
      for (const reaction of readers[state]!) {
        this.refreshOwn(reaction);
        this.tree.update(reaction, reaction);
      }
    }
    if (isJointStale) this.refreshJoint();
  }

  private refreshAll(): void {
    const { joint, count } = this.network.code;
    for (let reaction = joint.count; reaction < count; reaction++) this.refreshOwn(reaction);
    if (count > joint.count) this.tree.update(joint.count, count - 1);
    if (joint.count > 0) this.refreshJoint();
  }

  private refreshOwn(reaction: number): void {
    const { network, problem } = this;
    const rate = network.ownRate(reaction, problem.t, problem.y);
    this.tree.weights[reaction] = network.checked(reaction, rate);
  }

  private refreshJoint(): void {
    const { network, thinning, tree } = this;
    if (thinning) thinning.bound(this.limit, tree.weights);
    else network.jointRates(tree.weights);
    tree.update(0, network.code.joint.count - 1);
  }
}
