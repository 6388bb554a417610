// Derivatives of a sum of terms, by one state or control, also by one with indices.
import { flipped, mul, neg, sumOf, total } from "../../algebra/arithmetic.js";
import { gradienter } from "../../algebra/differentiate.js";
import {
  type Expr,
  indexVariable,
  isNegated,
  isZero,
  ONE,
  same,
} from "../../algebra/expression.js";
import { type Index, reindex } from "../../algebra/indices.js";
import { dependence, isVariable } from "../../algebra/traverse.js";
import type { Target } from "../../model/model.js";
import type { Term } from "./terms.js";

type Simplify = (expr: Expr) => Expr;

/** Terms with the same key differ only in their rates. */
export const keyOf = ({ weight, variables }: Term): string =>
  [weight, ...variables].map((part) => part.key).join();

/**
 * The term with the subscripts of one element as those of another. Undefined if they are shifted or
 * fixed.
 */
function renamed(term: Term, found: Target, wanted: Target): Term | undefined {
  if (found.kind === "symbol") return term;
  const isWhole = (subscript: Expr, at: number): boolean =>
    subscript.kind === "index" && subscript.axis.size === found.axes[at]!.size;
  const isDistinct = new Set(found.args.map(({ key }) => key)).size === found.args.length;
  if (!isDistinct || !found.args.every(isWhole)) return undefined;
  const solved = (found.args as Index[]).map(({ name }) => name);
  const taken = (wanted.args as Index[]).map(({ name }) => name);
  const spare = solved.filter((name) => !taken.includes(name));
  const others = term.variables.filter(({ name }) => !solved.includes(name));
  const variables = others.map((own) =>
    taken.includes(own.name) ? indexVariable(spare.pop()!, own.axis) : own,
  );
  const names = new Map([
    ...solved.map((name, at) => [name, wanted.args[at]!] as const),
    ...others.map(({ name }, at) => [name, variables[at]!] as const),
  ]);
  return { weight: reindex(term.weight, names), rate: reindex(term.rate, names), variables };
}

/**
 * The terms of the derivative by a target, one for each weight. Undefined where indices cannot
 * express it. `constant` is a part of the rates that is not differentiated.
 */
export function slopesOf(
  terms: readonly Term[],
  by: Target,
  simplify: Simplify,
  constant?: Expr,
): Term[] | undefined {
  const holds = dependence([by.name]);
  const isConstant = (expr: Expr): boolean => !!constant && same(expr, constant);
  const gradientOf = gradienter(
    (expr) => isConstant(expr) || ((isVariable(expr) || expr.kind === "total") && holds(expr)),
  );
  const found: (Term | undefined)[] = [];
  const collect = ({ weight, variables }: Term, factor: Expr, part: Expr): void => {
    for (const { by: inner, slope } of gradientOf(part)) {
      if (isConstant(inner)) continue;
      const term = { weight, variables, rate: mul(factor, slope) };
      if (isVariable(inner)) found.push(renamed(term, inner, by));
      else
        collect(
          { ...term, variables: [...variables, inner.args[0] as Index] },
          term.rate,
          inner.args[1]!,
        );
    }
  };
  for (const term of terms) collect(term, ONE, term.rate);
  const groups = new Map<string, Term>();
  for (const term of found) {
    if (!term) return undefined;
    // What an equation gains and what it loses stand beside the same adjoint.
    const opposite = { ...term, weight: neg(term.weight), rate: neg(term.rate) };
    const own = term.weight.kind !== "sum" && groups.has(keyOf(opposite)) ? opposite : term;
    const earlier = groups.get(keyOf(own))?.rate;
    groups.set(keyOf(own), earlier ? { ...own, rate: sumOf([earlier, own.rate]) } : own);
  }
  return [...groups.values()]
    .map((term) => ({ ...term, rate: simplify(term.rate) }))
    .filter(({ rate }) => !isZero(rate));
}

/** A difference of adjoints comes first, and a single adjoint last, as papers print them. */
function written({ weight, rate, variables }: Term): Expr {
  const isDifference = weight.kind === "sum" && weight.args.some(isNegated);
  let product = weight.kind === "sum" ? mul(weight, rate) : mul(rate, weight);
  if (isDifference && isNegated(rate)) product = mul(flipped(weight), neg(rate));
  return variables.reduceRight<Expr>((body, variable) => total(variable, body), product);
}

export const sumOfTerms = (terms: readonly Term[]): Expr => sumOf(terms.map(written));

/** With the sign in each weight, so that a difference of adjoints is turned round. */
export const negated = (terms: readonly Term[]): Term[] =>
  terms.map((term) => ({
    ...term,
    weight: term.weight.kind === "sum" ? flipped(term.weight) : neg(term.weight),
  }));
