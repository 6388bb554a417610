import { mul, neg, sumOf } from "../../algebra/arithmetic.js";
import { differentiate } from "../../algebra/differentiate.js";
import { distributor } from "../../algebra/distribute.js";
import {
  type Expr,
  isCall,
  isNegated,
  ONE,
  symbol,
  termsOf,
  ZERO,
} from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import {
  dependence,
  finder,
  memoisedFold,
  namesIn,
  substitute,
  withArgs,
} from "../../algebra/traverse.js";
import { fail } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import { unmarker } from "../../model/system.js";
import { infectedSpan } from "../caveats.js";
import type { Context } from "../context.js";

export type CountingRule = "marked" | "flows" | "equations";

/** A flow or an equation, with its `new(…)` marks. Its states are single ones, or whole arrays. */
export interface Source {
  readonly isFlow: boolean;
  readonly from: string | undefined;
  readonly to: string | undefined;
  readonly marked: Expr;
  readonly span: Span;
}

export interface Setting {
  readonly states: readonly string[];
  readonly infected: readonly string[];
  readonly withoutDisease: (expr: Expr) => Expr;
  readonly span: Span;
}

/** What a source brings into an infected state: the terms that count as new infections, and the rest. */
export interface Split {
  readonly counted: readonly Expr[];
  readonly rest: Expr;
}

function markedPart(marked: Expr): Expr {
  const scale = symbol("new()");
  const unscaled = (expr: Expr): Expr => substitute(expr, [[scale.name, ONE]]);
  const scaled = memoisedFold<Expr>((expr, args) =>
    isCall(expr, "new") ? mul(scale, unscaled(args[0]!)) : withArgs(expr, args),
  );
  return unscaled(differentiate(scaled(marked), scale.name));
}

export function splitSources(
  sources: readonly Source[],
  { states, infected, withoutDisease, span }: Setting,
): { rule: CountingRule; splits: Split[] } {
  const isInfected = new Set(infected);
  const holdsInfected = dependence(infected);
  const holdsUninfected = dependence(states.filter((name) => !isInfected.has(name)));
  const distribute = distributor(dependence(states));
  const unmarked = unmarker();
  const hasMarks = sources.map(({ marked }) => marked).some(finder((expr) => isCall(expr, "new")));
  const uncounted: { term: Expr; span: Span }[] = [];
  const splits = sources.map(({ isFlow, from, to, marked, span: own }): Split => {
    const rate = unmarked(marked);
    if (to === undefined || !isInfected.has(to)) return { counted: [], rest: rate };
    if (hasMarks || isFlow) {
      const isIncidence = (): boolean =>
        from !== undefined &&
        !isInfected.has(from) &&
        holdsInfected(rate) &&
        vanishes(withoutDisease(rate));
      const counted = hasMarks
        ? termsOf(markedPart(marked)).filter((term) => isFlow || !isNegated(term))
        : isIncidence()
          ? termsOf(rate)
          : [];
      return { counted, rest: sumOf([rate, ...counted.map(neg)]) };
    }
    const terms =
      distribute(rate) ?? fail("new-infections", own, "this equation has too many terms to sort");
    const counts = (term: Expr): boolean =>
      !isNegated(term) && holdsInfected(term) && holdsUninfected(term);
    const others = terms.filter((term) => !counts(term));
    for (const term of others) uncounted.push({ term, span: own });
    return { counted: terms.filter(counts), rest: sumOf(others) };
  });
  const inCounted = namesIn(splits.flatMap(({ counted }) => counted));
  if (splits.every(({ counted }) => counted.length === 0)) {
    fail(
      "new-infections",
      span,
      hasMarks
        ? "no term marked `new(…)` enters an infected state"
        : "no term counts as a new infection: mark the incidence with `new(…)`",
    );
  }
  for (const name of states) inCounted.delete(name);
  for (const { term, span: own } of uncounted) {
    const names = [...namesIn([term])];
    const shared = names.find((name) => inCounted.has(name));
    const isFirstOrderIn = (name: string): boolean =>
      isInfected.has(name) && !vanishes(withoutDisease(differentiate(term, name)));
    if (shared && names.some(isFirstOrderIn)) {
      fail(
        "new-infections",
        own,
        `\`${shared}\` stands both in a new infection and in another term here, so \`new(…)\` must say which is which`,
      );
    }
  }
  const hasEquations = sources.some(({ isFlow, to }) => !isFlow && isInfected.has(to!));
  return { rule: hasMarks ? "marked" : hasEquations ? "equations" : "flows", splits };
}

export interface NewInfections {
  readonly rule: CountingRule;
  /** For each infected state, the terms that count. */
  readonly terms: readonly (readonly Expr[])[];
}

export function newInfections(context: Context): NewInfections {
  const { system, holdTime, states } = context;
  const sources: Source[] = [
    ...system.flows.map((flow) => ({ ...flow, isFlow: true })),
    ...system.states.flatMap(({ name, equation }) =>
      equation ? [{ ...equation, isFlow: false, from: undefined, to: name }] : [],
    ),
  ].map((source) => ({ ...source, marked: holdTime(source.marked) }));
  const withoutDisease = context.at(context.infected.map((state) => [state, ZERO]));
  const { rule, splits } = splitSources(sources, {
    states,
    infected: system.infected,
    withoutDisease,
    span: infectedSpan(system.model),
  });
  return {
    rule,
    terms: system.infected.map((name) =>
      splits.flatMap(({ counted }, at) => (sources[at]!.to === name ? counted : [])),
    ),
  };
}
