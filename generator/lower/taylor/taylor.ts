import { TAYLOR_DEGREE } from "../../../runtime/core/kernel.js";
import { sizeOfAxes } from "../../algebra/indices.js";
import { axesOf, isStratified } from "../../model/model.js";
import type { ModuleContext } from "../module-context.js";
import { withLoads } from "../passes/load.js";
import type { Local, Routine } from "../routine.js";
import { COEFFICIENTS, type Expansion, EXPANSION_PARAMETERS, SERIES_LENGTH } from "./expansion.js";
import { loopedExpansion } from "./looped.js";
import { TaylorProgram } from "./program.js";
import { writtenOutExpansion } from "./written-out.js";

/** Past these, the code is more than V8 will optimise. */
const MAX_WRITTEN_OUT_MULTIPLICATIONS = 2600;
const MAX_LOOPED_RECURRENCES = 300;
/** This many linear terms take about as much code as one recurrence. */
const TERMS_PER_RECURRENCE = 4;
const MAX_INNER_COEFFICIENTS = 2e7;

export interface LoweredTaylor {
  readonly expand: Routine;
  /** The array that `expand` fills, which the module must provide, and its length. */
  readonly coefficients: Local;
  readonly length: number;
  /** Whether there are roots or explicit time, which the series at one point may not reveal. */
  readonly mayMislead: boolean;
}

function linearTermCount({ inner, rates }: TaylorProgram): number {
  const sums = inner.flatMap(({ rule }) => (rule.kind === "linear" ? [rule.value] : []));
  return [...rates, ...sums].reduce((count, { terms }) => count + terms.length, 0);
}

function canWriteOut(program: TaylorProgram): boolean {
  const convolutions = program.inner.filter(({ rule }) => rule.kind !== "linear").length;
  const meanConvolutionLength = SERIES_LENGTH / 2;
  const perDegree =
    linearTermCount(program) + 2 * program.rates.length + convolutions * meanConvolutionLength;
  return TAYLOR_DEGREE * perDegree <= MAX_WRITTEN_OUT_MULTIPLICATIONS;
}

function canLoop(program: TaylorProgram): boolean {
  const { inner } = program;
  const recurrences = inner.length + linearTermCount(program) / TERMS_PER_RECURRENCE;
  const elements = inner.reduce((count, { target }) => count + sizeOfAxes(axesOf(target)), 0);
  return (
    recurrences <= MAX_LOOPED_RECURRENCES && SERIES_LENGTH * elements <= MAX_INNER_COEFFICIENTS
  );
}

function expansionOf(context: ModuleContext, program: TaylorProgram): Expansion | undefined {
  if (!isStratified(context.model) && canWriteOut(program)) {
    return writtenOutExpansion(context, program);
  }
  return canLoop(program) ? loopedExpansion(context, program) : undefined;
}

/** The Taylor recurrences of a smooth model, unless there are too many. */
export function lowerTaylor(context: ModuleContext): LoweredTaylor | undefined {
  if (!context.scalarsAreLocals) return undefined;
  const program = new TaylorProgram(context);
  const expansion = expansionOf(context, program);
  if (!expansion) return undefined;
  const description = [
    `Fills c with the Taylor series of the states to degree ${TAYLOR_DEGREE}, in powers of`,
    "(time - t)/timeScale. Coefficient k + 1 of a state is timeScale/(k + 1) times coefficient k",
    `of its right side. ${expansion.note}`,
  ];
  const body = withLoads(context.storage, [expansion.body]);
  return {
    expand: { description, parameters: EXPANSION_PARAMETERS, body },
    coefficients: COEFFICIENTS,
    length: expansion.length,
    mayMislead:
      context.dependsOnTime ||
      context.inRates.forcings.length + context.inRates.bells.length > 0 ||
      program.hasRoots,
  };
}
