import { NoSeries } from "../../../runtime/series/expansion.js";
import { MODIFIED, seriesTerms } from "../../../runtime/series/homotopy.js";
import type { SeriesProblem } from "../../../runtime/series/series-problem.js";
import { mul, sub, sumOf } from "../../algebra/arithmetic.js";
import { Budget, withinBudget } from "../../algebra/budget.js";
import {
  type Expr,
  isCall,
  isUndefined,
  named,
  type Node,
  ONE,
  symbol,
} from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import { initialName } from "../../algebra/indices.js";
import { dependence, finder, substituter } from "../../algebra/traverse.js";
import { type Diagnostic, diagnostic, fail } from "../../diagnostics/diagnostic.js";
import { requireSupport, type Support } from "../../model/kinds.js";
import { fileSpan, type Model, TIME } from "../../model/model.js";
import type { Context } from "../context.js";
import {
  divergenceWarnings,
  guessWarnings,
  normalisationWarnings,
  poleWarnings,
} from "./caveats.js";
import { equationsOf, type SeriesRequest } from "./equations.js";
import { isConstant, type SymbolicTerm } from "./parts.js";
import { roughnessFinder } from "./recurrence.js";
import { Shapes } from "./shapes.js";
import { SymbolicTerms } from "./symbolic-terms.js";

export type { SeriesRequest };

const WORK = 250_000;
/** With a quadratic right side and one order, iterate 6 of VIM is the last. */
const MAX_POWERS = 40;
/** Up to these, a term is written as coefficients times functions of time and the order. */
const LAST_SHAPED_TERM = 4;
const LAST_SHAPED_ITERATE = 3;

const SUPPORT: Support = {
  name: "a series",
  kinds: ["orders", "strata", "caputo_fabrizio", "atangana_baleanu", "fractal_fractional"],
  code: "no-series",
  remedy: "Use `simulate` for numbers.",
};

const SUPPORT_OF_DTM: Support = {
  name: "`dtm`",
  kinds: ["orders", "strata"],
  code: "no-series",
  remedy: "Use `hpm`.",
};

export interface SymbolicSeries {
  /** For each state, its terms from 0 on. VIM's are its iterates, and DTM's its coefficients. */
  readonly terms: readonly (readonly Expr[])[];
  /** M1, M2, …: the right sides at the initial values. */
  readonly rates: readonly Node<"named">[];
  readonly isModified: boolean;
  readonly warnings: readonly Diagnostic[];
}

/** The right sides at the initial values, named M1, M2, … unless the spec uses those names. */
export function initialRates(context: Context): Node<"named">[] {
  const { states, system } = context;
  const atStart = substituter(new Map(states.map((name) => [name, symbol(initialName(name))])));
  let stem = "M";
  while (states.some((_, at) => system.model.scope.declarations.has(`${stem}${at + 1}`)))
    stem += "M";
  // Held at a start of 0, t^a is 0^a, which the value of a decides.
  const decided = context.at([]);
  return context.rhs.map((rate, at) =>
    named(`${stem}${at + 1}`, context.simplify(decided(atStart(rate)))),
  );
}

function requireSmooth({ system, states }: Context): void {
  const { model } = system;
  const varies = dependence([...states, "t"]);
  const isRough = roughnessFinder(varies);
  const branches = finder((expr) => isCall(expr, "if") && varies(expr));
  if (!system.states.some(({ rhs }) => isRough(rhs) || branches(rhs))) return;
  const message = "a series needs a smooth right side, without `if`, `abs`, `min` or `max`";
  fail("no-series", fileSpan(model), message, SUPPORT.remedy);
}

/** Puts the name of a right side at the start in the place of a term's constant, if they agree. */
function withRateNamed(rate: Node<"named">, term: SymbolicTerm): SymbolicTerm {
  const constant = term.filter(isConstant);
  const value = sumOf(constant.map(({ marker, cofactor }) => mul(marker, cofactor)));
  const formula = rate.args[0]!;
  if (
    formula.kind === "number" ||
    isUndefined(formula) ||
    !constant.length ||
    !vanishes(sub(value, rate))
  )
    return term;
  const rest = term.filter((part) => !constant.includes(part));
  return [{ ...constant[0]!, marker: rate, cofactor: ONE }, ...rest];
}

/** A coefficient that is longer gets a name. High orders need short ones to stay small. */
function longestCoefficient(order: number): number {
  if (order <= 4) return 120;
  return order <= 10 ? 16 : 6;
}

function termsUpTo(
  model: Model,
  problem: SeriesProblem<SymbolicTerm, Expr>,
  order: number,
): ReturnType<typeof seriesTerms<SymbolicTerm, Expr>> {
  try {
    const result = withinBudget(() => seriesTerms(problem, order));
    if (result) return result;
  } catch (error) {
    if (error instanceof NoSeries) fail("no-series", fileSpan(model), error.message, error.remedy);
    throw error;
  }
  const message = `the terms up to order ${order} outgrow the size budget`;
  const help = "Ask for fewer terms, or use `simulate` for their sum.";
  return fail("no-series", fileSpan(model), message, help);
}

export function symbolicSeries(context: Context, request: SeriesRequest): SymbolicSeries {
  const { method, order, isAtValues = false } = request;
  const { system, states } = context;
  const { model, start } = system;
  requireSupport(model, SUPPORT);
  if (method === "dtm") requireSupport(model, SUPPORT_OF_DTM);
  requireSmooth(context);
  const isIteration = method === "vim";
  const longest = longestCoefficient(isIteration ? 2 ** order - 1 : order);
  const algebra = new SymbolicTerms(context, new Budget(WORK), longest, isIteration);
  const shapes =
    model.derivative.operator === "caputo" ? undefined : new Shapes(context, algebra, isAtValues);
  const isShaped = order <= (isIteration ? LAST_SHAPED_ITERATE : LAST_SHAPED_TERM);
  const rates = initialRates(context);
  const problem: SeriesProblem<SymbolicTerm, Expr> = {
    ...equationsOf(context, request, (constant) => constant),
    algebra,
    integral: isShaped ? shapes?.integral : shapes?.plainIntegral,
    maxPowers: MAX_POWERS,
    nameRate: (state, term) => withRateNamed(rates[state]!, term),
  };
  const { terms, isModified } = termsUpTo(model, problem, order);
  // DTM's coefficient is its term where the time since the start is 1.
  const elapsed = method === "dtm" ? ONE : sub(TIME, start);
  const sums = terms.flat().map((term) => (shapes ?? algebra).write(term, elapsed));
  const written = context.abbreviator.shorten(sums, 40);
  return {
    terms: states.map((_, at) => written.slice(at * (order + 1), (at + 1) * (order + 1))),
    rates: rates.filter((rate) => !isUndefined(rate.args[0]!)),
    isModified,
    warnings: [
      ...(isModified ? [diagnostic("modified-series", fileSpan(model), MODIFIED)] : []),
      ...poleWarnings(context, sums),
      ...(isAtValues ? [] : normalisationWarnings(context)),
      // The other derivatives take the initial values from the integral equation.
      ...(method === "ham" && !shapes ? guessWarnings(context) : []),
      ...divergenceWarnings(context, request),
    ],
  };
}
