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
export interface Inflow {
  readonly isFlow: boolean;
  readonly from: string | undefined;
  readonly to: string | undefined;
  readonly marked: Expr;
  readonly span: Span;
}

export interface Compartments {
  readonly states: readonly string[];
  readonly infected: readonly string[];
  readonly withoutDisease: (expr: Expr) => Expr;
  readonly span: Span;
}

/**
 * What a source brings into an infected state: the terms that count as new infections, and the
 * rest.
 */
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

/** Sorts the terms of one source into new infections and the rest. */
class Splitter {
  readonly hasMarks: boolean;
  /** The terms of equations that did not count. */
  readonly uncounted: { term: Expr; span: Span }[] = [];
  private readonly infected: ReadonlySet<string | undefined>;
  private readonly holdsInfected: (expr: Expr) => boolean;
  private readonly holdsUninfected: (expr: Expr) => boolean;
  private readonly distribute: (expr: Expr) => readonly Expr[] | undefined;
  private readonly unmarked = unmarker();

  constructor(
    sources: readonly Inflow[],
    private readonly compartments: Compartments,
  ) {
    const { states, infected } = compartments;
    this.hasMarks = sources.map(({ marked }) => marked).some(finder((e) => isCall(e, "new")));
    this.infected = new Set(infected);
    this.holdsInfected = dependence(infected);
    this.holdsUninfected = dependence(states.filter((name) => !this.infected.has(name)));
    this.distribute = distributor(dependence(states));
  }

  isInfected(state: string | undefined): boolean {
    return this.infected.has(state);
  }

  private isIncidence({ from }: Inflow, rate: Expr): boolean {
    if (from === undefined || this.isInfected(from) || !this.holdsInfected(rate)) return false;
    return vanishes(this.compartments.withoutDisease(rate));
  }

  private ofEquation({ span }: Inflow, rate: Expr): Split {
    const terms =
      this.distribute(rate) ??
      fail("new-infections", span, "this equation has too many terms to sort");
    const counts = (term: Expr): boolean =>
      !isNegated(term) && this.holdsInfected(term) && this.holdsUninfected(term);
    const others = terms.filter((term) => !counts(term));
    for (const term of others) this.uncounted.push({ term, span });
    return { counted: terms.filter(counts), rest: sumOf(others) };
  }

  split(source: Inflow): Split {
    const rate = this.unmarked(source.marked);
    const counting = (counted: readonly Expr[]): Split => ({
      counted,
      rest: sumOf([rate, ...counted.map(neg)]),
    });
    if (!this.isInfected(source.to)) return counting([]);
    if (this.hasMarks) {
      const terms = termsOf(markedPart(source.marked));
      return counting(terms.filter((term) => source.isFlow || !isNegated(term)));
    }
    if (!source.isFlow) return this.ofEquation(source, rate);
    return counting(this.isIncidence(source, rate) ? termsOf(rate) : []);
  }
}

/** A term of first order that shares a parameter with a new infection may be a part of it. */
function checkUncounted(
  splitter: Splitter,
  counted: readonly Expr[],
  compartments: Compartments,
): void {
  const parameters = namesIn(counted);
  for (const name of compartments.states) parameters.delete(name);
  for (const { term, span } of splitter.uncounted) {
    const names = [...namesIn([term])];
    const shared = names.find((name) => parameters.has(name));
    const isFirstOrderIn = (name: string): boolean =>
      splitter.isInfected(name) &&
      !vanishes(compartments.withoutDisease(differentiate(term, name)));
    if (!shared || !names.some(isFirstOrderIn)) continue;
    const clash = `\`${shared}\` stands both in a new infection and in another term here`;
    fail("new-infections", span, `${clash}, so \`new(…)\` must say which is which`);
  }
}

export function splitSources(
  sources: readonly Inflow[],
  compartments: Compartments,
): { rule: CountingRule; splits: Split[] } {
  const splitter = new Splitter(sources, compartments);
  const splits = sources.map((source) => splitter.split(source));
  const counted = splits.flatMap((split) => split.counted);
  if (counted.length === 0) {
    const message = splitter.hasMarks
      ? "no term marked `new(…)` enters an infected state"
      : "no term counts as a new infection: mark the incidence with `new(…)`";
    fail("new-infections", compartments.span, message);
  }
  checkUncounted(splitter, counted, compartments);
  if (splitter.hasMarks) return { rule: "marked", splits };
  const hasEquations = sources.some(({ isFlow, to }) => !isFlow && splitter.isInfected(to));
  return { rule: hasEquations ? "equations" : "flows", splits };
}

export interface NewInfections {
  readonly rule: CountingRule;
  /** For each infected state, the terms that count. */
  readonly terms: readonly (readonly Expr[])[];
}

export function newInfections(context: Context): NewInfections {
  const { system, holdTime, states } = context;
  const sources: Inflow[] = [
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
