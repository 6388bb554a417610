import type { Expr } from "../../algebra/expression.js";
import { type IntegralForm, integralFormOf, normalisationOf } from "../../model/derivative.js";
import { assign } from "../build.js";
import type { ModuleContext } from "../module-context.js";
import { INTO, P } from "../parameters.js";
import { draft } from "../passes/draft.js";
import { routineOf, routineReturning } from "../passes/finish.js";
import type { Routine } from "../routine.js";
import { referenceTo } from "../shapes.js";
import { labelOf } from "../storage.js";
import { stateAssignments } from "./rates.js";

/** Works out the constants that have been hoisted from other routines, but for the first few. */
export function hoistRoutine(context: ModuleContext, skipped = 0): Routine {
  const constants = [...context.hoister.constants.values()].slice(skipped);
  const drafts = constants.map(({ target, variables, value }) => {
    const formula = value.kind === "named" ? value.args[0]! : value;
    const statement = assign(context.references.entryOf(target), formula);
    return draft({ ...statement, remark: labelOf(target.name) }, variables);
  });
  return routineOf(context, [P], drafts);
}

/** Gives for each state a number that follows from its order. */
function routineOfOrders(context: ModuleContext, formula: (order: Expr) => Expr): Routine {
  const { model } = context;
  const rules = model.states.map(({ name, order }) => {
    const variables = model.scope.headOf(name);
    const value = context.plain(formula(order));
    return { target: referenceTo(name, variables), variables, value };
  });
  return routineOf(context, [P, INTO], stateAssignments(context, INTO, rules));
}

/** Gives the order of each state's derivative. */
export const ordersRoutine = (context: ModuleContext): Routine =>
  routineOfOrders(context, (order) => order);

/** The runtime's `KernelDerivative` says what each part is. */
export interface LoweredDerivative {
  readonly operator: string;
  readonly start: string;
  readonly routines: Readonly<Record<string, Routine>>;
}

export function lowerDerivative(context: ModuleContext): LoweredDerivative | undefined {
  const { derivative } = context.model;
  const { operator, start, dimension } = derivative;
  if (operator === "caputo") return undefined;
  const part = (name: keyof IntegralForm): Routine =>
    routineOfOrders(context, (order) => integralFormOf(derivative, order)[name]);
  const routines = {
    a: part("a"),
    b: part("b"),
    powers: part("q"),
    normalisations: routineOfOrders(context, (order) => normalisationOf(derivative, order)),
    dimension: routineReturning(context, [P], context.plain(dimension)),
  };
  return { operator, start, routines };
}
