import { neg, sumOf } from "../../algebra/arithmetic.js";
import { undelayer } from "../../algebra/delays.js";
import { jacobianOf } from "../../algebra/differentiate.js";
import { type Expr, isNegated, same, symbol, unnamed } from "../../algebra/expression.js";
import type { Index } from "../../algebra/indices.js";
import { mapMatrix } from "../../algebra/matrix.js";
import type { Span } from "../../diagnostics/source.js";
import type { Model, Target } from "../../model/model.js";
import { systemOf, unmarker } from "../../model/system.js";
import { infectedSpan } from "../caveats.js";
import { Context } from "../context.js";
import { zeroer } from "../guards.js";
import { excessOf } from "../size.js";
import { wholeInfected } from "../strata/groups.js";
import { splitSources } from "./split-sources.js";
import { inverseOf, nextGenerationMatrix, spectralRadiusOf } from "./next-generation.js";
import { casesName, type Counts, lineariser } from "./per-case.js";

/** A term of an infected state's rate, or else its whole equation. It is linear in the cases. */
export interface CaseRate {
  readonly target: Target;
  readonly variables: readonly Index[];
  readonly value: Expr;
  readonly adds: boolean;
}

/** What Rt is worked out from. Time, inputs and states stand for their current values. */
export interface CaseRates {
  /** Single states, or in a large model whole arrays. */
  readonly infected: readonly string[];
  /** Their derivatives by the cases are F and −V. */
  readonly gains: readonly CaseRate[];
  readonly rest: readonly CaseRate[];
}

interface Source {
  readonly isFlow: boolean;
  readonly from: Target | undefined;
  readonly to: Target | undefined;
  readonly variables: readonly Index[];
  readonly marked: Expr;
  readonly span: Span;
}

interface Sources {
  readonly states: readonly string[];
  readonly infected: readonly string[];
  readonly sources: readonly Source[];
}

/** A small model is written out and read as it is for R0, so that the same terms count. */
function singleSources({ system, written, states, read }: Context): Sources {
  const stateOf = (name: string | undefined): Target | undefined =>
    name === undefined ? undefined : symbol(name);
  const equations = written.states.flatMap(({ name, equation }) =>
    equation ? [{ ...equation, isFlow: false, from: undefined, to: name }] : [],
  );
  const flows = written.flows.map((flow) => ({ ...flow, isFlow: true }));
  const sources = [...equations, ...flows].map(({ isFlow, from, to, marked, span }) => {
    return {
      isFlow,
      from: stateOf(from),
      to: stateOf(to),
      variables: [],
      marked: read(marked),
      span,
    };
  });
  return { states, infected: system.infected, sources };
}

export function arraySources(model: Model): Sources {
  const equations = model.equations.map(({ target, variables, value, span }) => {
    return { isFlow: false, from: undefined, to: target, variables, marked: value, span };
  });
  const flows = model.flows.map((flow) => ({ ...flow, isFlow: true, marked: flow.rate }));
  const states = model.states.map(({ name }) => name);
  return { states, infected: wholeInfected(model), sources: [...equations, ...flows] };
}

/** A move such as E -> I : p*E*I is made by those who leave. */
function movers({ isFlow, from, to }: Source): Counts {
  if (isFlow) return (factor) => !!from && same(unnamed(factor), from);
  return (factor, term) => same(unnamed(factor), to!) === isNegated(term);
}

/** An infection is caused by the others. */
function infectors({ from }: Source): Counts {
  return (factor) => !from || !same(unnamed(factor), from);
}

function ratesOf(model: Model, { states, infected, sources }: Sources): CaseRates {
  const { splits } = splitSources(
    sources.map((source) => ({ ...source, from: source.from?.name, to: source.to?.name })),
    { states, infected, withoutDisease: zeroer(infected), span: infectedSpan(model) },
  );
  const infectedNames = new Set(infected);
  const linear = lineariser(infected);
  const unmarked = unmarker();
  const now = undelayer();
  const gains: CaseRate[] = [];
  const rest: CaseRate[] = [];
  for (const [at, source] of sources.entries()) {
    const { isFlow: adds, from, to, variables } = source;
    if (to && infectedNames.has(to.name)) {
      const split = splits[at]!;
      const into = { target: to, variables, adds };
      gains.push({ ...into, value: linear(sumOf(split.counted), infectors(source)) });
      rest.push({ ...into, value: linear(split.rest, movers(source)) });
    }
    if (from && infectedNames.has(from.name)) {
      const { isCohort } = splits[at]!;
      const leaving = linear(now(unmarked(source.marked)), (isCohort ? infectors : movers)(source));
      (isCohort ? gains : rest).push({ target: from, variables, adds, value: neg(leaving) });
    }
  }
  return { infected, gains, rest };
}

export function caseRatesOf(model: Model): CaseRates {
  const sources = excessOf(model)
    ? arraySources(model)
    : singleSources(new Context(systemOf(model)));
  return ratesOf(model, sources);
}

/** Rt as one formula in the states, where the structure of F V⁻¹ gives one. */
export function effectiveFormula(context: Context): Expr | undefined {
  const { infected, gains, rest } = ratesOf(context.system.model, singleSources(context));
  const slopesOf = (rates: readonly CaseRate[]): Expr[][] => {
    const into = (state: string): Expr =>
      sumOf(rates.filter(({ target }) => target.name === state).map(({ value }) => value));
    return jacobianOf(infected.map(into), infected.map(casesName));
  };
  const inverse = inverseOf(context, mapMatrix(slopesOf(rest), neg));
  const K = inverse && nextGenerationMatrix(context, slopesOf(gains), inverse);
  return K && spectralRadiusOf(context, K)?.formula;
}
