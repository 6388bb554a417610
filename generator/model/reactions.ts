// A statement such as `A + B -> 2 C` is one event for chance, and several flows for all else.
import { mul, neg, sumOf } from "../algebra/arithmetic.js";
import { type Expr, isNegated, isZero, num, ONE } from "../algebra/expression.js";
import type { Rational } from "../algebra/rational.js";
import { type Participant as Written, type Statement, statementsOf } from "../syntax/tree.js";
import { narrow } from "./index-ranges.js";
import type { Flow, Model, Participant, Reaction, Target } from "./model.js";
import { Resolver } from "./resolve.js";
import type { Scope } from "./scope.js";

type FlowSyntax = Extract<Statement, { kind: "flow" }>;
type Transfer = Pick<Flow, "from" | "to"> & { readonly count: Expr };

function resolveReaction(scope: Scope, statement: FlowSyntax): Reaction {
  const { span, description } = statement;
  const resolver = new Resolver(scope);
  const written = [...statement.takes, ...statement.gives];
  const targets = written.map(({ state }) => resolver.target(state, "state"));
  if (scope.axes.size) resolver.freeSubscriptsIn(statement.rate);
  const rate = resolver.value(statement.rate);
  const counts = written.map(({ count }) => (count ? resolver.value(count) : ONE));
  const { variables, apply } = narrow(
    [...resolver.variables.values()],
    [rate, ...targets, ...counts],
    span,
    scope.axes.size > 0,
  );
  const all = targets.map((target, at) => ({ target: apply(target), count: apply(counts[at]!) }));
  const takes = all.slice(0, statement.takes.length);
  const gives = all.slice(statement.takes.length);
  return { takes, gives, variables, rate: apply(rate), description, span };
}

/** By how much one event changes each state. One that it only needs is left out. */
export function netChangesOf({ takes, gives }: Pick<Reaction, "takes" | "gives">): Participant[] {
  const signed = [...takes.map(({ target, count }) => ({ target, count: neg(count) })), ...gives];
  const targets = new Map(signed.map(({ target }) => [target.key, target]));
  return [...targets.values()]
    .map((target) => {
      const own = signed.filter((one) => one.target.key === target.key);
      return { target, count: sumOf(own.map(({ count }) => count)) };
    })
    .filter(({ count }) => !isZero(count));
}

/** Pairs what is taken with what is given, first the uninfected with the infected. */
function transfersOf(reaction: Reaction, infected: ReadonlySet<string>): Transfer[] {
  const transfers: Transfer[] = [];
  const sources: { target: Target; left: Rational }[] = [];
  const sinks: typeof sources = [];
  for (const { target, count } of netChangesOf(reaction)) {
    const isLoss = isNegated(count);
    if (count.kind === "number")
      (isLoss ? sources : sinks).push({ target, left: count.value.abs() });
    else if (isLoss) transfers.push({ from: target, to: undefined, count: neg(count) });
    else transfers.push({ from: undefined, to: target, count });
  }
  const rank = ({ target }: { target: Target }): number => Number(infected.has(target.name));
  sources.sort((a, b) => rank(a) - rank(b));
  sinks.sort((a, b) => rank(b) - rank(a));
  while (sources.length + sinks.length > 0) {
    const ends = [sources[0], sinks[0]].filter((end) => end !== undefined);
    const moved = ends.map(({ left }) => left).sort((a, b) => a.compare(b))[0]!;
    transfers.push({ from: sources[0]?.target, to: sinks[0]?.target, count: num(moved) });
    for (const end of ends) end.left = end.left.minus(moved);
    for (const queue of [sources, sinks]) if (queue[0]?.left.sign === 0) queue.shift();
  }
  return transfers;
}

const isPlain = (side: readonly Written[]): boolean => side.length < 2 && !side[0]?.count;

export function resolveFlows(scope: Scope, statement: FlowSyntax): Flow[] {
  const reaction = resolveReaction(scope, statement);
  const { takes, gives, ...shared } = reaction;
  if (isPlain(statement.takes) && isPlain(statement.gives))
    return [{ from: takes[0]?.target, to: gives[0]?.target, ...shared }];
  const infected = statementsOf(scope.tree.statements, "infected").flatMap(({ states }) => states);
  const transfers = transfersOf(reaction, new Set(infected.map(({ name }) => name)));
  return transfers.map(({ from, to, count }) => {
    return { from, to, ...shared, rate: mul(count, reaction.rate), reaction };
  });
}

/** Each flow statement as one event. */
export function reactionsOf({ flows }: Model): Reaction[] {
  const one = (target: Target | undefined): Participant[] =>
    target ? [{ target, count: ONE }] : [];
  const reactions = flows.map(
    ({ from, to, reaction, ...rest }) => reaction ?? { takes: one(from), gives: one(to), ...rest },
  );
  return [...new Set(reactions)];
}
