import type { Expr } from "../../algebra/expression.js";
import { axesOf, initialOf, type Rule, type Target } from "../../model/model.js";
import { assign, entry } from "../build.js";
import { pulseShapesOf } from "../forcings.js";
import type { ModuleContext } from "../module-context.js";
import { INTO, P, parameter, T, Y } from "../parameters.js";
import type { Draft } from "../passes/draft.js";
import { routineOf } from "../passes/finish.js";
import type { Place, Position, Routine } from "../routine.js";
import { referenceTo } from "../shapes.js";
import { Layout } from "../storage.js";
import { lowerJacobian } from "./jacobian.js";
import { lowerOutputs } from "./outputs.js";
import { rhsRoutine } from "./rates.js";
import { seriesRoutine } from "./series.js";
import { lowerShapes } from "./watched.js";

const LAGS = parameter("lags", "numbers");
const SOURCES = parameter("sources", "numbers");

/** The runtime's `Delays` says what each part does. */
export interface LoweredDelays {
  readonly count: number;
  readonly remembered: readonly Place[];
  readonly sharedSums: number;
  readonly routines: ReadonlyMap<string, Routine>;
}

type Formula = Omit<Rule, "span">;

/** The whole of each quantity that has a delayed element, set to its own value. */
function rememberedIn({ delayedValues, model }: ModuleContext): Formula[] {
  const names = new Set([...delayedValues.all.values()].map(({ source }) => source.name));
  const inputs = new Set(model.inputs.map(({ name }) => name));
  return [...names].map((name) => {
    const variables = inputs.has(name) ? [] : model.scope.headOf(name);
    const target = referenceTo(name, variables);
    return { target, variables, value: target };
  });
}

/** Before the start, a state has its history or initial value, and an input follows its table. */
function historiesOf(context: ModuleContext, remembered: readonly Formula[]): Formula[] {
  const { model, storage, plain, timeSwitches } = context;
  const formulas = remembered.flatMap((own) => [
    storage.isState(own.target.name) ? { ...own, value: initialOf(own.target) } : own,
    ...model.histories.filter(({ target }) => target.name === own.target.name),
  ]);
  return formulas.map((own) => ({ ...own, value: timeSwitches.apply(plain(own.value)) }));
}

export function lowerDelays(context: ModuleContext): LoweredDelays | undefined {
  const { delayedValues, references, storage, hoister, plain, runSides, facts } = context;
  if (!delayedValues.hasDelays) return undefined;
  const remembered = rememberedIn(context);
  const layout = new Layout();
  const places = remembered.map(({ target }) => layout.add(target.name, axesOf(target)));
  const positionOf = ({ name, args }: Target): Position =>
    references.positionIn(layout.find(name)!, args);
  const setting = ({ target, variables, value }: Formula): Draft => ({
    variables,
    body: [assign(entry(INTO, positionOf(target)), value)],
    result: target,
  });

  const reads = [...delayedValues.all.values()].map(({ target, variables, source, lag }) => ({
    variables,
    body: [
      assign<Expr>(references.entryOf(target, LAGS), plain(lag)),
      assign<Expr>(references.entryOf(target, SOURCES), positionOf(source)),
    ],
  }));
  const present = remembered.map((own) => setting({ ...own, value: plain(own.value) }));
  const histories = historiesOf(context, remembered);
  const jacobian = lowerJacobian(context, runSides, undefined, storage.delayed.length);
  const routines = new Map([
    ["reads", routineOf(context, [P, LAGS, SOURCES], reads)],
    ["present", routineOf(context, [T, Y, P, INTO], present)],
    ["presentSeries", seriesRoutine(context, present)],
    ["history", routineOf(context, [T, P, INTO], hoister.from(histories.map(setting)))],
    ["rhs", rhsRoutine(context, runSides)],
    ["observe", lowerOutputs(context, context.delayed).observe],
    ["partials", jacobian.partials],
  ]);
  const values = histories.map(({ value }) => value);
  const forcings = lowerShapes(context, pulseShapesOf(values, [], facts).forcings);
  if (forcings) routines.set("historyForcings", forcings);
  return {
    count: storage.delayed.length - storage.y.length,
    remembered: places,
    sharedSums: jacobian.sharedSums,
    routines,
  };
}
