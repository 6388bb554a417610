import { OptionError, rounded } from "../core/errors.js";
import { elementNames } from "../core/kernel.js";
import type { Problem } from "../core/problem.js";
import type { FlowStatement, Reactions } from "../core/reactions.js";
import type { Interval } from "../numerics/intervals.js";
import { Bounding } from "./bounding.js";
import { wholeNear } from "./counts.js";

/** A negative rate is put down to rounding if it stands for fewer events in the run than this. */
const NEGLIGIBLE_EVENTS = 1e-9;

/** By how much an event changes a state. */
export interface Move {
  readonly state: number;
  count: number;
}

export interface Reaction {
  readonly flow: FlowStatement;
  readonly stratum: number;
  readonly moves: Move[];
}

const sizeOf = ({ axes = [] }: FlowStatement): number =>
  axes.reduce(
    (size, axis) => size * ("first" in axis ? axis.last - axis.first + 1 : axis.length),
    1,
  );

/** The reactions of a run: what each moves, and its rate at the problem's states. */
export class Network {
  readonly p: Float64Array;
  readonly reactions: Reaction[];
  /** The states that some flow moves, in order. */
  readonly counted: readonly number[];
  /** For each state, the reactions with a `rate` of their own that read it. */
  readonly readers: number[][];
  readonly isReadJointly: Uint8Array;
  /** The latest bounds on the joint rates. */
  readonly bounds: Interval[] = [];
  /** The move that each `put` adds to. A flow between strata has two on the diagonal. */
  private readonly moveOfPut: Move[] = [];

  constructor(
    readonly problem: Problem,
    readonly code: Reactions,
  ) {
    this.p = new Float64Array(code.length);
    this.reactions = [...code.flows]
      .sort((a, b) => a.at - b.at)
      .flatMap((flow) =>
        Array.from({ length: sizeOf(flow) }, (_, stratum) => ({ flow, stratum, moves: [] })),
      );
    code.moves(this.p, (reaction, state) => {
      const { moves } = this.reactions[reaction]!;
      if (!moves.some((move) => move.state === state)) moves.push({ state, count: NaN });
      this.moveOfPut.push(moves.find((move) => move.state === state)!);
    });
    this.counted = [...new Set(this.moveOfPut.map(({ state }) => state))].sort((a, b) => a - b);
    this.readers = Array.from(problem.y, () => []);
    code.reads((reaction, state) => void this.readers[state]!.push(reaction));
    this.isReadJointly = this.marked(code.joint.reads);
  }

  /** 1 for each element of these states. */
  marked(names: readonly string[]): Uint8Array {
    const { values, kernel } = this.problem;
    const marks = new Uint8Array(kernel.size);
    for (const name of names) {
      const { at, count } = values.states.get(name)!;
      marks.fill(1, at - kernel.initialAt, at - kernel.initialAt + count);
    }
    return marks;
  }

  /** Takes over the problem's parameters and switches. */
  restart(): void {
    const { p, code, moveOfPut } = this;
    p.set(this.problem.p);
    code.hoist(p);
    for (const move of moveOfPut) move.count = 0;
    let put = 0;
    code.moves(p, (reaction, state, count) => {
      const whole = wholeNear(count);
      if (whole === undefined) throw this.notWhole(reaction, state, count);
      moveOfPut[put++]!.count += whole;
    });
  }

  private notWhole(reaction: number, state: number, count: number): OptionError {
    const { method, values } = this.problem;
    const change = `changes ${values.stateNames[state]} by ${rounded(count, 12)}`;
    return new OptionError(
      `\`${method}\` needs whole counts, but ${this.nameOf(reaction)} ${change}`,
      "Write a flow for each outcome, with its share of the rate, or use the method `auto`.",
      "unsupported",
    );
  }

  private nameOf(reaction: number): string {
    const { flow, stratum } = this.reactions[reaction]!;
    const labels = flow.axes && elementNames({ name: "", at: 0, axes: flow.axes })[stratum];
    return `the flow \`${flow.text}\`${labels ? ` for ${labels}` : ""}`;
  }

  /** The rate of a reaction that is not among the joint ones, unchecked. */
  ownRate(reaction: number, t: number, y: Float64Array): number {
    const { flow, stratum } = this.reactions[reaction]!;
    return flow.rate!(t, y, this.p, stratum);
  }

  /** Every rate, unchecked. */
  rates(t: number, y: Float64Array, into: Float64Array): void {
    const { joint, count } = this.code;
    joint.rates(t, y, this.p, into);
    for (let j = joint.count; j < count; j++) into[j] = this.ownRate(j, t, y);
  }

  /** The joint rates at the problem's time and states, checked. */
  jointRates(into: Float64Array): void {
    const { joint } = this.code;
    joint.rates(this.problem.t, this.problem.y, this.p, into);
    for (let j = 0; j < joint.count; j++) into[j] = this.checked(j, into[j]!);
  }

  bound(from: number, to: number): readonly Interval[] {
    this.code.joint.bounds!(new Bounding(from, to), this.problem.y, this.p, this.bounds);
    return this.bounds;
  }

  isNegative(rate: number): boolean {
    return rate * (this.problem.end - this.problem.start) < -NEGLIGIBLE_EVENTS;
  }

  checked(reaction: number, rate: number): number {
    return rate >= 0 && rate < Infinity ? rate : this.zeroOrFail(reaction, rate);
  }

  private zeroOrFail(reaction: number, rate: number): number {
    if (!Number.isFinite(rate)) {
      const remedy = "Look for a division by zero, or a root or logarithm of a negative number.";
      this.fail(reaction, "has a rate that is not a finite number", remedy);
    }
    if (!this.isNegative(rate)) return 0;
    this.fail(
      reaction,
      `has the negative rate ${rounded(rate, 3)}`,
      "An event cannot run backwards. Write a flow for each direction, or use max(0, …).",
    );
  }

  /** Makes one event. */
  fire(reaction: number): void {
    const { y, values } = this.problem;
    const { moves } = this.reactions[reaction]!;
    for (let k = 0; k < moves.length; k++) {
      const { state, count } = moves[k]!;
      if (y[state]! + count >= 0) continue;
      const name = values.stateNames[state]!;
      this.fail(
        reaction,
        `would take ${name} from ${y[state]} to below 0`,
        `Its rate must be 0 whenever ${name} is below ${-count}.`,
      );
    }
    for (let k = 0; k < moves.length; k++) y[moves[k]!.state]! += moves[k]!.count;
  }

  private fail(reaction: number, fault: string, remedy: string): never {
    const flow = this.code.flows.indexOf(this.reactions[reaction]!.flow);
    const problem = `${this.nameOf(reaction)} ${fault}`;
    return this.problem.fail("bad-event", problem, remedy, undefined, flow);
  }
}
