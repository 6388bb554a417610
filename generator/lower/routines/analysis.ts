import { type Expr, num } from "../../algebra/expression.js";
import type { Matrix } from "../../algebra/matrix.js";
import type { Solution } from "../../derive/equilibria/solutions.js";
import type { ModuleAnalysis, ModuleFormulas, ModuleLoops } from "../../derive/for-module.js";
import { type Model, timeHolder } from "../../model/model.js";
import { patternOf } from "../../model/periods.js";
import { toText } from "../../print/text.js";
import { list } from "../build.js";
import type { ModuleContext } from "../module-context.js";
import { INTO, P, T, Y } from "../parameters.js";
import { routineOf, routineReturning } from "../passes/finish.js";
import { rightSidesOf } from "../right-sides.js";
import type { Parameter, Place, Routine } from "../routine.js";
import { type Jacobian, lowerJacobian } from "./jacobian.js";
import { type LoweredPast, lowerPast } from "./past.js";
import { stateAssignments } from "./rates.js";

interface Common {
  readonly periods: Routine | undefined;
  readonly pattern: Routine | undefined;
  readonly assumptions: readonly string[];
  readonly derivative: string | undefined;
  readonly orderParameter: string | undefined;
  readonly noR0: string | undefined;
  readonly delays: LoweredPast | undefined;
}

export interface LoweredBranch {
  readonly roots: readonly { readonly state: number; readonly coefficients: Routine }[];
  readonly point: Routine;
}

/** The runtime's `Formulas`. The routines that do not take p see it from around them. */
export interface LoweredFormulas extends Common {
  readonly kind: "formulas";
  readonly active: readonly number[];
  readonly infected: readonly number[];
  readonly stated: readonly number[];
  readonly r0: Routine | undefined;
  readonly margin: Routine | undefined;
  readonly statedValues: Routine;
  readonly F: Routine;
  readonly V: Routine;
  readonly diseaseFree: readonly LoweredBranch[] | undefined;
  readonly laws: Routine;
  readonly branches: readonly LoweredBranch[] | undefined;
  readonly assumed: Routine;
}

/** The runtime's `Loops`, whose size does not grow with the strata. */
export interface LoweredLoops extends Common {
  readonly kind: "loops";
  readonly active: readonly Place[];
  readonly infected: readonly Place[];
  readonly stated: readonly Place[];
  readonly diseaseFree: Routine;
  readonly gains: Jacobian;
  readonly rest: Jacobian;
}

export type LoweredAnalysis = LoweredFormulas | LoweredLoops;

function common(
  context: ModuleContext,
  { assumptions, derivative, orderParameter, noR0, periods, delayed }: ModuleAnalysis,
): Common {
  return {
    assumptions,
    derivative,
    orderParameter,
    noR0,
    delays: delayed && lowerPast(context, delayed),
    periods: periods && routineReturning(context, [P], list(periods)),
    pattern: periods && routineReturning(context, [T, P], list(patternOf(context.model))),
  };
}

function lowerFormulas(context: ModuleContext, formulas: ModuleFormulas): LoweredFormulas {
  const { active, infected, system, r0, margin } = formulas;
  const vector = (parameters: readonly Parameter[], items: readonly Expr[]): Routine =>
    routineReturning(context, parameters, list(items));
  const matrix = (parameters: readonly Parameter[], rows: Matrix<Expr>): Routine =>
    routineReturning(context, parameters, list(rows.map((row) => list(row))));
  const branch = ({ roots, point }: Solution): LoweredBranch => ({
    roots: roots.map(({ state, coefficients }) => {
      return { state, coefficients: vector([Y], coefficients) };
    }),
    point: vector([Y], point),
  });
  const laws = system.laws.map(({ pivot, weights }) => [num(pivot), ...weights]);
  return {
    kind: "formulas",
    active,
    infected,
    stated: [...system.stated.keys()],
    ...common(context, formulas),
    r0: r0 && { ...routineReturning(context, [P], r0), description: [`R0 = ${toText(r0)}`] },
    margin: margin && routineReturning(context, [P], margin),
    statedValues: vector([], [...system.stated.values()]),
    F: matrix([T, Y], system.F),
    V: matrix([T, Y], system.V),
    diseaseFree: system.diseaseFree?.map(branch),
    laws: matrix([], laws),
    branches: system.branches?.map(branch),
    assumed: vector([], system.assumed),
  };
}

function lowerLoops(context: ModuleContext, loops: ModuleLoops): LoweredLoops {
  const { model, storage, plain } = context;
  const { active, groups, diseaseFree } = loops;
  const placesOf = (names: Iterable<string>): Place[] =>
    [...new Set(names)].map((name) => storage.placeOf(name)!);
  const jacobianOf = (part: Model | undefined): Jacobian =>
    lowerJacobian(context, part ? rightSidesOf(part, plain, new Map()) : []);
  const holdTime = timeHolder(model);
  const known = diseaseFree.map((rule) => ({ ...rule, value: plain(holdTime(rule.value)) }));
  return {
    kind: "loops",
    active: placesOf(active),
    infected: placesOf(groups?.infected ?? []),
    stated: placesOf(model.diseaseFree.map(({ target }) => target.name)),
    ...common(context, loops),
    diseaseFree: routineOf(context, [T, Y, P, INTO], stateAssignments(context, INTO, known)),
    gains: jacobianOf(groups?.gains),
    rest: jacobianOf(groups?.rest),
  };
}

/** What R0 and the equilibria are worked out from. */
export const lowerAnalysis = (context: ModuleContext, analysis: ModuleAnalysis): LoweredAnalysis =>
  analysis.kind === "loops" ? lowerLoops(context, analysis) : lowerFormulas(context, analysis);
