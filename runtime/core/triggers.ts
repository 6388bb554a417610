/** What sets off a change. Each kind has a row in `TRIGGERS`. */
export type Trigger = { readonly kind: "time"; readonly time: (p: Float64Array) => number };

export type TriggerKind = Trigger["kind"];

interface TriggerRow<Own extends Trigger> {
  /** The times from `start` on at which it fires, as far as they are known before the run. */
  readonly timesOf: (trigger: Own, p: Float64Array, start: number) => number[];
  /** What a message calls it, or undefined if it cannot fire from `start` to before `end`. */
  readonly within: (
    trigger: Own,
    p: Float64Array,
    start: number,
    end: number,
  ) => string | undefined;
}

export const TRIGGERS: { readonly [Own in Trigger as Own["kind"]]: TriggerRow<Own> } = {
  time: {
    timesOf: ({ time }, p, start) => (time(p) >= start ? [time(p)] : []),
    within: ({ time }, p, start, end) =>
      time(p) >= start && time(p) < end ? `the scheduled change at t = ${time(p)}` : undefined,
  },
};
