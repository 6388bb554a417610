import { div, mul, neg, sub, sumOf } from "../../algebra/arithmetic.js";
import { type Expr, isZero, ONE, symbol, ZERO } from "../../algebra/expression.js";
import { call } from "../../algebra/functions.js";
import { withCommonFactors } from "../../algebra/simplify.js";
import { shortest } from "../../algebra/writer.js";
import type { Context } from "../context.js";
import { inverseOf } from "../reproduction/next-generation.js";
import type { Balance, Form } from "./form.js";

/** log(S(0)/S_inf) = …, for one susceptible class. */
export interface Relation {
  readonly state: number;
  readonly unknown: Expr;
  readonly left: Expr;
  readonly right: Expr;
}

export interface FinalFormulas {
  readonly relations: readonly Relation[];
  /** By state, in the unknowns. An unknown itself has none. */
  readonly limits: readonly (Expr | undefined)[];
  readonly attackRate: Expr;
}

/** A sum of products, in which amounts with the same factor stand together. */
function collected(terms: readonly (readonly [factor: Expr, amount: Expr])[]): Expr {
  const groups = new Map<string, { factor: Expr; amounts: Expr[] }>();
  for (const [factor, amount] of terms) {
    if (!groups.has(factor.key)) groups.set(factor.key, { factor, amounts: [] });
    groups.get(factor.key)!.amounts.push(amount);
  }
  const sum = sumOf([...groups.values()].map(({ factor, amounts }) => mul(factor, sumOf(amounts))));
  return shortest(withCommonFactors(sum), sum);
}

function unknownOf({ names, states }: Context, state: number): Expr {
  const stem = states[state]!.replace(/\W+/g, "_").replace(/_$/, "");
  return symbol(names.claim(`${stem}_inf`));
}

/** Undefined where V⁻¹ outgrows its budget. */
export function formulasOf(context: Context, form: Form): FinalFormulas | undefined {
  const { forces, passing, sinks } = form;
  const stages = [...passing.keys()];
  const rows = [...passing.values()];
  const V = rows.map(({ slopes }) => stages.map((state) => neg(slopes.get(state) ?? ZERO)));
  const inverse = inverseOf(context, V);
  if (!inverse) return undefined;
  const classes = [...forces.keys()].filter((state) => !isZero(context.initial(state)));
  const unknowns = classes.map((state) => unknownOf(context, state));

  /** The integral of a rate over the whole epidemic. */
  const integral = ({ slopes, shares }: Balance): Expr => {
    const weighted = (weights: readonly (Expr | undefined)[], by: readonly Expr[]): Expr[] =>
      weights.flatMap((weight, at) => (weight ? [mul(weight, by[at]!)] : []));
    const own = stages.map((state) => slopes.get(state));
    const perEntry = stages.map((_, entry) => {
      const times = inverse.map((row) => row[entry]!);
      return context.simplify(sumOf(weighted(own, times)));
    });
    const ofCases = classes.map((state, at) => {
      const entering = rows.map((row) => row.shares.get(state));
      const perCase = sumOf([shares.get(state) ?? ZERO, ...weighted(entering, perEntry)]);
      return [context.simplify(perCase), sub(context.initial(state), unknowns[at]!)] as const;
    });
    const ofSeeds = stages.map((state, at) => [perEntry[at]!, context.initial(state)] as const);
    return collected([...ofCases, ...ofSeeds]);
  };

  const rights = classes.map((state) =>
    integral({ slopes: forces.get(state)!, shares: new Map() }),
  );
  const relations = context.abbreviator.shorten(rights).map((right, at): Relation => {
    const state = classes[at]!;
    const unknown = unknowns[at]!;
    return { state, unknown, left: call("log", div(context.initial(state), unknown)), right };
  });
  const limits = context.states.map((_, state) => {
    const sink = sinks.get(state);
    if (sink) return sumOf([context.initial(state), integral(sink)]);
    return passing.has(state) || (forces.has(state) && !classes.includes(state)) ? ZERO : undefined;
  });
  const atRisk = sumOf(classes.map((state) => context.initial(state)));
  const attackRate = classes.length > 0 ? sub(ONE, div(sumOf(unknowns), atRisk)) : ZERO;
  return { relations, limits, attackRate };
}
