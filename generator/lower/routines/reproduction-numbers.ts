import type { Expr } from "../../algebra/expression.js";
import { isTest, STEPS } from "../../algebra/functions.js";
import { nodesOf } from "../../algebra/traverse.js";
import { type CaseRate, caseRatesOf } from "../../derive/reproduction/effective.js";
import { stateOfCases } from "../../derive/reproduction/per-case.js";
import { R0_NAME, RT_NAME } from "../../model/reproduction-numbers.js";
import type { ModuleContext } from "../module-context.js";
import type { Place } from "../routine.js";
import { type Jacobian, lowerJacobian } from "./jacobian.js";

/** The runtime's `EffectiveNumber`. */
export interface LoweredRt {
  readonly at: number;
  readonly outputs: readonly Place[];
  readonly jumping: readonly Place[];
  readonly infected: readonly Place[];
  readonly gains: Jacobian;
  readonly rest: Jacobian;
}

/** Each is undefined unless an output uses it. */
export interface LoweredNumbers {
  /** Where p holds R0. */
  readonly r0At: number | undefined;
  readonly rt: LoweredRt | undefined;
}

function lowerRt(context: ModuleContext, at: number, outputs: readonly Place[]): LoweredRt {
  const { model, storage, plain, holdsRt } = context;
  const { infected, gains, rest } = caseRatesOf(model);
  const jacobianOf = (rates: readonly CaseRate[]): Jacobian => {
    const sides = rates.map((rate) => ({ ...rate, value: plain(rate.value) }));
    return lowerJacobian(context, sides, stateOfCases);
  };
  const isStep = (expr: Expr): boolean =>
    isTest(expr) || (expr.kind === "call" && STEPS.includes(expr.name));
  const jumpsWithRt = (value: Expr): boolean => nodesOf([value]).filter(isStep).some(holdsRt);
  const formulas = new Map(model.lets.map(({ name, value }) => [name, value]));
  return {
    at,
    outputs: outputs.filter(({ name }) => holdsRt(formulas.get(name)!)),
    jumping: outputs.filter(({ name }) => jumpsWithRt(formulas.get(name)!)),
    infected: infected.map((name) => storage.placeOf(name)!),
    gains: jacobianOf(gains),
    rest: jacobianOf(rest),
  };
}

export function lowerNumbers(context: ModuleContext, outputs: readonly Place[]): LoweredNumbers {
  const rt = context.storage.placeOf(RT_NAME);
  return {
    r0At: context.storage.placeOf(R0_NAME)?.at,
    rt: rt && lowerRt(context, rt.at, outputs),
  };
}
