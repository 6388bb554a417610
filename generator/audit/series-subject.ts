// A term of a series or a partial sum, as a function of time or at one time.
import type { SeriesMethod } from "../../runtime/core/methods.js";
import { MAX_SERIES_ORDER } from "../../runtime/core/options.js";
import { mul, pow, sub, sumOf } from "../algebra/arithmetic.js";
import { type Expr, integerOf, num, same, symbol } from "../algebra/expression.js";
import { substitute } from "../algebra/traverse.js";
import type { Caveats } from "../derive/caveats.js";
import type { Context } from "../derive/context.js";
import { derivativeSentence } from "../derive/operator.js";
import { symbolicSeries } from "../derive/series/series.js";
import { fail } from "../diagnostics/diagnostic.js";
import { fileSpan, TIME } from "../model/model.js";
import type { Syntax } from "../syntax/tree.js";

export interface SeriesSubject {
  readonly kind: "series";
  readonly method: SeriesMethod;
  readonly name: string;
  readonly term: number;
  /** For a partial sum, its first term. */
  readonly from?: number;
  readonly hbar: Expr;
  readonly time?: Expr;
}

/** Reads the `2` or `0..2` of a subject. */
export function termsNamedBy(
  method: SeriesMethod,
  syntax: Syntax,
  resolve: (syntax: Syntax) => Expr,
): Pick<SeriesSubject, "term" | "from"> {
  const numberOf = (own: Syntax): number => {
    const term = integerOf(resolve(own)) ?? -1;
    if (term >= 0 && term <= MAX_SERIES_ORDER) return term;
    const message = `a term's number is a whole number from 0 to ${MAX_SERIES_ORDER}`;
    return fail(term < 0 ? "bad-value" : "limit", own.span, message);
  };
  if (syntax.kind !== "apply" || syntax.name !== "..") return { term: numberOf(syntax) };
  const [from, term] = syntax.args.map(numberOf) as [number, number];
  if (method === "vim") {
    const help = `Write \`vim(S, ${term})\` for iterate ${term}.`;
    fail("wrong-kind", syntax.span, "an iterate of `vim` is a sum already", help);
  }
  if (from > term)
    fail("bad-value", syntax.span, "this range is empty", `Write \`${term}..${from}\`.`);
  return { from, term };
}

/** A coefficient of DTM, or a value at one time, is a number at the spec's values. */
export const variesInTime = ({ method, from, time }: SeriesSubject): boolean =>
  !time && (method !== "dtm" || from !== undefined);

interface SeriesFormula extends Caveats {
  readonly formula: Expr;
  readonly isModified: boolean;
}

function atTime(context: Context, formula: Expr, time: Expr): Expr {
  const { system, valueOf } = context;
  if (valueOf(time) < valueOf(system.start))
    fail("no-series", fileSpan(system.model), "a series has no value before the start");
  // At the start, t^a is 0^a, which the value of a decides.
  return context.at([])(substitute(formula, [["t", time]]));
}

export function formulaOfSeries(
  context: Context,
  { method, name, term: order, from, hbar, time }: SeriesSubject,
  isExact: boolean,
): SeriesFormula {
  const { states, system } = context;
  const lacksHbar = method === "ham" && same(hbar, symbol("hbar")) && !system.exact.has("hbar");
  const takesDefault = lacksHbar && !!time && !isExact;
  const hbars = states.map(() => (takesDefault ? num(-1) : hbar));
  const request = { method, order, hbar: hbars, isAtValues: !isExact };
  const { terms, isModified, warnings } = symbolicSeries(context, request);
  const state = states.indexOf(name);
  const withPower = (term: Expr, k: number): Expr =>
    method === "dtm"
      ? mul(term, pow(sub(TIME, system.start), mul(num(k), system.states[state]!.order)))
      : term;
  const own = terms[state]!;
  const whole = from === undefined ? own[order]! : sumOf(own.map(withPower).slice(from));
  const derivative = derivativeSentence(system.model);
  return {
    formula: time ? atTime(context, whole, time) : whole,
    isModified,
    warnings,
    assumptions: [
      ...(derivative ? [derivative] : []),
      ...(takesDefault ? ["As no ħ is given, it is taken as -1."] : []),
    ],
  };
}
