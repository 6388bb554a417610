// Sorts the terms of flows and equations into new infections and the rest.
import { mul, neg, overAndUnder, sumOf } from "../../algebra/arithmetic.js";
import { isDelay, undelayer } from "../../algebra/delays.js";
import { differentiate } from "../../algebra/differentiate.js";
import { distributor } from "../../algebra/distribute.js";
import {
  asPower,
  type Expr,
  isCall,
  isNegated,
  ONE,
  symbol,
  termsOf,
} from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import {
  dependence,
  finder,
  isVariable,
  memoisedFold,
  namesIn,
  nodesOf,
  substitute,
  withArgs,
} from "../../algebra/traverse.js";
import { fail } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import { unmarker } from "../../model/system.js";
import { cohortsAmong } from "./cohorts.js";

export type CountingRule = "marked" | "flows" | "equations";

/**
 * A flow or an equation, with its marks and delays. Its states are single ones, or whole arrays.
 */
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
  /** Whether it is a flow that takes earlier new infections out of the state it comes from. */
  readonly isCohort?: boolean;
}

function markedPart(marked: Expr): Expr {
  const scale = symbol("new()");
  const unscaled = (expr: Expr): Expr => substitute(expr, [[scale.name, ONE]]);
  const scaled = memoisedFold<Expr>((expr, args) =>
    isCall(expr, "new") ? mul(scale, unscaled(args[0]!)) : withArgs(expr, args),
  );
  return unscaled(differentiate(scaled(marked), scale.name));
}

const refuseLongEquation = (span: Span): never =>
  fail("new-infections", span, "this equation has too many terms to sort");

/** Sorts the terms of one source into new infections and the rest. */
class Splitter {
  readonly hasMarks: boolean;
  /** The terms of equations that did not count. */
  readonly uncounted: { term: Expr; source: Inflow }[] = [];
  private readonly infected: ReadonlySet<string | undefined>;
  private readonly holdsInfected: (expr: Expr) => boolean;
  readonly holdsUninfected: (expr: Expr) => boolean;
  private readonly distribute: (expr: Expr) => readonly Expr[] | undefined;
  private readonly distributeMarks = distributor(finder((expr) => isCall(expr, "new")));
  private readonly unmarked = unmarker();

  constructor(sources: readonly Inflow[], compartments: Compartments) {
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
    return from !== undefined && !this.isInfected(from) && this.holdsInfected(rate);
  }

  /** In an equation, a mark with a minus sign before it is a loss. What it holds counts whole. */
  private markedGains({ marked, span }: Inflow): Expr {
    const terms = this.distributeMarks(marked) ?? refuseLongEquation(span);
    return markedPart(sumOf(terms.filter((term) => !isNegated(term))));
  }

  private ofEquation(source: Inflow, rate: Expr): Split {
    const terms = this.distribute(rate) ?? refuseLongEquation(source.span);
    const counts = (term: Expr): boolean =>
      !isNegated(term) && this.holdsInfected(term) && this.holdsUninfected(term);
    const others = terms.filter((term) => !counts(term));
    for (const term of others) this.uncounted.push({ term, source });
    return { counted: terms.filter(counts), rest: sumOf(others) };
  }

  split(source: Inflow): Split {
    const rate = this.unmarked(source.marked);
    const counting = (counted: readonly Expr[]): Split => ({
      counted,
      rest: sumOf([rate, ...counted.map(neg)]),
    });
    if (!this.isInfected(source.to)) return counting([]);
    if (this.hasMarks)
      return counting(
        termsOf(source.isFlow ? markedPart(source.marked) : this.markedGains(source)),
      );
    if (!source.isFlow) return this.ofEquation(source, rate);
    return counting(this.isIncidence(source, rate) ? termsOf(rate) : []);
  }
}

/** The parameters that multiply a term, and are not in exponents, divisors or exp(-mu*tau). */
function coefficientsIn(term: Expr, states: readonly string[]): string[] {
  const bases = overAndUnder(term)[0].map((factor) => asPower(factor)[0]);
  const outside = nodesOf(bases, (expr) => {
    if (isCall(expr, "exp") && isNegated(expr.args[0]!) && !dependence(states)(expr)) return [];
    if (expr.kind !== "power") return expr.args;
    return isNegated(expr.args[1]!) ? [] : [expr.args[0]!];
  });
  return outside.flatMap((expr) =>
    isVariable(expr) && !states.includes(expr.name) ? [expr.name] : [],
  );
}

