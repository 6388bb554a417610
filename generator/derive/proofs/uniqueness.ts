// Existence, uniqueness and Ulam-Hyers stability, by Banach's theorem on the integral equation.
// The norm is the sum over the states of the largest absolute value of each.
import { bisect } from "../../../runtime/numerics/roots.js";
import { gammaRatio } from "../../../runtime/numerics/special.js";
import { add, div, mul, pow, sub } from "../../algebra/arithmetic.js";
import { evaluator } from "../../algebra/evaluate.js";
import { distinct, type Expr, isZero, named, ONE, same, symbol } from "../../algebra/expression.js";
import { call } from "../../algebra/functions.js";
import { integralFormOf, normalisationOf } from "../../model/derivative.js";
import type { Derivative } from "../../model/model.js";
import type { Context } from "../context.js";
import { dropsNormalisation } from "../operator.js";
import { type Box, boxAroundStart, isLinear, systemLipschitz } from "./lipschitz.js";
import { Prover } from "./prover.js";

/** Beyond this exponent, Gronwall's constant is too large for a number. */
const MAX_EXPONENT = 690;
const MAX_TERMS = 100_000;

/** The constant (E_q(argument)/slack − 1)/L, which needs no contraction. */
export interface Gronwall {
  readonly power: Expr;
  readonly argument: Expr;
  /** exp(argument) at power 1, and otherwise a name for Mittag-Leffler's function of it. */
  readonly growth: Expr;
  readonly constant: Expr;
  /** 1 − a·L. */
  readonly slack: Expr;
  readonly value: number;
}

export interface Uniqueness {
  /** Where the Lipschitz constant holds. */
  readonly box: Box;
  readonly isInvariant: boolean;
  readonly lipschitz: Expr;
  /** The length of the run. */
  readonly time: Expr;
  /** The norm of the integral operator over that time. */
  readonly weight: Expr;
  /** The condition is that this is below 1. */
  readonly contraction: Expr;
  readonly holds: boolean | undefined;
  /** The condition holds for runs shorter than this. It is 0 if for none. */
  readonly longestTime: number;
  /** Valid only where the condition holds. */
  readonly ulamHyers: Expr;
  readonly gronwall: Gronwall | undefined;
}

/** The derivative of the states of one order. */
interface Kernel {
  readonly derivative: Derivative;
  readonly order: Expr;
}

/** A long normalisation gets a name. */
function kernelsOf({ system, names, valueOf }: Context): Kernel[] {
  const { derivative } = system.model;
  const orders = distinct(system.states.map(({ order }) => order));
  return orders.map((order) => {
    if (dropsNormalisation(derivative, order, valueOf)) return { derivative, order: ONE };
    const M = normalisationOf(derivative, order);
    const normalisation = M.size > 1 ? named(names.claim("M"), M) : M;
    return { derivative: { ...derivative, normalisation }, order };
  });
}

/** The most that the integral form makes of a rate of size 1 within some time. */
function weightOf({ derivative, order }: Kernel, time: Expr): Expr {
  const { a, b, q } = integralFormOf(derivative, order);
  const { dimension } = derivative;
  const sum = add(q, dimension);
  const gammas = same(q, ONE) ? ONE : div(call("Gamma", add(dimension, ONE)), call("Gamma", sum));
  return add(a, mul(b, gammas, pow(time, sub(sum, ONE))));
}

/** Mittag-Leffler's function at z ≥ 0, where its series has no cancellation. */
function mittagLeffler(q: number, z: number): number {
  if (!(z ** (1 / q) <= MAX_EXPONENT)) return NaN;
  let sum = 1;
  let term = 1;
  for (let k = 0; k < MAX_TERMS; k++) {
    term *= z * gammaRatio(k * q + 1, q);
    if (sum + term === sum) return sum;
    sum += term;
  }
  return NaN;
}

function gronwallOf(
  { valueOf, names }: Context,
  { derivative, order }: Kernel,
  L: Expr,
  time: Expr,
): Gronwall | undefined {
  const { a, b, q } = integralFormOf(derivative, order);
  const slack = sub(ONE, mul(a, L));
  if (!same(derivative.dimension, ONE) || valueOf(slack) <= 0 || valueOf(L) === 0) return undefined;
  const exponent = div(mul(b, L, pow(time, q)), slack);
  const isExponential = same(q, ONE);
  const argument = isExponential ? exponent : named(names.claim("z_G"), exponent);
  const growth = isExponential ? call("exp", argument) : symbol(names.claim("G_T"));
  const constant = div(sub(div(growth, slack), ONE), L);
  const value = (mittagLeffler(valueOf(q), valueOf(argument)) / valueOf(slack) - 1) / valueOf(L);
  return { power: q, argument, growth, constant, slack, value };
}

function longestTimeOf(contractionAt: (time: number) => number): number {
  const excess = (logarithm: number): number => contractionAt(Math.exp(logarithm)) - 1;
  if (Number.isNaN(excess(0))) return NaN;
  if (excess(-MAX_EXPONENT) >= 0) return 0;
  if (excess(MAX_EXPONENT) < 0) return Infinity;
  return Math.exp(bisect(excess, -MAX_EXPONENT, MAX_EXPONENT));
}

/** `region` is that of the rates, if they have one that holds the start. A string says why not. */
export function uniquenessOf(
  context: Context,
  region: Box | undefined,
  isInvariant: boolean,
): Uniqueness | string {
  const { system, names, valueOf } = context;
  const { end } = system.model;
  const box = isLinear(context) ? [] : (region ?? boxAroundStart(context));
  const constant = systemLipschitz(context, new Prover(context), box);
  if (typeof constant === "string") return constant;
  const lipschitz = isZero(constant) ? constant : named(names.claim("L_f"), constant);
  const timeName = names.claim("T_run");
  const time = end ? named(timeName, sub(end, system.start)) : symbol(timeName);
  const kernels = kernelsOf(context);
  const weightOver = (length: Expr): Expr =>
    call("max", ...kernels.map((kernel) => weightOf(kernel, length)));
  const isPlain = same(weightOver(time), time);
  const weight = isPlain ? time : named(names.claim("W_T"), weightOver(time));
  const contraction = mul(lipschitz, weight);
  const open = weightOver(symbol(timeName));
  const contractionAt = (length: number): number =>
    valueOf(lipschitz) *
    evaluator((name) => (name === timeName ? length : system.values(name)))(open);
  const value = valueOf(contraction);
  return {
    box,
    isInvariant: isInvariant || box.length === 0,
    lipschitz,
    time,
    weight,
    contraction,
    holds: Number.isNaN(value) ? undefined : value < 1,
    longestTime: longestTimeOf(contractionAt),
    ulamHyers: div(weight, sub(ONE, contraction)),
    gronwall: kernels.length === 1 ? gronwallOf(context, kernels[0]!, lipschitz, time) : undefined,
  };
}
