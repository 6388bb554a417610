import { neg, sumOf } from "../../algebra/arithmetic.js";
import { undelayer } from "../../algebra/delays.js";
import { jacobianOf } from "../../algebra/differentiate.js";
import { type Expr } from "../../algebra/expression.js";
import { periodsOf } from "../../model/periods.js";
import { unmarker } from "../../model/system.js";
import { infectedSpan } from "../caveats.js";
import type { Context } from "../context.js";
import type { SymbolicSystem } from "../equilibria/symbolic-system.js";
import { type CountingRule, type Inflow, type Split, splitSources } from "./split-sources.js";

export interface NewInfections {
  readonly rule: CountingRule;
  /** For each infected state, the terms that count. */
  readonly terms: readonly (readonly Expr[])[];
  /** For each infected state, all its other net losses. */
  readonly losses: readonly Expr[];
}

/** Time is held, unless the rates repeat in it. */
export function newInfections(context: Context): NewInfections {
  const { system, written, holdTime, read, states } = context;
  const keepsTime = !!periodsOf(system.model);
  const sources: Inflow[] = [
    ...written.flows.map((flow) => ({ ...flow, isFlow: true })),
    ...written.states.flatMap(({ name, equation }) =>
      equation ? [{ ...equation, isFlow: false, from: undefined, to: name }] : [],
    ),
  ].map((source) => ({
    ...source,
    marked: read(keepsTime ? source.marked : holdTime(source.marked)),
  }));
  const withoutDisease = context.withoutDisease();
  const { rule, splits } = splitSources(sources, {
    states,
    infected: system.infected,
    withoutDisease,
    span: infectedSpan(system.model),
  });
  const into = (name: string): Split[] => splits.filter((_, at) => sources[at]!.to === name);
  const unmarked = unmarker();
  const now = undelayer();
  const outOf = (name: string, isCohort: boolean): Expr[] =>
    sources
      .filter(({ from }, at) => from === name && splits[at]!.isCohort === isCohort)
      .map(({ marked }) => now(unmarked(marked)));
  const gainsOf = (name: string): Expr[] => [
    ...into(name).flatMap(({ counted }) => counted),
    ...outOf(name, true).map(neg),
  ];
  const lossOf = (name: string): Expr =>
    sumOf([...outOf(name, false), ...into(name).map(({ rest }) => neg(rest))]);
  return {
    rule,
    terms: system.infected.map(gainsOf),
    losses: system.infected.map(lossOf),
  };
}

/** A system that knows its new infections, which is all that the numbers of R0 need. */
export interface Infection {
  readonly counted: NewInfections;
  readonly system: SymbolicSystem;
}

export function infectionOf(context: Context, system: SymbolicSystem): Infection {
  const counted = newInfections(context);
  const F = jacobianOf(counted.terms.map(sumOf), context.system.infected);
  const V = jacobianOf(counted.losses, context.system.infected);
  return { counted, system: { ...system, F, V } };
}
