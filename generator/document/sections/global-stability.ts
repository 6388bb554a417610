import { ONE } from "../../algebra/expression.js";
import type { Analysis } from "../../derive/analysis.js";
import type { Theorem, TheoremKind } from "../../derive/global/theorem.js";
import { whyNoProofs } from "../../derive/proofs/scope.js";
import { type Document, type Notation, prose, type Prose, R0 } from "../document.js";
import { describeCounterexample } from "./counterexample.js";
import { describeProof } from "./lyapunov-proofs.js";
import { sharesProse } from "./proofs.js";

export const THEOREM_KINDS: readonly TheoremKind[] = ["disease-free", "endemic"];

/** The side of R0 that a theorem is about. */
export function conditionOf(document: Document, { kind, includesThreshold }: Theorem): Notation {
  if (kind === "endemic") return document.relation(R0, ">", ONE);
  return document.relation(R0, includesThreshold ? "<=" : "<", ONE);
}

/** The verdict in a sentence. */
export function theoremProse(document: Document, theorem: Theorem): Prose {
  const subject = prose`the ${theorem.kind} state is globally stable whenever
    ${conditionOf(document, theorem)}`;
  if (theorem.verdict === "proved")
    return [
      ...prose`Proved: ${subject}.`,
      ...theorem.assumptions.map((sentence) => ` ${sentence}`),
    ];
  if (theorem.verdict === "refuted") return prose`It is false that ${subject}.`;
  return prose`It is open whether ${subject}.`;
}

export function noTheoremsNote({ model }: Analysis): string | undefined {
  const obstacle = whyNoProofs(model);
  return obstacle && `Global stability is not studied, because ${obstacle}.`;
}

/** `after` adds to the end of a theorem, as a report does with its figure. */
export function describeTheorems(
  document: Document,
  analysis: Analysis,
  after?: (theorem: Theorem) => void,
): void {
  const note = noTheoremsNote(analysis);
  if (note) return document.paragraph(note);
  for (const theorem of THEOREM_KINDS.map((kind) => analysis.theorem(kind))) {
    const { kind, proof, counterexample, obstacle, assumptions } = theorem;
    document.heading(kind === "endemic" ? "The endemic state" : "The disease-free state", 2);
    if (proof) {
      describeProof(document, proof, conditionOf(document, theorem));
    } else if (counterexample) {
      document.paragraph(theoremProse(document, theorem));
      describeCounterexample(document, counterexample);
    } else {
      document.paragraph(
        theoremProse(document, theorem),
        ` No counterexample is known, and no proof was found, because ${obstacle}.`,
      );
    }
    const shares = proof && sharesProse(analysis.symbolic!);
    document.list([...assumptions.map((sentence) => [sentence]), ...(shares ? [shares] : [])]);
    after?.(theorem);
  }
}
