// What kind the fractional derivatives of a model are.
import { hasBoundedKernel as isBounded } from "../../runtime/core/operators.js";
import { add, div, sub } from "../algebra/arithmetic.js";
import { type Expr, ONE, same, ZERO } from "../algebra/expression.js";
import { call } from "../algebra/functions.js";
import { fail } from "../diagnostics/diagnostic.js";
import { lineOf, type Span } from "../diagnostics/source.js";
import { type OperatorSyntax, statementsOf, type Syntax } from "../syntax/tree.js";
import type { Derivative } from "./model.js";
import { Resolver } from "./resolve.js";
import type { Scope } from "./scope.js";

export const CAPUTO: Derivative = {
  operator: "caputo",
  normalisation: undefined,
  start: "jump",
  dimension: ONE,
};

export const OPERATOR_NAMES: Readonly<Record<Derivative["operator"], string>> = {
  caputo: "Caputo",
  caputo_fabrizio: "Caputo-Fabrizio",
  atangana_baleanu: "Atangana-Baleanu",
  fractal_fractional: "fractal-fractional",
};

export const hasBoundedKernel = ({ operator }: Derivative): boolean => isBounded(operator);

/** M for a state of some order. */
export function normalisationOf({ operator, normalisation }: Derivative, order: Expr): Expr {
  if (same(order, ONE)) return ONE;
  if (normalisation) return normalisation;
  return operator === "atangana_baleanu"
    ? add(sub(ONE, order), div(order, call("Gamma", order)))
    : ONE;
}

/** x = x(0) + a·f + b·J^q f. For a fractal-fractional derivative, f has the factor τ·t^(τ − 1). */
export interface IntegralForm {
  readonly a: Expr;
  readonly b: Expr;
  readonly q: Expr;
}

export function integralFormOf(derivative: Derivative, order: Expr): IntegralForm {
  if (!hasBoundedKernel(derivative)) return { a: ZERO, b: ONE, q: order };
  const M = normalisationOf(derivative, order);
  const q = derivative.operator === "caputo_fabrizio" ? ONE : order;
  return { a: div(sub(ONE, order), M), b: div(order, M), q };
}

type Stated = OperatorSyntax & { readonly span: Span };

/** By the `derivative` statement, and by the letters before each `D`, which must agree. */
export function resolveDerivative(scope: Scope, statement: Stated | undefined): Derivative {
  const marked = statementsOf(scope.tree.statements, "equation").flatMap(({ marks, span }) =>
    marks ? [{ ...marks, span }] : [],
  );
  const all: Stated[] = statement ? [statement, ...marked] : marked;
  if (all.length === 0) return CAPUTO;
  const { operator, start = "jump", normalisation, span } = all[0]!;
  const constant = (syntax: Syntax | undefined): Expr | undefined => {
    const value = syntax && new Resolver(scope).constant(syntax);
    if (!value || !scope.moves(value)) return value;
    return fail(
      "bad-order",
      syntax.span,
      "a derivative cannot change during a run",
      "Use another parameter.",
    );
  };
  const dimension = constant(all.find((own) => own.dimension)?.dimension);
  for (const own of all) {
    const isOther =
      own.operator !== operator || (own.dimension && !same(constant(own.dimension)!, dimension!));
    const message =
      `this is another derivative than the ` +
      `${OPERATOR_NAMES[operator]} one on line ${lineOf(span)}`;
    if (isOther)
      fail(
        "bad-order",
        own.span,
        message,
        "All of a model's fractional derivatives are of one kind.",
      );
  }
  if (operator === "fractal_fractional" && !dimension) {
    const help = "Write `derivative fractal_fractional, tau = 0.9`.";
    fail("bad-order", span, "this derivative needs its fractal dimension", help);
  }
  return {
    operator,
    normalisation: constant(normalisation),
    start,
    dimension: dimension ?? ONE,
    span,
  };
}
