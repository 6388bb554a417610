// The delayed parts of a system that is written out, as formulas and as numbers.
import { SAME_LAG } from "../../../runtime/equilibria/delay-matrix.js";
import type { Delays, Point } from "../../../runtime/equilibria/numeric-system.js";
import { jacobianOf } from "../../algebra/differentiate.js";
import { evaluator, type Values } from "../../algebra/evaluate.js";
import { type Expr, isZero, ONE, same, symbol, ZERO } from "../../algebra/expression.js";
import { initialName } from "../../algebra/indices.js";
import { mapMatrix, type Matrix } from "../../algebra/matrix.js";
import { numericFunction } from "../../algebra/numeric-function.js";
import { expandSetting } from "../../model/settings.js";
import type { Context } from "../context.js";
import { lazy } from "../lazy.js";
import { changeName, type Choice, Past } from "./past.js";

/** What the rates take from the states as they were one lag ago. */
export interface Lagged {
  readonly lag: Expr;
  /** The derivatives by those states, at rest. */
  readonly jacobian: Matrix<Expr>;
  readonly terms: readonly Expr[];
}

const known = new WeakMap<Context, readonly Lagged[]>();

export function laggedOf(context: Context): readonly Lagged[] {
  if (!context.hasDelays) return [];
  if (known.has(context)) return known.get(context)!;
  const { system, written, states, read } = context;
  const past = new Past(system.model);
  const rates = written.states.map(({ rhs }) => past.pushed(rhs));
  const lagged = past.lagsIn(rates).map((lag) => {
    const choice: Choice = (other) => (same(other, lag) ? ONE : ZERO);
    const jacobian = jacobianOf(rates.map(past.linearPart(choice)), states.map(changeName));
    const terms = rates.map(past.delayedTerms(choice)).map(read);
    return { lag, jacobian: mapMatrix(jacobian, read), terms };
  });
  known.set(context, lagged);
  return lagged;
}

function historyOf({ system, states }: Context, values: Values): Delays["history"] {
  const stated = new Map(system.model.histories.flatMap((rule) => expandSetting(rule)));
  const formulas = states.map((name) => stated.get(name) ?? symbol(initialName(name)));
  const at = numericFunction(formulas, ["t"], values);
  const start = evaluator(values)(system.start);
  return (ago) => [...at([start - ago])];
}

export function numericDelaysOf(context: Context, values: Values): Delays | undefined {
  const lagged = laggedOf(context);
  if (lagged.length === 0) return undefined;
  const valueOf = evaluator(values);
  const parts = lagged.map(({ lag, jacobian, terms }) => {
    const entries = jacobian.flatMap((row, i) =>
      row.flatMap((entry, j) => (isZero(entry) ? [] : [{ entry, i, j }])),
    );
    const formulas = entries.map(({ entry }) => entry);
    return {
      lag: valueOf(lag),
      entries,
      slopesAt: lazy(() => numericFunction(formulas, context.states, values)),
      termsAt: lazy(() => numericFunction(terms, context.states, values)),
    };
  });
  const partsAt = (lag: number): typeof parts =>
    parts.filter((part) => Math.abs(part.lag - lag) <= SAME_LAG * lag);
  const history = lazy(() => historyOf(context, values));
  return {
    lags: parts.map(({ lag }) => lag),
    slopes: (lag) => ({
      sharedSums: 0,
      entries(x, put) {
        for (const { entries, slopesAt } of partsAt(lag))
          slopesAt()(x).forEach((slope, at) => put(entries[at]!.i, entries[at]!.j, slope));
      },
    }),
    terms: (lag, x) =>
      partsAt(lag).reduce<Point>(
        (sums, { termsAt }) => termsAt()(x).map((term, state) => term + sums[state]!),
        x.map(() => 0),
      ),
    history: (ago) => history()(ago),
  };
}
