import { mul } from "../algebra/arithmetic.js";
import { differentiate } from "../algebra/differentiate.js";
import { distributor } from "../algebra/distribute.js";
import { type Expr, isCall, isNegated, isUndefined, ONE, symbol, termsOf, ZERO } from "../algebra/expression.js";
import { vanishes } from "../algebra/fingerprint.js";
import { dependence, finder, folder, namesIn, substitute, withArgs } from "../algebra/traverse.js";
import { fail } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";
import type { Context } from "./context.js";
import { infectedSpan } from "./disease-free.js";

export interface NewInfections {
  readonly rule: "marked" | "flows" | "equations";
  /** For each infected state, the terms that count. */
  readonly terms: readonly (readonly Expr[])[];
}

function markedPart(marked: Expr): Expr {
  const scale = symbol("new()");
  const scaled = folder<Expr>((expr, args) =>
    isCall(expr, "new") ? mul(scale, substitute(args[0]!, [[scale.name, ONE]])) : withArgs(expr, args),
  );
  return substitute(differentiate(scaled(marked), scale.name), [[scale.name, ONE]]);
}

export function newInfections(context: Context): NewInfections {
  const { system, holdTime, states } = context;
  const isMarked = finder((expr) => isCall(expr, "new"));
  const equationOf = (name: string): { marked: Expr; span: Span } | undefined =>
    system.states[states.indexOf(name)]!.equation;
  const inflows = (name: string): typeof system.flows => system.flows.filter(({ to }) => to === name);
  const written = [...system.flows, ...system.states.flatMap(({ equation }) => equation ?? [])];
  const withoutDisease = context.at(context.infected.map((state) => [state, ZERO]));
  const holdsInfected = dependence(system.infected);
  const holdsUninfected = dependence(states.filter((name) => !system.infected.includes(name)));

  const marked = (name: string): Expr[] =>
    [equationOf(name) ?? [], inflows(name)]
      .flat()
      .flatMap((source) =>
        termsOf(holdTime(markedPart(source.marked))).filter((term) => "to" in source || !isNegated(term)),
      );
  const fromFlows = (name: string): Expr[] =>
    inflows(name)
      .filter(({ from }) => from !== undefined && !system.infected.includes(from))
      .map(({ rate }) => holdTime(rate))
      .filter((rate) => holdsInfected(rate) && vanishes(withoutDisease(rate)));
  const distribute = distributor(context.holdsState);
  const uncounted: { term: Expr; span: Span }[] = [];
  const fromEquation = (name: string): Expr[] => {
    const { span } = equationOf(name)!;
    const terms =
      distribute(context.rhs[states.indexOf(name)]!) ??
      fail("new-infections", span, "this equation has too many terms to sort");
    const counts = (term: Expr): boolean => !isNegated(term) && holdsInfected(term) && holdsUninfected(term);
    for (const term of terms) if (!counts(term)) uncounted.push({ term, span });
    return terms.filter(counts);
  };

  const hasMarks = written.some((source) => isMarked(source.marked));
  const terms = system.infected.map((name) =>
    hasMarks ? marked(name) : equationOf(name) ? fromEquation(name) : fromFlows(name),
  );
  if (terms.every((own) => own.length === 0)) {
    const message = hasMarks
      ? "no term marked `new(…)` enters an infected state"
      : "no term counts as a new infection: mark the incidence with `new(…)`";
    fail("new-infections", infectedSpan(context), message);
  }
  const counted = namesIn(terms.flat());
  const isFirstOrder = (term: Expr): boolean =>
    system.infected.some((name) => {
      const slope = withoutDisease(differentiate(term, name));
      return isUndefined(slope) || !vanishes(slope);
    });
  for (const { term, span } of uncounted) {
    const shared = [...namesIn([term])].find((name) => counted.has(name) && !states.includes(name));
    if (shared && isFirstOrder(term)) {
      fail(
        "new-infections",
        span,
        `\`${shared}\` stands both in a new infection and in another term here, so \`new(…)\` must say which is which`,
      );
    }
  }
  return { rule: hasMarks ? "marked" : system.infected.some(equationOf) ? "equations" : "flows", terms };
}
