// For which values the bifurcation is backward.
import { div, neg } from "../../algebra/arithmetic.js";
import { differentiate } from "../../algebra/differentiate.js";
import { type Expr, isUndefined, isZero, ONE, symbol, ZERO } from "../../algebra/expression.js";
import { type Factor, Fraction } from "../../algebra/fraction.js";
import { definitionsIn, dependence, namesIn, substitute } from "../../algebra/traverse.js";
import type { Context } from "../context.js";
import type { Prover } from "../proofs/prover.js";
import { lengthOf } from "./null-vectors.js";
import type { ThresholdSigns } from "./threshold-signs.js";

const MAX_TERMS = 150;
/** The longest bound that is shown, and the longest a in the parameters alone. */
const MAX_BOUND_SIZE = 300;
const MAX_CLOSED_SIZE = 50;
const LONG_BOUND = 80;
const MAX_TRIED = 6;
const MAX_PROVISO_SIZE = 16;
/** How many times more than in a bound a name counts in a proviso. */
const PROVISO_COST = 4;

/** At R0 = 1, a > 0 exactly when a parameter is on one side of a bound. */
export interface Condition {
  readonly parameter: string;
  readonly relation: "<" | ">";
  readonly bound: Expr;
  /** What is taken to be positive, as it is at the spec's values, such as 1 - sigma. */
  readonly given?: Expr | undefined;
}

/** What may be solved for, and how. */
export interface Question {
  readonly a: Expr;
  /** Removes the bifurcation parameter by R0 = 1. */
  readonly atThreshold: (expr: Expr) => Expr;
  readonly parameters: readonly string[];
  /** Those that R0 holds. A bound on another leaves the critical value where it is. */
  readonly inR0: ReadonlySet<string>;
  readonly valueOf: (expr: Expr) => number;
}

function conditionsInParameters(
  prover: Prover,
  a: Fraction,
  { parameters, valueOf }: Question,
): Condition[] {
  const { field } = prover;
  const isOpen = (factor: Factor): boolean => !prover.signOf(Fraction.of(factor));
  const [factor] = a.above
    .filter(isOpen)
    .sort((x, y) => y.polynomial.terms.length - x.polynomial.terms.length);
  if (!factor || a.powers.get(factor) !== 1 || factor.polynomial.terms.length > MAX_TERMS)
    return [];
  const solveFor = (parameter: string): Condition => {
    const variable = field.variable(symbol(parameter));
    const [rest, lead] = factor.polynomial
      .coefficients(variable)
      .map((part) => field.factored(part));
    // a is this slope times the parameter's distance from its bound.
    const slope = lead!.times(a).over(Fraction.of(factor));
    const open = slope.part(isOpen);
    const side = Math.sign(valueOf(field.write(open)));
    return {
      parameter,
      relation: side * prover.signOf(slope.over(open))! > 0 ? ">" : "<",
      bound: field.write(rest!.over(lead!).negated()),
      given: open.isNumber ? undefined : field.write(side > 0 ? open : open.negated()),
    };
  };
  return parameters
    .filter((name) => factor.polynomial.degree(field.variable(symbol(name))) === 1)
    .flatMap((name) => prover.attempt(() => solveFor(name)) ?? []);
}

/**
 * A parameter that the eigenvectors do not hold, such as that of reinfection, leaves them whole.
 */
function conditionsInComponents(
  context: Context,
  signs: ThresholdSigns,
  a: Expr,
  names: readonly string[],
): Condition[] {
  const inComponents = namesIn(definitionsIn([a]));
  const linear = names
    .filter((parameter) => !inComponents.has(parameter))
    .map((parameter) => ({ parameter, slope: differentiate(a, parameter) }))
    .filter(({ parameter, slope }) => !isZero(slope) && !dependence([parameter])(slope))
    .sort((x, y) => x.slope.size - y.slope.size);
  const conditions: Condition[] = [];
  for (const { parameter, slope } of linear.slice(0, MAX_TRIED)) {
    const rest = substitute(a, [[parameter, ZERO]]);
    const short = context.simplify(slope);
    const sign = !isUndefined(rest) && signs.sign(short);
    if (!sign) continue;
    const bound = div(neg(rest), short);
    const relation = sign > 0 ? ">" : "<";
    // To simplify a long bound costs much, and gains little.
    if (bound.size > LONG_BOUND) return [...conditions, { parameter, relation, bound }];
    conditions.push({ parameter, relation, bound: context.simplify(bound) });
  }
  return conditions;
}

/** The coefficient in the parameters alone if that is short, and the plainest condition found. */
export function solvedCoefficient(
  context: Context,
  signs: ThresholdSigns,
  question: Question,
): { closed: Expr | undefined; condition: Condition | undefined } {
  const { a, atThreshold, parameters, inR0 } = question;
  const { prover } = signs;
  const fraction = prover.attempt(() => prover.field.from(atThreshold(a)));
  const isShort = fraction && fraction.length <= MAX_CLOSED_SIZE;
  const written = isShort ? prover.attempt(() => prover.field.write(fraction)) : undefined;
  const closed = written && written.size <= MAX_CLOSED_SIZE ? written : undefined;
  if (signs.sign(a) !== undefined) return { closed, condition: undefined };

  const isUsable = ({ parameter, bound, given = ONE }: Condition): boolean =>
    bound.size <= MAX_BOUND_SIZE &&
    given.size <= MAX_PROVISO_SIZE &&
    !dependence([parameter])(atThreshold(bound));
  const costOfCondition = ({ parameter, bound, given }: Condition): number =>
    (lengthOf([bound]) + 2 * bound.differences + (given ? PROVISO_COST * given.size : 0)) *
    (inR0.has(parameter) ? 2 : 1);
  const [condition] = [
    ...(fraction ? conditionsInParameters(prover, fraction, question) : []),
    ...conditionsInComponents(context, signs, a, parameters),
  ]
    .filter(isUsable)
    .sort((x, y) => costOfCondition(x) - costOfCondition(y));
  return { closed, condition };
}
