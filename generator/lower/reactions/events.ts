import type { NoReactions } from "../../../runtime/core/reactions.js";
import { type Expr, isZero } from "../../algebra/expression.js";
import type { Index } from "../../algebra/indices.js";
import { memoisedFold, namesIn } from "../../algebra/traverse.js";
import { printable } from "../../diagnostics/diagnostic.js";
import { textOf } from "../../diagnostics/source.js";
import { allDelaysOf } from "../../model/delays.js";
import type { Model, Participant } from "../../model/model.js";
import { netChangesOf, reactionsOf } from "../../model/reactions.js";
import type { ModuleContext } from "../module-context.js";

const MAX_TEXT_LENGTH = 80;
/** A rate of more operations than this is worked out with others, whose parts it may share. */
const MAX_OWN_OPERATIONS = 60;

/** A flow statement, as a stochastic run takes it. */
export interface Event {
  readonly text: string;
  readonly variables: readonly Index[];
  readonly rate: Expr;
  readonly moves: readonly Participant[];
}

export function obstacleIn(model: Model): NoReactions | undefined {
  if (model.deterministic)
    return {
      problem:
        `does not cover a spec that is deterministic: ` +
        `${printable(model.deterministic.reason)}`,
      remedy:
        "Write each flow as one event that moves counts, and remove the line `deterministic`.",
    };
  const equation = model.equations.find(({ value }) => !isZero(value));
  if (equation) {
    const reason = "an equation does not tell which events move a state";
    return {
      problem: `needs a model in flows, but ${equation.target.name} has an equation, and ${reason}`,
      remedy: "Write each term as a flow, such as `S -> I : beta*S*I`, or use the method `auto`.",
    };
  }
  if (allDelaysOf(model).length === 0) return undefined;
  return {
    problem: "does not cover delays, since the rate of an event must follow from the present",
    remedy: "Replace the delay by a chain of stages, or use the method `auto`.",
  };
}

function shortened(text: string): string {
  const line = printable(text.replace(/\s+/g, " "));
  return line.length > MAX_TEXT_LENGTH ? `${line.slice(0, MAX_TEXT_LENGTH - 1)}…` : line;
}

/**
 * The flows in the order of `reactionsOf`. A rate takes its switches from the clock only if that is
 * sure to find them all. Otherwise it keeps its jumps, and bounds find them.
 */
export function eventsOf(context: ModuleContext): Event[] {
  const { model, plain, timeSwitches, stateSwitches } = context;
  const known = new Set(timeSwitches.all.keys());
  const isUnsure = (name: string): boolean =>
    timeSwitches.all.has(name) && (!known.has(name) || stateSwitches.all.has(name));
  return reactionsOf(model).map((reaction) => {
    const rough = plain(reaction.rate);
    const smooth = timeSwitches.apply(rough);
    const isRough = timeSwitches.all.size > 0 && [...namesIn([smooth])].some(isUnsure);
    return {
      text: shortened(textOf(reaction.span)),
      variables: reaction.variables,
      rate: isRough ? rough : smooth,
      moves: netChangesOf(reaction).map(({ target, count }) => ({ target, count: plain(count) })),
    };
  });
}

/** Tells whether a rate is short, with no sum over strata, and does not change with time. */
export function cheapnessFinder({ hoister, facts }: ModuleContext): (event: Event) => boolean {
  const operations = memoisedFold<number>((expr, inner) =>
    expr.kind === "total" ? Infinity : inner.reduce((sum, count) => sum + count, 1),
  );
  return ({ rate }) =>
    !facts.holdsTime(rate) && operations(hoister.apply(rate)) <= MAX_OWN_OPERATIONS;
}
