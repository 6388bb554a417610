import { type Expr, same, symbol } from "../../algebra/expression.js";
import { namesIn } from "../../algebra/traverse.js";
import { listed } from "../../../runtime/core/suggest.js";
import { stemOfElement } from "../../model/model.js";
import { assumptionsAtRest } from "../caveats.js";
import { lazy } from "../lazy.js";
import { whyNoProofs } from "../proofs/scope.js";
import { limitsOfFormulas } from "../reproduction/validity.js";
import type { SymbolicAnalysis } from "../symbolic-analysis.js";
import { functionOf } from "./certificate.js";
import { dotOf } from "./check/disease-free.js";
import { Unproved } from "./exact.js";
import {
  type Footing,
  footingOf,
  type Proof,
  prove,
  type TheoremKind,
  whyNotCovered,
} from "./proof.js";
import { type Counterexample, refuteGlobal } from "./refute/global.js";

export type { TheoremKind };

/**
 * That the disease-free state is globally stable for all parameter values with R0 < 1, or the
 * endemic state for all with R0 > 1.
 */
export interface Theorem {
  readonly kind: TheoremKind;
  readonly verdict: "proved" | "refuted" | "open";
  readonly proof?: Proof;
  readonly counterexample?: Counterexample;
  /** The step that fails, in words that can follow "because". */
  readonly obstacle?: string;
  readonly assumptions: readonly string[];
  /** Whether it is also proved at R0 = 1. */
  readonly includesThreshold: boolean;
}

export const openTheorem = (kind: TheoremKind, obstacle: string): Theorem => ({
  kind,
  verdict: "open",
  obstacle,
  assumptions: [],
  includesThreshold: false,
});

function assumptionsOfProof(symbolic: SymbolicAnalysis): string[] {
  const { system, active, rhs } = symbolic.context;
  const orders = active.map((state) => system.states[state]!.order);
  const zeros = [...namesIn(rhs)].filter(
    (name) =>
      system.model.scope.roleOf(stemOfElement(name)) === "param" && system.values(name) === 0,
  );
  const assumptions = [
    orders.some((order) => !same(order, orders[0]!)) && "All states have the same order.",
    zeros.length > 0 &&
      `The proof is for positive parameters, while the spec has 0 for ${listed(zeros)}.`,
  ];
  return assumptions.filter((own) => own !== false);
}

/** Both theorems of one system, each worked out when it is first asked for. */
class Theorems {
  constructor(private readonly symbolic: SymbolicAnalysis) {}

  readonly footing: () => Footing | Unproved = lazy(() => footingOf(this.symbolic));
  readonly "disease-free": () => Theorem = lazy(() => this.decide("disease-free"));
  readonly endemic: () => Theorem = lazy(() => this.decide("endemic"));

  private decide(kind: TheoremKind): Theorem {
    const { symbolic } = this;
    const { model } = symbolic.context.system;
    const uncovered = whyNoProofs(model) ?? whyNotCovered(symbolic);
    if (uncovered) return openTheorem(kind, uncovered);
    const proof = prove(symbolic, this.footing(), kind);
    if (proof instanceof Unproved) {
      const open = openTheorem(kind, proof.message);
      const counterexample = refuteGlobal(symbolic, kind);
      if (!counterexample) return open;
      return { ...open, verdict: "refuted", counterexample, assumptions: assumptionsAtRest(model) };
    }
    const { includesThreshold } = proof;
    const assumptions = [
      ...assumptionsAtRest(model),
      ...limitsOfFormulas(symbolic),
      ...assumptionsOfProof(symbolic),
    ];
    return { kind, verdict: "proved", proof, assumptions, includesThreshold };
  }
}

const known = new WeakMap<SymbolicAnalysis, Theorems>();

export function theoremsOf(symbolic: SymbolicAnalysis): Theorems {
  if (!known.has(symbolic)) known.set(symbolic, new Theorems(symbolic));
  return known.get(symbolic)!;
}

export const theoremOf = (symbolic: SymbolicAnalysis, kind: TheoremKind): Theorem =>
  theoremsOf(symbolic)[kind]();

/** The Lyapunov function in the spec's states, unless its weights are too long to write. */
export function lyapunovOf({ dynamics, certificate }: Proof): Expr | undefined {
  if (certificate.kind === "endemic")
    return functionOf(
      certificate.pieces.map(({ shape, form, weight }) => ({
        shape,
        form: dynamics.inSpecTerms(form),
        weight: dynamics.inSpecTerms(weight),
      })),
      dynamics.atStar,
    );
  return certificate.linear && dotOf(certificate.linear.weights, dynamics.infected.map(symbol));
}
