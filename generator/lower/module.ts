import { type Expr, UNDEFINED } from "../algebra/expression.js";
import type { ModuleAnalysis } from "../derive/for-module.js";
import { type Totals, withControlsAsStates } from "../model/controls.js";
import type { Model, Quantity } from "../model/model.js";
import { aliasOf } from "../syntax/vocabulary.js";
import { ModuleContext } from "./module-context.js";
import { P } from "./parameters.js";
import { routineReturning } from "./passes/finish.js";
import { proportionalStates } from "./proportional.js";
import type { Place, Routine } from "./routine.js";
import { lowerAnalysis, type LoweredAnalysis } from "./routines/analysis.js";
import { lowerChange, type LoweredChange } from "./routines/changes.js";
import {
  hoistRoutine,
  lowerDerivative,
  type LoweredDerivative,
  ordersRoutine,
} from "./routines/constants.js";
import { defaultsRoutine, scenarioRoutine } from "./routines/defaults.js";
import { type Jacobian, lowerJacobian } from "./routines/jacobian.js";
import { lowerOutputs } from "./routines/outputs.js";
import { rhsRoutine } from "./routines/rates.js";
import { timeSwitchesRoutine } from "./routines/time-switches.js";
import { type LoweredSteppers, lowerSteppers } from "./steppers.js";
import { SLACK } from "./storage.js";

/** A parameter or state, with what its users are told of it. */
export interface DescribedPlace extends Place {
  readonly alias: string | undefined;
  readonly description: string;
  /** Its default or initial value, if one formula gives it. */
  readonly value: Expr | undefined;
}

export interface ModuleLayout {
  /** The lengths of y and of p. */
  readonly size: number;
  readonly length: number;
  readonly states: readonly DescribedPlace[];
  readonly parameters: readonly DescribedPlace[];
  readonly outputs: readonly Place[];
  /** Where p holds the initial values, and the slack of the `nonNegative` guard. */
  readonly initialAt: number;
  readonly slackAt: number;
}

/** The runtime's `Kernel` says what each part does. */
export interface LoweredKernel {
  readonly title: string;
  readonly layout: ModuleLayout;
  readonly proportional: readonly string[];
  readonly dependsOnTime: boolean;
  readonly rhs: Routine;
  readonly jacobian: Jacobian;
  readonly observe: Routine;
  readonly defaults: Routine;
  readonly scenarios: ReadonlyMap<string, Routine>;
  readonly orders: Routine;
  readonly derivative: LoweredDerivative | undefined;
  readonly start: Routine;
  readonly end: Routine;
  readonly timeSwitches: Routine | undefined;
  readonly changes: readonly LoweredChange[];
  readonly hoist: Routine;
}

/** All that a target needs to print a module. */
export interface LoweredModule extends LoweredKernel {
  readonly steppers: LoweredSteppers;
  readonly analysis: LoweredAnalysis | undefined;
}

/** The runtime's `ControlKernel` says what each part is. */
export interface LoweredControl {
  readonly kernel: LoweredKernel;
  readonly controls: readonly Place[];
  readonly stateCount: number;
  readonly controlCount: number;
  readonly sense: number;
}

function layoutOf({ model, storage }: ModuleContext, outputs: readonly Place[]): ModuleLayout {
  const described = ({ name, description, settings }: Quantity): DescribedPlace => {
    const only = settings.length === 1 ? settings[0] : undefined;
    const value = only && "value" in only ? only.value : undefined;
    const alias = aliasOf(model.scope.tree.vocabulary, name);
    return { ...storage.placeOf(name)!, alias, description, value };
  };
  return {
    size: storage.y.length,
    length: storage.p.length,
    states: model.states.map(described),
    parameters: model.parameters.map(described),
    outputs,
    initialAt: storage.initialAt,
    slackAt: storage.placeOf(SLACK)!.at,
  };
}

/** `more` lowers whatever else shares the kernel's arrays and constants. */
function lowerKernel<More>(
  context: ModuleContext,
  more: (outputs: readonly Place[]) => More,
): LoweredKernel & More {
  const { model } = context;
  const { observe, places } = lowerOutputs(context);
  const scenarios = [...model.scenarios].map(
    ([name, settings]) => [name, scenarioRoutine(context, settings)] as const,
  );
  const routines = {
    rhs: rhsRoutine(context),
    jacobian: lowerJacobian(context, context.rightSides),
    observe,
    defaults: defaultsRoutine(context),
    scenarios: new Map(scenarios),
    orders: ordersRoutine(context),
    derivative: lowerDerivative(context),
    start: routineReturning(context, [P], context.plain(model.start)),
    end: routineReturning(context, [P], context.plain(model.end ?? UNDEFINED)),
    changes: model.changes.map((change) => lowerChange(context, change)),
    ...more(places),
    // Any routine above may have added a switch, as a history does.
    timeSwitches: timeSwitchesRoutine(context),
  };
  // Only now are all the constants known, and after them the whole of p.
  const hoist = hoistRoutine(context);
  return {
    title: model.title,
    layout: layoutOf(context, places),
    proportional: proportionalStates(context),
    dependsOnTime: context.dependsOnTime,
    ...routines,
    hoist,
  };
}

export function lowerControl(model: Model, totals?: Totals): LoweredControl {
  const kernel = lowerKernel(new ModuleContext(withControlsAsStates(model, totals)), () => ({}));
  const { states } = kernel.layout;
  const controls = states.slice(model.states.length, model.states.length + model.controls.length);
  const stateCount = controls[0]!.at;
  const controlCount = states[model.states.length + controls.length]!.at - stateCount;
  return { kernel, controls, stateCount, controlCount, sense: model.objective!.isMaximum ? -1 : 1 };
}

/** A model as routines. Without an analysis they are only what a run needs. */
export function lowerModule(
  model: Model,
  analysis?: ModuleAnalysis,
  context: ModuleContext = new ModuleContext(model),
): LoweredModule {
  return lowerKernel(context, (outputs) => ({
    steppers: lowerSteppers(context, outputs),
    analysis: analysis && lowerAnalysis(context, analysis),
  }));
}
