// A model as one parameter moves, and the defaults that use it follow.
import type { NumericSystem } from "../../../runtime/equilibria/numeric-system.js";
import type { Values } from "../../algebra/evaluate.js";
import type { Expr } from "../../algebra/expression.js";
import { initialName } from "../../algebra/indices.js";
import { dependence, substituter } from "../../algebra/traverse.js";
import type { Context } from "../context.js";
import { numericSystemOf } from "../equilibria/symbolic-system.js";
import { type Curvature, exactCurvature } from "../stability/centre-manifold.js";
import type { SymbolicAnalysis } from "../symbolic-analysis.js";

export interface Family {
  systemAt(value: number): NumericSystem;
  curvatureAt(value: number): Curvature;
}

export interface FamilyOfFormulas extends Family {
  valuesAt(value: number): Values;
}

export function familyOfFormulas(
  symbolic: SymbolicAnalysis,
  valuesAt: (value: number) => Values,
): FamilyOfFormulas {
  const { context } = symbolic;
  return {
    valuesAt,
    systemAt: (value) => numericSystemOf(context, symbolic.withDiseaseFree(), valuesAt(value)),
    curvatureAt: (value) => exactCurvature(context, valuesAt(value)),
  };
}

/** Makes a function that writes out the defaults and initial values that use a parameter. */
export function withDefaultsFollowing(
  { system }: Context,
  parameter: string,
): (expr: Expr) => Expr {
  const written = new Map([
    ...system.parameters.map(({ name, value }) => [name, value] as const),
    ...system.states.map(({ name, value }) => [initialName(name), value] as const),
  ]);
  const followers = new Map<string, Expr>();
  // Each name comes after those that it uses, so the memory of `follow` never goes stale.
  const follow = substituter(followers);
  const moves = dependence([parameter]);
  for (const name of system.exact.keys()) {
    const formula = name === parameter ? undefined : written.get(name);
    if (formula && moves(follow(formula))) followers.set(name, follow(formula));
  }
  return substituter(followers);
}
