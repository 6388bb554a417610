import type { Expr } from "../../algebra/expression.js";
import type { Input } from "../../model/model.js";
import { assign, invoke, list, option, perform } from "../build.js";
import { pieceOf } from "../inputs.js";
import type { ModuleContext } from "../module-context.js";
import { P, parameter, T } from "../parameters.js";
import { type Draft, draft } from "../passes/draft.js";
import { routineInSections, routineReturning } from "../passes/finish.js";
import type { Routine, Value } from "../routine.js";
import { isLinearInTime } from "../shapes.js";
import { labelOf } from "../storage.js";
import type { Switch } from "../switches.js";

const CLOCK = parameter("clock", "clock");

/** The arguments that describe an input to a procedure. */
export function curveOf({ plain }: ModuleContext, input: Input): Value<Expr>[] {
  return [option(input.interpolation), list(input.times.map(plain)), list(input.values.map(plain))];
}

function pieceSelection(context: ModuleContext, input: Input): Draft {
  const [first] = pieceOf(context.storage, input);
  const position = context.references.positionOf(first!);
  const statement = perform("selectPiece", ...curveOf(context, input), CLOCK, P, position);
  return draft({ ...statement, remark: input.name });
}

function switchSetting(context: ModuleContext, timeSwitch: Switch): Draft {
  const { kind, argument, target, variables } = timeSwitch;
  const isLinear = isLinearInTime(argument);
  const ofTime: Value = { kind: "closure", routine: routineReturning(context, [T], argument) };
  const setting = invoke(`${kind}FromNow`, CLOCK, ofTime, option(isLinear));
  const statement = assign(context.references.entryOf(target), setting);
  return draft({ ...statement, remark: labelOf(target.name) }, variables);
}

/** Sets the inputs and switches for the stretch of time that starts now, and notes its end. */
export function timeSwitchesRoutine(context: ModuleContext): Routine | undefined {
  const drafts = [
    ...context.model.inputs.map((input) => pieceSelection(context, input)),
    ...[...context.timeSwitches.all.values()].map((one) => switchSetting(context, one)),
  ];
  // A switch may read any element of an earlier one, so they share no loop.
  const sections = drafts.map((one) => [one]);
  return drafts.length ? routineInSections(context, [CLOCK, P], sections) : undefined;
}
