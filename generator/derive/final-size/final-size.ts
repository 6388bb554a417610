// Where an epidemic without demography ends, from its actual start.
import { type Expr, symbol, ZERO } from "../../algebra/expression.js";
import { namesIn, substituter } from "../../algebra/traverse.js";
import type { Analysed } from "../analysed.js";
import type { Context } from "../context.js";
import { canWriteOut, elementCount } from "../size.js";
import { type Form, formOf, Reader } from "./form.js";
import { type FinalFormulas, formulasOf } from "./formulas.js";
import { outcomeOf } from "./numbers.js";
import {
  hasDemography,
  hasNegativeFlow,
  obstacleOfKind,
  obstacleOfMisfit,
  restsWithoutDisease,
} from "./obstacles.js";

/** Past this many states, the rates are not read one by one. */
const MAX_STATES = 400;

export interface FinalSize {
  /** Undefined in a model that is too large for them. */
  readonly formulas: FinalFormulas | undefined;
  /** By state. NaN without values, and for a counter whose rate is not of the form. */
  readonly limits: readonly number[];
  /** The share that is infected in the end of all who were susceptible, and of each class. */
  readonly attackRate: number;
  readonly attackRates: ReadonlyMap<number, number>;
  readonly assumptions: readonly string[];
}

/** Completes "The final size is not derived, because …". */
export interface NoFinalSize {
  readonly obstacle: string;
}

function attempt(context: Context, rates: readonly Expr[]): Form | NoFinalSize {
  const reader = new Reader(context, rates);
  const form = formOf(reader);
  if ("fault" in form) return { obstacle: obstacleOfMisfit(reader, form) };
  if (form.forces.size === 0) return { obstacle: "no state is a susceptible class" };
  return hasNegativeFlow(context, form)
    ? { obstacle: "a rate or initial value is negative" }
    : form;
}

function solved(analysis: Analysed, context: Context, form: Form, zeros: string[]): FinalSize {
  const outcome = outcomeOf(context, form);
  const classes = [...form.forces.keys()];
  const cases = outcome?.cases ?? classes.map(() => NaN);
  const starts = classes.map((state) => context.valueOf(context.initial(state)));
  const total = (amounts: readonly number[]): number => amounts.reduce((a, b) => a + b, 0);
  const assumptions = [
    zeros.length > 0 && `The final size is for ${zeros.map((name) => `${name} = 0`).join(", ")}.`,
    !outcome && "The final size takes it that infection fades once nobody is newly infected.",
    total(cases) === 0 && "Nobody is infected from this start, whatever R0 is.",
  ];
  return {
    formulas: analysis.symbolic && formulasOf(context, form),
    limits: outcome?.limits ?? context.states.map(() => NaN),
    attackRate: total(cases) / total(starts),
    attackRates: new Map(classes.map((state, at) => [state, cases[at]! / starts[at]!])),
    assumptions: assumptions.filter((sentence) => sentence !== false),
  };
}

function ofLargeModel(analysis: Analysed): NoFinalSize | undefined {
  const isClosed = analysis.reproduction() && restsWithoutDisease(analysis.numbers().systemAt());
  return isClosed ? { obstacle: "the model is too large to be written out" } : undefined;
}

/** Undefined for a model that has demography, or no `infected` statement. */
export function finalSizeOf(analysis: Analysed): FinalSize | NoFinalSize | undefined {
  const { model, symbolic } = analysis;
  if (model.infected.length === 0) return undefined;
  if (!symbolic && (elementCount(model.states) > MAX_STATES || !canWriteOut(model)))
    return ofLargeModel(analysis);
  const context = symbolic?.context ?? analysis.context;
  const rates = context.system.states.map(({ rhs }) => context.read(rhs));
  // Waning, deaths or births at a rate of 0 are none.
  const zeros = [...namesIn(rates)].filter((name) => context.valueOf(symbol(name)) === 0);
  const withZeros = rates.map(substituter(new Map(zeros.map((name) => [name, ZERO]))));

  const obstacle = obstacleOfKind(context);
  const general = obstacle ? { obstacle } : attempt(context, rates);
  if ("forces" in general) return solved(analysis, context, general, []);
  const special = obstacle || zeros.length === 0 ? general : attempt(context, withZeros);
  if ("forces" in special) return solved(analysis, context, special, zeros);
  return hasDemography(context, withZeros) ? undefined : special;
}
