import { div, mul, pow, sub } from "../../algebra/arithmetic.js";
import { differentiate } from "../../algebra/differentiate.js";
import {
  asPower,
  type Expr,
  isNegated,
  isUndefined,
  named,
  num,
  ONE,
  ZERO,
} from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import { dependence, namesIn, substitute } from "../../algebra/traverse.js";
import type { Context } from "../context.js";
import type { NextGeneration } from "./derivation.js";

/** R0, or the reproduction number of one strain. `rational` is the power of it that has no root. */
export interface Threshold {
  readonly symbol: Expr;
  readonly power: Expr;
  readonly rational: Expr;
  /**
   * Each parameter that it is linear in, as a function of the value of `rational`. Plain factors
   * come first.
   */
  readonly levers: readonly { readonly name: string; readonly at: (value: Expr) => Expr }[];
}

function leversOf(context: Context, rational: Expr): Threshold["levers"] {
  const levers = [...namesIn([rational])].flatMap((name) => {
    const slope = differentiate(rational, name);
    const rest = substitute(rational, [[name, ZERO]]);
    if (isUndefined(rest) || dependence([name])(slope) || vanishes(slope)) return [];
    return [
      {
        name,
        isFactor: vanishes(rest),
        at: (value: Expr) => div(sub(value, rest), context.simplify(slope)),
      },
    ];
  });
  return levers.sort((a, b) => Number(b.isFactor) - Number(a.isFactor));
}

export function thresholdsOf(
  context: Context,
  reproduction: NextGeneration | undefined,
): Threshold[] {
  const isThreshold = reproduction?.formula && reproduction.footing !== "cycle";
  const blocks = isThreshold ? reproduction.radius!.blocks : [];
  return blocks.map(({ radius }, at) => {
    const [base, exponent] = asPower(radius);
    const degree =
      exponent.kind === "number" && exponent.value.num === 1n ? num(exponent.value.den) : undefined;
    const name = context.names.claim(blocks.length > 1 ? `R0_${at + 1}` : "R0");
    const symbol = named(name, blocks.length > 1 ? radius : reproduction!.formula!);
    const rational = degree ? base : radius;
    return {
      symbol,
      power: pow(symbol, degree ?? ONE),
      rational,
      levers: leversOf(context, rational),
    };
  });
}

/**
 * The shortest way found to write a formula with a threshold in the place of one of its parameters.
 */
export function inTermsOf(
  context: Context,
  thresholds: readonly Threshold[],
  expr: Expr,
): Expr | undefined {
  const used = namesIn([expr]);
  const forms = thresholds.flatMap(({ levers, power }) => {
    const rewritten = levers
      .filter(({ name }) => used.has(name))
      .slice(0, 5)
      .map(({ name, at }) => substitute(expr, [[name, at(power)]]));
    return rewritten.flatMap((form) => context.factored(form) ?? []);
  });
  const [best] = forms.sort((a, b) => a.size - b.size);
  return best && best.size <= expr.size ? best : undefined;
}

/** A multiple of R0 - 1, written as one. */
export function asMultiple(context: Context, thresholds: readonly Threshold[], expr: Expr): Expr {
  for (const { power, rational } of thresholds) {
    for (const [low, high, shown] of [
      [rational, ONE, sub(ONE, power)],
      [ONE, rational, sub(power, ONE)],
    ] as const) {
      const factor = context.factored(div(expr, sub(high, low)));
      if (factor && factor.size + 2 <= expr.size && !isNegated(factor)) return mul(factor, shown);
    }
  }
  return expr;
}
