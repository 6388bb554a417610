import {
  EMBEDDED_METHODS,
  type EmbeddedMethod,
  FIXED_METHODS,
  type FixedMethod,
} from "../../runtime/core/methods.js";
import { roughnessFinder } from "../derive/series/recurrence.js";
import { isStratified } from "../model/model.js";
import type { ModuleContext } from "./module-context.js";
import type { Place, Routine } from "./routine.js";
import { type LoweredDelays, lowerDelays } from "./routines/delays.js";
import { type LoweredNumbers, lowerNumbers } from "./routines/reproduction-numbers.js";
import { lowerSeries, type SeriesRoutines } from "./routines/series.js";
import {
  type LoweredForcings,
  type LoweredSwitches,
  lowerForcings,
  lowerShapes,
  lowerStateSwitches,
} from "./routines/watched.js";
import { marchRoutine } from "./runge-kutta/march.js";
import { InlinedRates } from "./runge-kutta/stages.js";
import { trialRoutine } from "./runge-kutta/trial.js";
import { type LoweredTaylor, lowerTaylor } from "./taylor/taylor.js";

/** Up to this many operations in a stage, seven stages stay within what V8 optimises. */
const MAX_INLINED_OPERATIONS = 500;
/** About what a stage spends on advancing one state. */
const OPERATIONS_PER_STATE = 4;

/** The solvers' inner loops for one model. What is missing works over arrays, or does not apply. */
export interface LoweredSteppers extends LoweredNumbers {
  readonly marches: ReadonlyMap<FixedMethod, Routine>;
  readonly trials: ReadonlyMap<EmbeddedMethod, Routine>;
  readonly taylor: LoweredTaylor | undefined;
  readonly series: SeriesRoutines | undefined;
  readonly stateSwitches: LoweredSwitches | undefined;
  readonly forcings: LoweredForcings | undefined;
  readonly bells: Routine | undefined;
  readonly outputForcings: Routine | undefined;
  readonly outputBells: Routine | undefined;
  readonly delays: LoweredDelays | undefined;
}

function canInline({ model, operationCount, storage }: ModuleContext): boolean {
  const operations = operationCount + OPERATIONS_PER_STATE * storage.y.length;
  return !isStratified(model) && operations <= MAX_INLINED_OPERATIONS;
}

function rungeKutta(context: ModuleContext): Pick<LoweredSteppers, "marches" | "trials"> {
  if (!canInline(context)) return { marches: new Map(), trials: new Map() };
  const rates = new InlinedRates(context);
  // With switches on states, the solver decides which right side a stage takes.
  const embedded = context.stateSwitches.all.size > 0 ? [] : EMBEDDED_METHODS;
  return {
    marches: new Map(FIXED_METHODS.map((method) => [method, marchRoutine(context, rates, method)])),
    trials: new Map(embedded.map((method) => [method, trialRoutine(context, rates, method)])),
  };
}

type WrittenOut = Pick<LoweredSteppers, "marches" | "trials" | "taylor" | "series">;

/** None of these could read the past between one stage or term and the next. */
function writtenOut(context: ModuleContext): WrittenOut {
  if (context.delayedValues.hasDelays)
    return { marches: new Map(), trials: new Map(), taylor: undefined, series: undefined };
  const isRough = roughnessFinder(context.facts.varies);
  const hasSmoothRates = !context.rightSides.some(({ value }) => isRough(value));
  const hasSmoothGuesses = !context.model.guesses.some(({ value }) => isRough(value));
  return {
    ...rungeKutta(context),
    taylor: context.heldSides.some(({ value }) => isRough(value))
      ? undefined
      : lowerTaylor(context),
    series: hasSmoothRates && hasSmoothGuesses ? lowerSeries(context) : undefined,
  };
}

export function lowerSteppers(context: ModuleContext, outputs: readonly Place[]): LoweredSteppers {
  return {
    ...writtenOut(context),
    stateSwitches: lowerStateSwitches(context),
    forcings: lowerForcings(context),
    bells: lowerShapes(context, context.inRates.bells),
    outputForcings: lowerShapes(context, context.inOutputs.forcings),
    outputBells: lowerShapes(context, context.inOutputs.bells),
    delays: lowerDelays(context),
    ...lowerNumbers(context, outputs),
  };
}
