import {
  type Cost,
  costAt,
  HIGHEST_DEGREE,
  type TaylorRoutines,
} from "../../../runtime/core/taylor-recurrences.js";
import { sizeOfAxes } from "../../algebra/indices.js";
import { axesOf, isStratified } from "../../model/model.js";
import type { ModuleContext } from "../module-context.js";
import { withLoads } from "../passes/load.js";
import { packed } from "../passes/pack.js";
import type { Routine } from "../routine.js";
import { runningCost, writtenCost } from "./cost.js";
import { type Expansion, EXPANSION_PARAMETERS } from "./expansion.js";
import { loopedExpansion } from "./looped.js";
import { marchRoutine, proposeRoutine, rowsUntilRoutine } from "./march.js";
import {
  courseRoutine,
  differentiateRoutine,
  evaluateRoutine,
  integrateRoutine,
  tabulateRoutine,
} from "./polynomials.js";
import { TaylorProgram } from "./program.js";
import { States } from "./states.js";
import { writtenOutExpansion } from "./written-out.js";

/** Past these, the code is more than V8 will optimise. */
const MAX_WRITTEN_OUT_MULTIPLICATIONS = 2600;
const MAX_LOOPED_RECURRENCES = 300;
/** Longer code outgrows the processor's cache of instructions, and runs at half the speed. */
const MAX_CACHED_MULTIPLICATIONS = 1800;
/** A model with many products wants a low degree anyway, so it is written out to no less. */
const LEAST_WRITTEN_OUT_DEGREE = 10;
/** This many linear terms take about as much code as one recurrence. */
const TERMS_PER_RECURRENCE = 4;
const MAX_INNER_COEFFICIENTS = 2e7;

/** The runtime's `TaylorRecurrences` says what each part does. */
export interface LoweredTaylor {
  readonly routines: Readonly<Record<keyof TaylorRoutines<never>, Routine>>;
  readonly pack: Routine;
  readonly packedLength: number;
  readonly highestDegree: number;
  readonly width: number;
  readonly cost: Cost;
  readonly mayMislead: boolean;
  /** Whether `expand` has no strata to run side by side, so that two runs can. */
  readonly suitsLanes: boolean;
}

/** The highest degree to which the recurrences can be written out. */
function writtenOutDegree(cost: Cost): number | undefined {
  let degree = HIGHEST_DEGREE;
  while (degree > LEAST_WRITTEN_OUT_DEGREE && costAt(cost, degree) > MAX_CACHED_MULTIPLICATIONS)
    degree -= 2;
  return costAt(cost, degree) <= MAX_WRITTEN_OUT_MULTIPLICATIONS ? degree : undefined;
}

function canLoop({ inner, rates }: TaylorProgram): boolean {
  const sums = inner.flatMap(({ rule }) => (rule.kind === "linear" ? [rule.value] : []));
  const terms = [...rates, ...sums].reduce((count, sum) => count + sum.terms.length, 0);
  const elements = inner.reduce((count, { target }) => count + sizeOfAxes(axesOf(target)), 0);
  return (
    inner.length + terms / TERMS_PER_RECURRENCE <= MAX_LOOPED_RECURRENCES &&
    (HIGHEST_DEGREE + 1) * elements <= MAX_INNER_COEFFICIENTS
  );
}

function expansionOf(context: ModuleContext, program: TaylorProgram): Expansion | undefined {
  const degree = writtenOutDegree(writtenCost(program, context.heldSides));
  if (degree && !isStratified(context.model)) return writtenOutExpansion(context, program, degree);
  return canLoop(program) ? loopedExpansion(context, program) : undefined;
}

/** The Taylor recurrences of a smooth model, unless there are too many. */
export function lowerTaylor(context: ModuleContext): LoweredTaylor | undefined {
  if (!context.scalarsAreLocals) return undefined;
  const program = new TaylorProgram(context);
  const expansion = expansionOf(context, program);
  if (!expansion) return undefined;
  const { highestDegree, width } = expansion;
  const description = [
    "Fills c with the Taylor series of the states, in powers of (time - t)/unit. Coefficient k + 1",
    "of a state is unit/(k + 1) times coefficient k " +
      "of its right side. Here p is what `pack` makes.",
    expansion.note,
  ];
  const states = new States(context.storage.y.length, width);
  const { body, pack, length } = packed(withLoads(context.storage, [expansion.body]));
  return {
    routines: {
      expand: { description, parameters: EXPANSION_PARAMETERS, body },
      march: marchRoutine(),
      propose: proposeRoutine(states),
      evaluate: evaluateRoutine(states),
      course: courseRoutine(states),
      integrate: integrateRoutine(states),
      differentiate: differentiateRoutine(states),
      tabulate: tabulateRoutine(states),
      rowsUntil: rowsUntilRoutine(),
    },
    pack,
    packedLength: length,
    highestDegree,
    width,
    cost: runningCost(program, context.heldSides),
    mayMislead:
      context.dependsOnTime ||
      context.inRates.forcings.length + context.inRates.bells.length > 0 ||
      program.mayMislead,
    suitsLanes: !isStratified(context.model),
  };
}
