import { type Expr, isCall } from "../../algebra/expression.js";
import { isVariable } from "../../algebra/traverse.js";
import { forcingFinder } from "../../derive/series/forcing.js";
import { recurrenceOf } from "../../derive/series/recurrence.js";
import { initialOf } from "../../model/model.js";
import { assign, declare, invoke, local, option } from "../build.js";
import type { ModuleContext } from "../module-context.js";
import { INTO, P, parameter, Y } from "../parameters.js";
import { type Draft, draft } from "../passes/draft.js";
import { finishedStatements } from "../passes/finish.js";
import { withLoads } from "../passes/load.js";
import { Sharer } from "../passes/share.js";
import type { References } from "../references.js";
import type { Entry, Local, Parameter, Routine, Statement, Value } from "../routine.js";
import { referenceTo } from "../shapes.js";
import { formulasIn } from "../walk.js";
import { stateAssignments } from "./rates.js";

const EXPANSION = parameter("s", "expansion");
const PARAMETERS: readonly Parameter[] = [
  EXPANSION,
  P,
  { ...Y, type: "series" },
  { ...INTO, type: "series" },
];
/** Holds the temporaries that are series, where p would hold them as numbers. */
const WORK = local("work");

/** Routines over power series in the embedding parameter of HPM, HAM and Adomian's method. */
export interface SeriesRoutines {
  readonly rates: Routine;
  /** The terms of the rates that hold no state. */
  readonly forcing: Routine;
  readonly guesses: Routine;
}

/** What `varies` is a series, and all else a number. */
interface Lowering {
  readonly references: References;
  readonly varies: (expr: Expr) => boolean;
}

const outOfP = (holder: Local | Entry): Local | Entry =>
  holder.kind === "entry" && holder.array === P ? { ...holder, array: WORK } : holder;

/** A formula as operations on series, whose constants are still formulas. */
function seriesOf(context: Lowering, expr: Expr): Value<Expr> {
  const { varies } = context;
  if (!varies(expr)) return invoke<Expr>("series.constant", EXPANSION, expr);
  if (isVariable(expr)) {
    if (expr.name === "t") return invoke("series.time", EXPANSION);
    return outOfP(context.references.holderOf(expr));
  }
  const each = (parts: readonly Expr[]): Value<Expr>[] =>
    parts.map((part) => seriesOf(context, part));
  if (isCall(expr, "if")) {
    return {
      kind: "operation",
      operator: "if",
      args: [expr.args[0]!, ...each(expr.args.slice(1))],
    };
  }
  const step = recurrenceOf(expr, varies);
  const args = each(step.operands);
  if (step.rule === "apply") args.unshift(option(step.name));
  if (step.rule === "power") args.push(step.exponent);
  return invoke<Expr>(`series.${step.rule}`, EXPANSION, ...args);
}

function overSeries(context: Lowering, statement: Statement<Expr>): Statement<Expr> {
  if ("body" in statement) {
    return { ...statement, body: statement.body.map((inner) => overSeries(context, inner)) };
  }
  if (statement.kind !== "let" && statement.kind !== "assign") return statement;
  const value = asSeries(context, statement.value);
  if (statement.kind === "let") return { ...statement, value };
  const target = outOfP(statement.target);
  return assign(
    target,
    statement.adds ? invoke<Expr>("series.sum", EXPANSION, target, value) : value,
  );
}

/** What is neither a number nor a formula is a running sum, which is a series already. */
function asSeries(context: Lowering, value: Value<Expr>): Value<Expr> {
  if (value.kind === "number") return invoke("series.constant", EXPANSION, value);
  return "key" in value ? seriesOf(context, value) : value;
}

function seriesBody(
  context: ModuleContext,
  results: readonly Draft[],
  varies: Lowering["varies"],
): Statement[] {
  const { references, hoister, storage } = context;
  const shared = new Sharer(context).within(hoister.from(results));
  const drafts = shared.map((one) => {
    if (one.defines && !varies(one.defines)) return one;
    const body = one.body.map((statement) => overSeries({ references, varies }, statement));
    return { ...one, body, reads: formulasIn(one.body) };
  });
  const needsWork = drafts.some(
    ({ defines }) => defines && varies(defines) && !references.isLocal(defines),
  );
  if (needsWork) drafts.unshift(draft(declare(WORK, invoke("series.array", INTO))));
  return withLoads(storage, [finishedStatements(context, drafts)]);
}

export function seriesRoutine(context: ModuleContext, results: readonly Draft[]): Routine {
  const body = seriesBody(context, results, context.facts.varies);
  return { description: [], parameters: PARAMETERS, body };
}

/** The same with the states as plain numbers: the runtime's `OverTime`. */
export function overTimeRoutine(context: ModuleContext, results: readonly Draft[]): Routine {
  const body = seriesBody(context, results, context.facts.holdsTime);
  return { description: [], parameters: [EXPANSION, Y, P, { ...INTO, type: "series" }], body };
}

/** For a model whose right sides and guesses are smooth. */
export function lowerSeries(context: ModuleContext): SeriesRoutines {
  const { model, rightSides, facts } = context;
  const forcingOf = forcingFinder(facts.holdsState);
  const forcing = rightSides.map((side) => ({ ...side, value: forcingOf(side.value) }));
  const starts = model.states.map(({ name }) => {
    const variables = model.scope.headOf(name);
    const target = referenceTo(name, variables);
    return { target, variables, value: initialOf(target) };
  });
  const guesses = model.guesses.map((guess) => ({ ...guess, value: context.plain(guess.value) }));
  return {
    rates: seriesRoutine(context, stateAssignments(context, INTO, rightSides)),
    forcing: seriesRoutine(context, stateAssignments(context, INTO, forcing)),
    guesses: seriesRoutine(context, stateAssignments(context, INTO, [...starts, ...guesses])),
  };
}
