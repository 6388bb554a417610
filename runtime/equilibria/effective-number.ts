import type { EffectiveNumber, Partials } from "../core/kernel.js";
import { generationAt } from "./next-generation.js";
import type { Slopes } from "./slopes.js";

/** An empty infected state gets each of these in turn, since a rate per case is a limit there. */
const TRACE = 1e-100;
const FAINTER_TRACE = 1e-140;

const NOT_FINITE = "V is singular there, or a rate per case is not finite";
const NEGATIVE_F = "F has a negative entry there";
const NOT_M_MATRIX = "V is not an M-matrix there";

interface Entries {
  readonly partials: Partials;
  readonly sharedSums: number;
}

interface CaseRates extends Omit<EffectiveNumber, "at"> {
  readonly infected: readonly number[];
  /** F and −V, as rates per case at the current state. */
  readonly gains: Entries;
  readonly rest: Entries;
}

function radiusAt(rates: CaseRates, t: number, y: Float64Array, p: Float64Array): number | string {
  const slopesOf = ({ partials, sharedSums }: Entries): Slopes => ({
    sharedSums,
    entries: (_, put) => partials(t, y, p, put),
  });
  const { infected, gains, rest } = rates;
  const system = { infected, newInfections: slopesOf(gains), transitions: slopesOf(rest) };
  const generation = generationAt(system, Array.from(y));
  const { r0: radius, hasNonNegativeF, hasNonPositiveCoupling, hasNonNegativeInverse } = generation;
  if (hasNonNegativeF === false) return NEGATIVE_F;
  if (hasNonPositiveCoupling === false || hasNonNegativeInverse === false) return NOT_M_MATRIX;
  return Number.isFinite(radius) ? radius : NOT_FINITE;
}

/** Rt for the outputs of a run: the spectral radius of F V⁻¹ at the current state. */
export function effectiveNumber(rates: CaseRates): EffectiveNumber {
  const { place, outputs, jumping, infected } = rates;
  let state: Float64Array | undefined;
  const at: EffectiveNumber["at"] = (t, y, p, slack) => {
    const x = (state ??= new Float64Array(y.length));
    for (let i = 0; i < y.length; i++) x[i] = y[i]! < 0 && y[i]! >= -slack ? 0 : y[i]!;
    const empty = infected.filter((i) => x[i] === 0);
    if (empty.length === 0) return radiusAt(rates, t, x, p);

    const withTrace = (trace: number): number | string => {
      for (const i of empty) x[i] = trace;
      return radiusAt(rates, t, x, p);
    };
    const near = withTrace(TRACE);
    const nearer = withTrace(FAINTER_TRACE);
    if (typeof near === "string") return near;
    if (typeof nearer === "string") return nearer;
    return nearer > near * (1 + 1e-9) ? NOT_FINITE : nearer;
  };
  return { place, outputs, jumping, at };
}