/**
 * A term of first order that shares a coefficient with a new infection may be a part of it. A plain
 * loss such as −mu*I is not, unless it has all of them, as in beta*(S − c)*I.
 */
function checkUncounted(
  splitter: Splitter,
  counted: readonly Expr[],
  cohorts: ReadonlySet<Inflow>,
  { states, withoutDisease }: Compartments,
): void {
  const incidences = counted.map((term) => coefficientsIn(term, states));
  for (const { term, source } of splitter.uncounted) {
    if (cohorts.has(source)) continue;
    const own = coefficientsIn(term, states);
    const isOwn = (name: string): boolean => own.includes(name);
    const isPlainLoss = isNegated(term) && !splitter.holdsUninfected(term);
    const suspects = isPlainLoss ? incidences.filter((names) => names.every(isOwn)) : incidences;
    const shared = suspects.flat().find(isOwn);
    const isFirstOrderIn = (name: string): boolean =>
      splitter.isInfected(name) && !vanishes(withoutDisease(differentiate(term, name)));
    if (!shared || ![...namesIn([term])].some(isFirstOrderIn)) continue;
    const clash = `\`${shared}\` stands both in a new infection and in another term here`;
    fail("new-infections", source.span, `${clash}, so \`new(…)\` must say which is which`);
  }
}

type Part = Inflow & { readonly isDelayed: boolean };

/** Makes a function that puts a source at rest, with each delayed term of an equation by itself. */
function partsAtRest(): (source: Inflow) => Part[] {
  const holdsDelay = finder(isDelay);
  const distribute = distributor(holdsDelay);
  const now = undelayer();
  return (source) => {
    const { marked, isFlow, span } = source;
    if (!holdsDelay(marked)) return [{ ...source, isDelayed: false }];
    const terms = isFlow ? [marked] : (distribute(marked) ?? refuseLongEquation(span));
    const delayed = terms
      .filter(holdsDelay)
      .map((term) => ({ ...source, marked: now(term), isDelayed: true }));
    const present = sumOf(terms.filter((term) => !holdsDelay(term)));
    return isFlow ? delayed : [{ ...source, marked: present, isDelayed: false }, ...delayed];
  };
}

/** The splits are those of the model at rest. */
export function splitSources(
  sources: readonly Inflow[],
  compartments: Compartments,
): { rule: CountingRule; splits: Split[] } {
  const splitter = new Splitter(sources, compartments);
  const unmarked = unmarker();
  const parts = sources
    .map(partsAtRest())
    .map((own) =>
      own.map((part) => ({ ...part, part, rate: unmarked(part.marked), ...splitter.split(part) })),
    );
  const cohorts = cohortsAmong(parts.flat(), (state) => splitter.isInfected(state));
  const splits = parts.map((own): Split => {
    const moving = own.filter((one) => cohorts.has(one));
    const others = own.filter((one) => !cohorts.has(one));
    const arriving = moving.filter(({ to }) => splitter.isInfected(to)).map(({ rate }) => rate);
    return {
      counted: [...others.flatMap((one) => one.counted), ...arriving],
      rest: sumOf(others.map(({ rest }) => rest)),
      isCohort: moving.some(({ from }) => from !== undefined),
    };
  });
  const counted = parts.flat().flatMap((one) => one.counted);
  if (counted.length === 0) {
    const message = splitter.hasMarks
      ? "no term marked `new(…)` enters an infected state"
      : "no term counts as a new infection: mark the incidence with `new(…)`";
    fail("new-infections", compartments.span, message);
  }
  checkUncounted(splitter, counted, new Set([...cohorts].map(({ part }) => part)), compartments);
  if (splitter.hasMarks) return { rule: "marked", splits };
  const hasEquations = sources.some(({ isFlow, to }) => !isFlow && splitter.isInfected(to));
  return { rule: hasEquations ? "equations" : "flows", splits };
}
