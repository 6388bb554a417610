import { OptionError } from "./errors.js";

type Constant = (p: Float64Array) => number;
type OfStates<Result> = (t: number, y: Float64Array, p: Float64Array) => Result;

/** Sets off a change each time that a test turns true. */
export interface TestTrigger {
  readonly kind: "test";
  /** A test that the spec itself settles is 0 or 1. */
  readonly holds: OfStates<boolean | number>;
  /** The same by the settings of the switches in p, which is how it stands just after now. */
  readonly held: OfStates<boolean | number>;
  /** How much later the change takes effect. */
  readonly delay?: OfStates<number>;
  readonly priority?: OfStates<number>;
  /** Whether a test that is true at the start has just turned so. Absent if the spec is silent. */
  readonly atStart?: boolean;
  /** Whether the change still comes if the test has turned false before it is due. */
  readonly persists: boolean;
  /** Whether the new values are worked out when the test turns. */
  readonly usesEarlyValues: boolean;
}

interface RepeatTrigger {
  readonly kind: "repeat";
  readonly time: Constant;
  readonly period: Constant;
  readonly last?: Constant;
}

/** What sets off a change. Each kind has a row in `TRIGGERS`. */
export type Trigger =
  { readonly kind: "time"; readonly time: Constant } | RepeatTrigger | TestTrigger;

export type TriggerKind = Trigger["kind"];

const MAX_REPEATS = 1e7;

/** A sum of times as 0.3, and not 0.30000000000000004, so that it meets the output there. */
export const tidyTime = (time: number): number => Number(time.toPrecision(15));

function* repeats(
  own: RepeatTrigger,
  p: Float64Array,
  start: number,
  end: number,
): Generator<number> {
  const first = own.time(p);
  const period = own.period(p);
  const last = Math.min(end, tidyTime(own.last?.(p) ?? end));
  if (!(period > 0 && (last - Math.max(first, start)) / period <= MAX_REPEATS)) {
    const problem = `a change cannot repeat every ${period} from t = ${first}`;
    throw new OptionError(problem, "Give a longer time between the changes.", "bad-value");
  }
  for (let k = Math.max(0, Math.floor((start - first) / period)); ; k++) {
    const time = k ? tidyTime(first + k * period) : first;
    if (!(time <= last)) return;
    if (time >= start) yield time;
  }
}

/** The times in a run at which a trigger fires, in order, as far as they are known before it. */
export function timesOf(
  trigger: Trigger,
  p: Float64Array,
  start: number,
  end: number,
): Iterator<number> {
  if (trigger.kind === "repeat") return repeats(trigger, p, start, end);
  const times = trigger.kind === "time" ? [trigger.time(p)] : [];
  return times.filter((time) => time >= start).values();
}

interface TriggerRow {
  /** What a message calls it, given its first time, or undefined if it cannot fire before `end`. */
  readonly within: (first: number | undefined, end: number) => string | undefined;
}

const timed = (adjective: string): TriggerRow => ({
  within: (first = Infinity, end) =>
    first < end ? `the ${adjective} change at t = ${first}` : undefined,
});

export const TRIGGERS: Readonly<Record<TriggerKind, TriggerRow>> = {
  time: /* @__PURE__ */ timed("scheduled"),
  repeat: /* @__PURE__ */ timed("repeated"),
  test: { within: () => "a triggered event" },
};
