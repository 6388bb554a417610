import { type Expr, same, symbol } from "../algebra/expression.js";
import { call } from "../algebra/functions.js";
import { type SbmlEvent, usesSizes } from "./read-event.js";
import type { Translation } from "./translation.js";

export interface ImportedChange {
  readonly event: SbmlEvent;
  readonly time: Expr;
  /** The new value of each holder. */
  readonly values: ReadonlyMap<string, Expr>;
}

/** One time that an event is carried out. */
export interface Execution extends ImportedChange {
  /** A test of the parameters. */
  readonly guard: Expr;
  /** NaN where it has none, or none that is known before the run. */
  readonly priority: number;
  readonly reads: ReadonlySet<string>;
  /** Whether it reads them before any event at its time, and not when its turn comes. */
  readonly readsEarly: boolean;
}

const readsFrom = (own: Execution, other: Execution): boolean =>
  [...other.values.keys()].some((name) => own.reads.has(name));

/** Whether SBML leaves the order of two events open, although it matters. */
function isOpen(own: Execution, other: Execution): boolean {
  if (own === other || Math.abs(own.priority - other.priority) > 0) return false;
  const disagrees = ([name, value]: [string, Expr]): boolean =>
    own.values.has(name) && !same(value, own.values.get(name)!);
  const readsLate = !own.readsEarly || usesSizes(own.event);
  return (readsLate && readsFrom(own, other)) || [...other.values].some(disagrees);
}

/** One change for several events, whose formulas all see the values from before it. */
function merged(executions: readonly Execution[]): ImportedChange {
  const all = new Map<string, Expr>();
  for (const { values, guard } of executions)
    for (const [name, value] of values)
      all.set(name, call("if", guard, value, all.get(name) ?? symbol(name)));
  return { event: executions[0]!.event, time: executions[0]!.time, values: all };
}

/** The changes for the events of one time, which come with the highest priority first. */
function changesAtOnce(group: readonly Execution[]): ImportedChange[] | undefined {
  if (group.some((own) => group.some((other) => isOpen(own, other)))) return undefined;
  const readers = group.filter((own, at) => group.slice(0, at).some((one) => readsFrom(own, one)));
  const early = readers.find(({ readsEarly }) => readsEarly);
  // Lines of a spec act one after the other, so only a shared line sees the earlier values.
  if (!early) return group.map((own) => merged([own]));
  const canShare =
    readers.every(({ readsEarly, event }) => readsEarly && !event.delay && !usesSizes(event)) &&
    group.every(({ time }) => same(time, early.time));
  return canShare ? [merged(group)] : undefined;
}

/** The changes in the order in which they are made. Undefined if that is not known beforehand. */
export function inOrder(
  { numberOf }: Translation,
  executions: readonly Execution[],
): ImportedChange[] | undefined {
  const rank = ({ priority }: Execution): number => (Number.isNaN(priority) ? -Infinity : priority);
  const sorted = executions.toSorted(
    (a, b) => numberOf(a.time) - numberOf(b.time) || rank(b) - rank(a) || 0,
  );
  const byTime = new Map<number, Execution[]>();
  for (const own of sorted)
    byTime.set(numberOf(own.time), [...(byTime.get(numberOf(own.time)) ?? []), own]);
  const groups = [...byTime.values()].map(changesAtOnce);
  return groups.every((group) => group !== undefined) ? groups.flat() : undefined;
}
