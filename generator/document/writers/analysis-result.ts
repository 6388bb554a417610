import type { CriticalDelay } from "../../../runtime/equilibria/critical-delay.js";
import type { Kind } from "../../../runtime/equilibria/equilibria.js";
import type { Stability } from "../../../runtime/equilibria/stability.js";
import type { Complex } from "../../../runtime/numerics/complex.js";
import type { ConditionStatus } from "../../derive/reproduction/conditions.js";
import type { BifurcationResult } from "./bifurcation-json.js";
import type { ExtinctionResult } from "./extinction-json.js";
import type { FinalSizeResult } from "./final-size-json.js";
import type { CounterexampleJson } from "./counterexample-json.js";
import type { Definitions, Formula, Quantity } from "./json.js";
import type { PartsResult } from "./parts-json.js";
import type { DerivativeResult, UniquenessResult } from "./well-posedness-json.js";

/** Whether an equilibrium is globally stable for all parameter values on one side of R0 = 1. */
export interface GlobalResult {
  readonly verdict: "proved" | "refuted" | "open";
  readonly when: "R0 < 1" | "R0 > 1";
  /** The limits of the proof's region, beside that no state is negative. */
  readonly region: readonly string[] | null;
  /** `X_star` in it is this equilibrium's coordinate. */
  readonly lyapunov: Formula | null;
  readonly counterexample: CounterexampleJson | null;
  /** The step at which the proof fails. */
  readonly obstacle: string | null;
  readonly assumptions: readonly string[];
}

/** What an equilibrium has only in a model with delays. Each is null where it is not known. */
export interface DelayResult {
  /** It is `formula` = 0, in which any state stands for its coordinate here. */
  readonly characteristicEquation: { readonly variable: string; readonly formula: Formula } | null;
  readonly criticalDelay: number | null;
  readonly criticalFrequency: number | null;
  readonly delaySearch: CriticalDelay["delaySearch"] | null;
}

export interface EquilibriumResult extends Partial<DelayResult> {
  readonly kind: Kind;
  readonly state: Record<string, Quantity>;
  /** Those coordinates that are no longer with R0 in them. */
  readonly inTermsOfR0: Record<string, Formula>;
  /** These are null, or empty, without values. */
  readonly feasible: boolean | null;
  readonly eigenvalues: readonly Complex[];
  readonly stability: Stability | null;
  readonly criticalOrder: number | null;
  /** What limits the verdict, under a derivative other than Caputo's. */
  readonly caveat?: string;
  /** Any state in these two stands for its coordinate here. */
  readonly characteristicPolynomial: {
    readonly variable: string;
    readonly formula: Formula;
  } | null;
  readonly routhHurwitz: readonly Quantity[];
  /** Sentences that hold for all positive parameters, and last any bounds on shares. */
  readonly proved: readonly string[];
  readonly global: GlobalResult | null;
}

export interface DefiningPolynomial {
  readonly state: string;
  readonly formula: Formula;
}

export interface AnalysisResult {
  readonly states: readonly string[];
  readonly definitions: Definitions;
  readonly derivative?: DerivativeResult;
  /**
   * With delays, that of the model at rest: the sum of those by each lag, of which 0 is the first.
   */
  readonly jacobian: Formula[][] | null;
  readonly jacobiansByLag?: readonly { readonly lag: Formula; readonly jacobian: Formula[][] }[];
  readonly nextGeneration: {
    readonly infected: readonly string[];
    readonly F: Formula[][] | null;
    readonly V: Formula[][] | null;
    readonly K: Formula[][] | null;
    readonly newInfections: Record<string, Formula>;
    readonly conditions: readonly ConditionStatus[];
  } | null;
  /**
   * For a stratified model, where possible: the blocks for a stratum `indices[0]` that is infected
   * from `indices[1]`.
   */
  readonly indexed?: {
    readonly indices: readonly string[];
    readonly infected: readonly string[];
    readonly F: Formula[][];
    /** What is added to F within one stratum. */
    readonly localF: Formula[][];
    readonly V: Formula[][];
    readonly K: Formula[][] | null;
    readonly r0: Formula | null;
  };
  readonly r0: Quantity & PartsResult;
  /** For an epidemic without demography that has an exact relation. */
  readonly finalSize?: FinalSizeResult;
  readonly extinction: ExtinctionResult;
  readonly equilibria: readonly EquilibriumResult[];
  readonly equilibriaComplete: boolean;
  /** For equilibria without a closed form: the state is a root of the formula. */
  readonly definingPolynomials: readonly DefiningPolynomial[];
  readonly sensitivity: Record<string, Quantity>;
  readonly nonNegative: boolean | null;
  readonly conserved: readonly Formula[];
  readonly region: {
    readonly bound: Quantity;
    readonly containsStart: boolean | null;
    readonly states: readonly string[];
  } | null;
  readonly lipschitz: Record<string, Quantity>;
  readonly uniqueness: UniquenessResult | null;
  readonly bifurcation?: BifurcationResult;
  /** How the result was reached, and why a part is missing. */
  readonly notes: readonly string[];
}
