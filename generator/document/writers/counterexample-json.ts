import type { Cause, Counterexample } from "../../derive/global/refute/counterexample.js";

/** Values at which a stability theorem is false. */
export interface CounterexampleJson {
  readonly cause: Cause;
  /** Each NAME=VALUE as `--set` takes it, with a start from which the run does not converge. */
  readonly settings: readonly string[];
  readonly r0: number;
  /** The equilibrium that every run should reach. */
  readonly equilibrium: Readonly<Record<string, number>> | null;
  /** A second equilibrium. */
  readonly other: {
    readonly state: Readonly<Record<string, number>>;
    readonly stable: boolean;
  } | null;
  /** One that makes the equilibrium unstable. */
  readonly eigenvalue: { readonly re: number; readonly im: number } | null;
  /** How long a run must be to show it. */
  readonly duration: number;
}

export function counterexampleJson(counterexample: Counterexample): CounterexampleJson {
  const { cause, settings, r0, equilibrium, other, eigenvalue, duration } = counterexample;
  return {
    cause,
    settings,
    r0,
    equilibrium: equilibrium ?? null,
    other: other ? { state: other.state, stable: other.isStable } : null,
    eigenvalue: eigenvalue ?? null,
    duration,
  };
}
