// The branching process of the first cases, in numbers. Its types are the infected states.
import { justInfected, linearisedAt } from "../../../runtime/equilibria/limit.js";
import type { NumericSystem, Point } from "../../../runtime/equilibria/numeric-system.js";
import { directional, gradienter } from "../../algebra/differentiate.js";
import { evaluator, type Values } from "../../algebra/evaluate.js";
import { type Expr, ZERO } from "../../algebra/expression.js";
import { isVariable } from "../../algebra/traverse.js";
import type { InfectionEvent } from "./events.js";

/** A slope below this at a trace of infection is that of a product of infected states. */
const NO_SLOPE = 1e-60;
const CANCELLED = 1e-14;

/** At this rate, a case of the type `parent` is replaced by its offspring, by type. */
export interface Branching {
  readonly parent: number;
  readonly rate: number;
  readonly offspring: ReadonlyMap<number, number>;
}

/** Each case of `from` adds a case of `to` at this rate. Past the types come shared sums. */
export interface Birth {
  readonly from: number;
  readonly to: number;
  readonly rate: number;
}

/**
 * Infection is what couples strata, and is too long to be written out in a large model. So events
 * that only add one case are read off the Jacobian, as what the other events leave of it.
 */
export interface Process {
  readonly types: number;
  readonly sharedSums: number;
  readonly branchings: readonly Branching[];
  /** Those that end in a sum come after all that start from it. */
  readonly births: readonly Birth[];
}

export const NOT_LINEAR = "a rate has no linear part at the disease-free state";

/** Two traces of infection, which differ in size and in their mix of types. */
function tracesAt(system: NumericSystem, x: Point, parameters: Values): Values[] {
  const near = justInfected(system, x);
  const nearer = [...near];
  system.infected.forEach((state, type) => (nearer[state]! *= 1e-10 * (2 + Math.sin(type))));
  const stateOf = new Map(system.names.map((name, state) => [name, state]));
  return [near, nearer].map(
    (point) => (name) => (stateOf.has(name) ? point[stateOf.get(name)!] : parameters(name)),
  );
}

/** The slope on which both traces agree. */
function agreed([near, nearer]: readonly number[]): number | undefined {
  if (Math.abs(near!) < NO_SLOPE && Math.abs(nearer!) < NO_SLOPE) return 0;
  return Math.abs(near! - nearer!) <= 1e-9 * Math.abs(near!) ? near : undefined;
}

/** A string says why the events are not those of independent cases. */
function branchingsOf(
  events: readonly InfectionEvent[],
  names: readonly string[],
  traces: readonly Values[],
): Branching[] | string {
  const typeOf = new Map(names.map((name, type) => [name, type]));
  const isInfected = (expr: Expr): boolean => isVariable(expr) && typeOf.has(expr.name);
  const gradientOf = gradienter(isInfected);
  const linearPartOf = directional((variable) => (isInfected(variable) ? variable : ZERO));
  const evaluators = traces.map(evaluator);
  const branchings: Branching[] = [];
  for (const event of events) {
    const changes = [...event.changes].map(([type, by]) => [type, evaluators[0]!(by)] as const);
    const slopes = new Map<number, number | undefined>();
    const taken = changes.find(([, by]) => by < 0)?.[0];
    if (taken === undefined) {
      for (const { by, slope } of gradientOf(event.rate))
        if (isVariable(by))
          slopes.set(typeOf.get(by.name)!, agreed(evaluators.map((valueOf) => valueOf(slope))));
    } else {
      const linear = linearPartOf(event.rate);
      const perCase = evaluators.map(
        (valueOf, at) => valueOf(linear) / traces[at]!(names[taken]!)!,
      );
      slopes.set(taken, agreed(perCase));
    }
    for (const [parent, rate] of slopes) {
      if (rate === 0) continue;
      if (rate === undefined && taken === undefined) return NOT_LINEAR;
      if (rate === undefined) return `${names[taken!]} is left at a rate that is not linear in it`;
      if (rate < 0) return "a rate is negative";
      if (!changes.every(([, by]) => Number.isInteger(by)))
        return "an event moves a number of cases that is not whole";
      const offspring = new Map(changes);
      offspring.set(parent, (offspring.get(parent) ?? 0) + 1);
      if ([...offspring.values()].some((count) => count < 0))
        return "an event takes several cases at a rate that is linear in one";
      branchings.push({ parent, rate, offspring: new Map([...offspring].filter(([, n]) => n)) });
    }
  }
  return branchings;
}

function birthsOf(system: NumericSystem, x: Point, branchings: readonly Branching[]): Birth[] {
  const { infected, slopes } = linearisedAt(system, x);
  const size = infected.length + slopes.sharedSums;
  const typeOf = new Map(infected.map((state, type) => [state, type]));
  const placeOf = (unknown: number): number | undefined =>
    unknown < x.length ? typeOf.get(unknown) : unknown - x.length + infected.length;
  const cells = new Map<number, { from: number; to: number; rate: number; gross: number }>();
  const add = (to: number | undefined, from: number | undefined, rate: number): void => {
    if (to === undefined || from === undefined || Math.abs(rate) < NO_SLOPE) return;
    const cell = cells.get(to * size + from) ?? { from, to, rate: 0, gross: 0 };
    cell.rate += rate;
    cell.gross += Math.abs(rate);
    cells.set(to * size + from, cell);
  };
  slopes.entries(x, (row, column, slope) => add(placeOf(row), placeOf(column), slope));
  for (const { parent, rate, offspring } of branchings) {
    add(parent, parent, rate);
    for (const [type, count] of offspring) add(type, parent, -count * rate);
  }
  const turnOf = ({ to }: Birth): number => (to < infected.length ? 0 : size - to);
  return [...cells.values()]
    .filter(({ rate, gross }) => !(Math.abs(rate) < CANCELLED * gross))
    .sort((a, b) => turnOf(a) - turnOf(b));
}

/** The process at a point without infection, or why there is none. */
export function processAt(
  system: NumericSystem,
  x: Point,
  events: readonly InfectionEvent[],
  parameters: Values,
): Process | string {
  const names = system.infected.map((state) => system.names[state]!);
  const branchings = branchingsOf(events, names, tracesAt(system, x, parameters));
  if (typeof branchings === "string") return branchings;
  const births = birthsOf(system, x, branchings);
  if (!births.every(({ rate }) => Number.isFinite(rate))) return NOT_LINEAR;
  return { types: names.length, sharedSums: system.slopes.sharedSums, branchings, births };
}
