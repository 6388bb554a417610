import { sumOf } from "../../algebra/arithmetic.js";
import { undelayer } from "../../algebra/delays.js";
import type { Expr } from "../../algebra/expression.js";
import { namesIn } from "../../algebra/traverse.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { type Model, ratesOf, timeHolder } from "../../model/model.js";
import { periodsOf } from "../../model/periods.js";
import { elementsOf } from "../../model/settings.js";
import { unmarker } from "../../model/system.js";
import { zeroer } from "../guards.js";
import { type CountingRule, splitSources } from "../reproduction/split-sources.js";
import { elementCount } from "../size.js";

/** The infection of a model whose arrays of states stay whole. */
export interface Groups {
  readonly infected: readonly string[];
  readonly active: readonly string[];
  readonly rule: CountingRule;
  /**
   * The model with only the new infections, and with only the rest of the infected states' rates.
   * Time is held, unless the rates repeat in it.
   */
  readonly gains: Model;
  readonly rest: Model;
}

export const activeGroups = (model: Model): string[] => {
  const used = new Set([
    ...namesIn(ratesOf(model)),
    ...model.infected.map(({ target }) => target.name),
  ]);
  return model.states.map(({ name }) => name).filter((name) => used.has(name));
};

function hasWholeInfected(model: Model): boolean {
  const infected = model.states.filter(({ name }) =>
    model.infected.some(({ target }) => target.name === name),
  );
  return new Set(model.infected.flatMap(elementsOf)).size === elementCount(infected);
}

/** The names of the infected arrays. */
export function wholeInfected(model: Model): string[] {
  const { span } = model.infected[0]!;
  if (!hasWholeInfected(model))
    fail(
      "limit",
      span,
      "in a model of this size, an array of states must be infected as a whole",
      "Split the array in two.",
    );
  return [...new Set(model.infected.map(({ target }) => target.name))];
}

export function groupsOf(model: Model): Groups {
  const { span } = model.infected[0]!;
  const infected = wholeInfected(model);
  const holdTime = periodsOf(model) ? (rate: Expr): Expr => rate : timeHolder(model);
  const sources = [
    ...model.flows.map((flow) => ({
      isFlow: true,
      from: flow.from?.name,
      to: flow.to?.name,
      marked: holdTime(flow.rate),
      span: flow.span,
    })),
    ...model.equations.map((rule) => ({
      isFlow: false,
      from: undefined,
      to: rule.target.name,
      marked: holdTime(rule.value),
      span: rule.span,
    })),
  ];
  const { rule, splits } = splitSources(sources, {
    states: model.states.map(({ name }) => name),
    infected,
    withoutDisease: zeroer(infected),
    span,
  });
  const isInfected = (name: string | undefined): boolean => infected.includes(name ?? "");
  const part = (valueOf: (at: number) => Expr): Model => ({
    ...model,
    flows: model.flows.flatMap((flow, at) =>
      isInfected(flow.to?.name) ? [{ ...flow, from: undefined, rate: valueOf(at) }] : [],
    ),
    equations: model.equations.flatMap((equation, at) =>
      isInfected(equation.target.name)
        ? [{ ...equation, value: valueOf(model.flows.length + at) }]
        : [],
    ),
  });
  const unmarked = unmarker();
  const now = undelayer();
  const withLosses = (own: Model, isCohort: boolean): Model => {
    const losses = model.flows.flatMap((flow, at) =>
      isInfected(flow.from?.name) && splits[at]!.isCohort === isCohort
        ? [{ ...flow, to: undefined, rate: now(unmarked(sources[at]!.marked)) }]
        : [],
    );
    return { ...own, flows: [...own.flows, ...losses] };
  };
  return {
    infected,
    active: activeGroups(model),
    rule,
    gains: withLosses(
      part((at) => sumOf(splits[at]!.counted)),
      true,
    ),
    rest: withLosses(
      part((at) => splits[at]!.rest),
      false,
    ),
  };
}
