// What the adaptive methods watch within a step, as routines over any kind of number.
import type { Expr } from "../../algebra/expression.js";
import { freeIndexFinder, sizeOfAxes } from "../../algebra/indices.js";
import { namesIn } from "../../algebra/traverse.js";
import { assign, entry } from "../build.js";
import { isLoneFactor } from "../forcings.js";
import type { ModuleContext } from "../module-context.js";
import { INTO } from "../parameters.js";
import { draft } from "../passes/draft.js";
import type { Routine } from "../routine.js";
import { Layout } from "../storage.js";
import type { Switch } from "../switches.js";
import { rhsRoutine } from "./rates.js";
import { seriesRoutine } from "./series.js";

/** The runtime's `StateSwitches` says what each part does. */
export interface LoweredSwitches {
  readonly settings: readonly {
    kind: Switch["kind"];
    at: number;
    count: number;
    isInOutput: boolean;
    isInTrigger: boolean;
    isTestedLater: boolean;
  }[];
  readonly arguments: Routine;
  readonly rhs: Routine;
}

export interface LoweredForcings {
  readonly readsStates: boolean;
  readonly isLoneFactor: boolean;
  readonly values: Routine;
}

/** Gives the elements of some formulas, one after another. */
function listing(context: ModuleContext, formulas: readonly Expr[], label: string): Routine {
  const freeIn = freeIndexFinder();
  const layout = new Layout();
  const drafts = formulas.map((formula, at) => {
    const variables = freeIn(formula);
    const axes = variables.map(({ axis }) => axis);
    const position = context.references.positionIn(layout.add(`#${at}`, axes, label), variables);
    return draft(assign(entry(INTO, position), formula), variables);
  });
  return seriesRoutine(context, drafts);
}

export function lowerStateSwitches(context: ModuleContext): LoweredSwitches | undefined {
  const switches = [...context.stateSwitches.all.values()];
  if (switches.length === 0) return undefined;
  const settings = switches.map(({ kind, target, argument }) => {
    const { at, axes } = context.storage.placeOf(target.name)!;
    return {
      kind,
      at,
      count: sizeOfAxes(axes),
      isInOutput: context.testedInOutputs.has(target.name),
      isInTrigger: context.testedInTriggers.has(target.name),
      isTestedLater: [...namesIn([argument])].some((name) => context.testedLater.has(name)),
    };
  });
  const formulas = switches.map(({ argument }) => argument);
  return {
    settings,
    arguments: listing(context, formulas, "argument"),
    rhs: rhsRoutine(context, context.heldSides),
  };
}

export function lowerShapes(context: ModuleContext, shapes: readonly Expr[]): Routine | undefined {
  return shapes.length > 0 ? listing(context, shapes, "pulse") : undefined;
}

export function lowerForcings(context: ModuleContext): LoweredForcings | undefined {
  const { forcings } = context.inRates;
  if (forcings.length === 0) return undefined;
  const readsStates = forcings.some(context.facts.holdsState);
  return {
    readsStates,
    isLoneFactor: isLoneFactor(forcings, context.heldSides),
    values: listing(context, forcings, "forcing"),
  };
}
