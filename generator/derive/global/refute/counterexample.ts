import type { Complex } from "../../../../runtime/numerics/complex.js";
import type { Values } from "../../../algebra/evaluate.js";

export type EquilibriumKind = "disease-free" | "endemic";

/** The hypothesis of a theorem: whether it speaks of these values. */
export type Accepts = (values: Values, r0: number) => boolean;

export type Cause = "second equilibrium" | "unstable" | "continuum" | "no endemic equilibrium";

/** A value for each state that is not a mere counter. */
export type Coordinates = Readonly<Record<string, number>>;

/** Values at which a stability theorem is false. */
export interface Counterexample {
  readonly kind: EquilibriumKind;
  readonly cause: Cause;
  /**
   * Each NAME=VALUE as `--set` takes it: the parameters that differ from the spec's, and a start.
   */
  readonly settings: readonly string[];
  /** Whether every parameter is as in the spec. */
  readonly isAtSpec: boolean;
  /** Whether the spec has scheduled changes, which a run has to do without. */
  readonly leavesOutChanges: boolean;
  readonly r0: number;
  /** The equilibrium that every run should reach, if there is one. */
  readonly equilibrium: Coordinates | undefined;
  /** A second equilibrium. The start lies near it if it is stable, and on it otherwise. */
  readonly other: { readonly state: Coordinates; readonly isStable: boolean } | undefined;
  /** The eigenvalue that is nearest to the positive real axis, where the cause is instability. */
  readonly eigenvalue: Complex | undefined;
  /** How long a run must be to show it. */
  readonly duration: number;
}

export const usualHypothesis =
  (kind: EquilibriumKind): Accepts =>
  (_, r0) =>
    kind === "disease-free" ? r0 < 1 : r0 > 1;

/** R0 must be this far inside a hypothesis, so that rounding cannot have put it there. */
const R0_MARGIN = 1e-4;

export const clearlyAccepts = (accepts: Accepts, values: Values, r0: number): boolean =>
  Number.isFinite(r0) && [-R0_MARGIN, R0_MARGIN].every((by) => accepts(values, r0 * (1 + by)));
