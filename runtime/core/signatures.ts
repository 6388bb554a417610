// The types that the parts of a kernel share.
import type { Put } from "../numerics/sparse.js";

/** A parameter, state or output, and where its elements lie in an array. */
export interface Slot {
  readonly name: string;
  /** The plain name that a marked one also answers to. */
  readonly alias?: string | undefined;
  readonly at: number;
  /** For each index, its labels or its first and last number. */
  readonly axes?: readonly (
    readonly string[] | { readonly first: number; readonly last: number }
  )[];
}

export type Rates = (t: number, y: Float64Array, p: Float64Array, into: Float64Array) => void;
export type Partials = (t: number, y: Float64Array, p: Float64Array, put: Put) => void;

/**
 * Builds a right side as a power series S in the embedding parameter. Its coefficients are the
 * Adomian polynomials.
 */
export interface Expansion<S, C> {
  readonly time: S;
  constant(value: C): S;
  sum(...parts: S[]): S;
  product(...parts: S[]): S;
  quotient(over: S, under: S): S;
  power(base: S, exponent: C): S;
  apply(name: string, argument: S): S;
}

/** The right sides and HAM's guesses as power series. */
export type Recurrences = <S>(
  s: Expansion<S, number>,
  p: Float64Array,
  x: readonly S[],
  into: S[],
) => void;
