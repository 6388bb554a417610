import { sumOf } from "../../algebra/arithmetic.js";
import { ONE } from "../../algebra/expression.js";
import type { Sides } from "../../derive/equilibria/existence.js";
import { type Study, SymbolicAnalysis } from "../../derive/symbolic-analysis.js";
import { type Document, joined, prose, type Prose } from "../document.js";

/** Says where something is proved to be so, and where not. `yes` and `no` complete "It is …". */
export function provedProse(
  document: Document,
  { threshold, below, above }: Sides,
  yes: string,
  no: string,
): Prose | undefined {
  if (below === undefined && above === undefined) return undefined;
  if (!threshold || below === above) return prose`always ${below ? yes : no}`;
  const on = (verdict: boolean | undefined, relation: "<" | ">"): Prose | undefined => {
    const side = document.relation(threshold.symbol, relation, ONE);
    return verdict === undefined ? undefined : prose`${verdict ? yes : no} when ${side}`;
  };
  // The side on which it is so comes first.
  const sides = above ? [on(above, ">"), on(below, "<")] : [on(below, "<"), on(above, ">")];
  const [first, second] = sides.filter((side) => side !== undefined);
  return second ? prose`${first!}, and ${second}` : first;
}

function stabilityProse(document: Document, { stable, linearisation }: Study): Prose | undefined {
  const where = provedProse(document, stable, "stable", "unstable");
  if (where && linearisation?.isImplicit && stable.below === stable.above)
    return prose`It is ${stable.below ? "stable" : "unstable"} wherever it is feasible.`;
  return where && prose`It is ${where}.`;
}

/** The ranges that proofs assume, besides that parameters are positive. */
export function sharesProse({ shares }: SymbolicAnalysis): Prose | false {
  return shares.length > 0 && prose`Proofs take ${joined(shares.map(sumOf))} to be below 1.`;
}

/** What is proved about an equilibrium, for all positive parameters. */
export function provedSentences(document: Document, study: Study): Prose[] {
  const isRoot = !!study.solution?.roots.length;
  const feasible = isRoot ? "feasible at exactly one root" : "feasible";
  const exists = provedProse(document, study.exists, feasible, "not feasible");
  const sentences = [
    exists && prose`${isRoot ? "Its branch" : "It"} is ${exists}.`,
    stabilityProse(document, study),
  ];
  return sentences.filter((sentence) => sentence !== undefined);
}
