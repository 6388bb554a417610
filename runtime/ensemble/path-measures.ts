import { observe } from "../core/outputs.js";
import { copy } from "../core/problem.js";
import { UNSET } from "../core/unset.js";
import type { PathObserver } from "../stochastic/walker.js";
import type { Measures, Sampled } from "./measures.js";

/**
 * Takes measures of a random path. Its states stand still between events, and move along a straight
 * line within a leap.
 */
export class PathMeasures implements PathObserver, Sampled {
  readonly wanted = Infinity;
  readonly samplesOutputs: boolean;
  readonly afterMove?: (arrived: Float64Array | undefined) => void;
  /** The latest stretch, and the states at its ends. */
  private from = UNSET;
  private readonly left: Float64Array;
  private arrived: Float64Array;
  private readonly outputs: Float64Array;

  constructor(
    private readonly measures: Measures,
    outputsDependOnTime: boolean,
  ) {
    const { problem, row, peaks, integrated, usesOutputs } = measures;
    this.left = this.arrived = new Float64Array(problem.y.length);
    this.outputs = new Float64Array(row.length - problem.y.length);
    const isFollowed = peaks.length + integrated.length > 0;
    this.samplesOutputs = isFollowed && usesOutputs && outputsDependOnTime;
    if (isFollowed) this.afterMove = (arrived) => this.follow(arrived);
  }

  atStop(): void {
    const { problem } = this.measures;
    this.measures.atStop();
    this.from = problem.t;
    copy(problem.y, this.left);
  }

  interpolate(time: number, into: Float64Array, at: number, stride: number): void {
    const { left, arrived, from } = this;
    const share = time > from ? (time - from) / (this.measures.problem.t - from) : 0;
    for (let i = 0; i < left.length; i++)
      into[at + i * stride] = left[i]! + share * (arrived[i]! - left[i]!);
  }

  private follow(arrived: Float64Array | undefined): void {
    const { measures } = this;
    const { problem } = measures;
    this.arrived = arrived ?? this.left;
    if (this.samplesOutputs) measures.afterStep(this, problem.t);
    else this.integrate(arrived);
    // A change may follow at once, but the path has been here.
    if (problem.kernel.changes.length > 0 || problem.kernel.timeSwitches) measures.atStop();
  }

  private integrate(arrived: Float64Array | undefined): void {
    const { problem, integrated, integrals, row, usesOutputs } = this.measures;
    if (integrated.length === 0) return;
    if (arrived && usesOutputs) observe(problem, problem.t, arrived, this.outputs);
    for (const column of integrated) {
      const first = row[column]!;
      const last = arrived ? (arrived[column] ?? this.outputs[column - arrived.length]!) : first;
      integrals[column]! += ((problem.t - this.from) * (first + last)) / 2;
    }
  }
}
