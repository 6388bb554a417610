// The model's reactions, written out, as far as they change the infected states.
import { type Expr, isNegated, ONE, same } from "../../algebra/expression.js";
import { bindingsOf, freeIndexFinder, instantiator, sizeOfAxes } from "../../algebra/indices.js";
import { nodesOf } from "../../algebra/traverse.js";
import type { Model, Participant, Reaction, Target } from "../../model/model.js";
import { netChangesOf, reactionsOf } from "../../model/reactions.js";
import { unmarker } from "../../model/system.js";

export interface InfectionEvent {
  readonly rate: Expr;
  /** By how much it changes each type, which is a position among the infected states. */
  readonly changes: ReadonlyMap<number, Expr>;
}

/** The reactions that change an infected state, or another element of its array. */
export function infectionReactions(model: Model): Reaction[] {
  return reactionsOf(model).filter((reaction) => infectedChanges(model, reaction).length > 0);
}

export function infectedChanges(model: Model, reaction: Reaction): Participant[] {
  const isInfected = (name: string): boolean =>
    model.infected.some(({ target }) => target.name === name);
  return netChangesOf(reaction).filter(({ target }) => isInfected(target.name));
}

/** Whether all that a reaction does to the infected states is to add one case. */
export function isSingleBirth(model: Model, reaction: Reaction): boolean {
  const [first, ...others] = infectedChanges(model, reaction);
  return others.length === 0 && same(first!.count, ONE);
}

/** The uninfected states, or arrays of them, that a reaction uses up to make a case. */
export function susceptiblesOf(model: Model, reaction: Reaction): string[] {
  const infected = infectedChanges(model, reaction);
  if (infected.some(({ count }) => isNegated(count))) return [];
  return netChangesOf(reaction).flatMap(({ target, count }) =>
    isNegated(count) ? [target.name] : [],
  );
}

/** How many operations the reactions have when they are written out. */
export function lengthOf(reactions: readonly Reaction[]): number {
  const freeIn = freeIndexFinder();
  const indices = [
    ...reactions.map(({ variables }) => variables),
    ...nodesOf(reactions.map(({ rate }) => rate)).map(freeIn),
  ];
  return indices.reduce((sum, own) => sum + sizeOfAxes(own.map(({ axis }) => axis)), 0);
}

/** `types` are the names of the infected states. */
export function eventsOf(
  reactions: readonly Reaction[],
  types: readonly string[],
): InfectionEvent[] {
  const instantiate = instantiator();
  const unmarked = unmarker();
  const typeOf = new Map(types.map((name, type) => [name, type]));
  const events = reactions.flatMap(({ takes, gives, variables, rate }) =>
    bindingsOf(variables).map((binding) => {
      const single = ({ target, count }: Participant): Participant => ({
        target: instantiate(target, binding) as Target,
        count: instantiate(count, binding),
      });
      const changes = netChangesOf({ takes: takes.map(single), gives: gives.map(single) })
        .filter(({ target }) => typeOf.has(target.name))
        .map(({ target, count }) => [typeOf.get(target.name)!, count] as const);
      return { rate: unmarked(instantiate(rate, binding)), changes: new Map(changes) };
    }),
  );
  return events.filter(({ changes }) => changes.size > 0);
}
