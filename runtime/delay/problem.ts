import {
  elementNames,
  type KernelChange,
  type Partials,
  type Recurrences,
  type SolverKernel,
} from "../core/kernel.js";
import type { Delays } from "../core/past.js";
import { Problem } from "../core/problem.js";
import type { Values } from "../core/values.js";
import { blurOf } from "./lags.js";
import type { Recall } from "./recall.js";
import { Remembered } from "./remembered.js";

/** About the size of the eigenvalues of Radau's method. A step feels a lag as exp(-this·lag/h). */
const FADING = 5;

/** For each remembered value, which state it is, or −1. */
function statesRemembered(kernel: SolverKernel, { remembered }: Delays): number[] {
  return remembered.flatMap((slot) => {
    const state = kernel.states.find(({ name }) => name === slot.name);
    return elementNames(slot).map((_, k) => (state ? state.at + k : -1));
  });
}

/** A delayed value moves with its state only as far as it lies within the step in hand. */
function partialsInStep(kernel: SolverKernel, delays: Delays, recall: Recall): Partials {
  const { size } = kernel;
  const { count } = delays;
  const stateOf = statesRemembered(kernel, delays);
  const lags = new Float64Array(size + count);
  const sources = new Float64Array(size + count);
  const unknownAt = (position: number): number => (position < size ? position : position - count);
  const weightOf = (t: number, lag: number): number => {
    if (lag <= blurOf(t, lag)) return 1;
    return lag < recall.step ? Math.exp((-FADING * lag) / recall.step) : 0;
  };
  return (t, y, p, put) => {
    delays.reads(p, lags, sources);
    delays.partials(t, recall.at(t, y, p), p, (row, column, slope) => {
      if (column < size || column >= size + count)
        return put(unknownAt(row), unknownAt(column), slope);
      const state = stateOf[sources[column]!]!;
      if (state >= 0) put(unknownAt(row), state, weightOf(t, lags[column]!) * slope);
    });
  };
}

function recallingChange(change: KernelChange, recall: Recall): KernelChange {
  const { trigger } = change;
  const recalling =
    <Rest extends unknown[], Result>(
      own: (t: number, y: Float64Array, p: Float64Array, ...rest: Rest) => Result,
    ): typeof own =>
    (t, y, p, ...rest) =>
      own(t, recall.at(t, y, p), p, ...rest);
  const apply = recalling(change.apply);
  if (trigger.kind !== "test") return { ...change, apply };
  const { holds, held, delay, priority } = trigger;
  const formulas = {
    holds: recalling(holds),
    held: recalling(held),
    ...(delay && { delay: recalling(delay) }),
    ...(priority && { priority: recalling(priority) }),
  };
  return { ...change, trigger: { ...trigger, ...formulas }, apply };
}

/** Its kernel's routines take the states alone, and read the delayed values from its past. */
export function delayedProblem(kernel: SolverKernel, delays: Delays, values: Values): Problem {
  const past = new Remembered(delays, kernel.size);
  const { recall } = past;
  const { stateSwitches, forcings, bells, outputForcings, outputBells } = kernel;
  const watched =
    (own: Recurrences): Recurrences =>
    (s, p, x, into) =>
      own(s, p, recall.over(s, p, x) as typeof x, into);
  const recalling: SolverKernel = {
    ...kernel,
    dependsOnTime: true,
    rhs: (t, y, p, into) => delays.rhs(t, recall.inStage(t, y, p), p, into),
    observe: (t, y, p, into) => delays.observe(t, recall.at(t, y, p, past.fillsTable), p, into),
    partials: partialsInStep(kernel, delays, recall),
    sharedSums: delays.sharedSums,
    changes: kernel.changes.map((change) => recallingChange(change, recall)),
    ...(stateSwitches && {
      stateSwitches: {
        settings: stateSwitches.settings,
        arguments: watched(stateSwitches.arguments),
        rhs: (t, y, p, into) => stateSwitches.rhs(t, recall.inStage(t, y, p), p, into),
      },
    }),
    ...(forcings && { forcings: { ...forcings, values: watched(forcings.values) } }),
    ...(bells && { bells: watched(bells) }),
    ...(outputForcings && { outputForcings: watched(outputForcings) }),
    ...(outputBells && { outputBells: watched(outputBells) }),
  };
  return new Problem(recalling, values, past);
}
