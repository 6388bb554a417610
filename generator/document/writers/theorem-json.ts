import { isZero } from "../../algebra/expression.js";
import type { Analysis } from "../../derive/analysis.js";
import { lyapunovOf, openTheorem, type Theorem } from "../../derive/global/theorem.js";
import { whyNoProofs } from "../../derive/proofs/scope.js";
import type { Study } from "../../derive/symbolic-analysis.js";
import { shownRegion } from "../sections/lyapunov-proofs.js";
import { documentFor } from "../sections/model.js";
import { sharesProse } from "../sections/proofs.js";
import type { GlobalResult } from "./analysis-result.js";
import { counterexampleJson } from "./counterexample-json.js";
import type { FormulaWriter } from "./json.js";
import { plainText } from "./terminal.js";

/** Whether it could be the equilibrium at which every state is positive. */
function mayBeInterior(analysis: Analysis, { formulas, found, exists, solution }: Study): boolean {
  const isAbsent = (state: number): boolean =>
    formulas ? isZero(formulas[state]!) : found?.point[state] === 0;
  const { active, infected } = analysis.layout();
  if (active.some(isAbsent) || exists.above === false) return false;
  if (!solution?.roots.length || found?.feasible) return true;
  // Of the roots of one polynomial, the highest turns positive as R0 passes 1.
  const heightOf = (root: Study["found"]): number => root?.point[infected[0]!] ?? -Infinity;
  const rivals = analysis.studies().filter((other) => other.solution === solution);
  return rivals.every(
    (other) => !other.found?.feasible && heightOf(other.found) <= heightOf(found),
  );
}

function theoremAbout(analysis: Analysis, study: Study): Theorem {
  if (study.kind !== "endemic") {
    const isOwn = study === analysis.studies()[0];
    return isOwn
      ? analysis.theorem("disease-free")
      : openTheorem("disease-free", "R0 is taken at another state");
  }
  const theorem = analysis.theorem("endemic");
  if (theorem.verdict !== "proved" || mayBeInterior(analysis, study)) return theorem;
  return openTheorem(
    "endemic",
    "the theorem is about the positive equilibrium, and this is another",
  );
}

/** Null without R0, and where no proof applies. */
export function globalJson(
  analysis: Analysis,
  writer: FormulaWriter,
  study: Study,
): GlobalResult | null {
  if (!analysis.reproduction() || whyNoProofs(analysis.model)) return null;
  const theorem = theoremAbout(analysis, study);
  const { kind, verdict, proof, counterexample, obstacle } = theorem;
  const bounds =
    proof &&
    shownRegion(proof).map(
      ({ form, relation, bound }) => `${writer.formula(form)} ${relation} ${writer.formula(bound)}`,
    );
  const shares = proof && sharesProse(analysis.symbolic!);
  return {
    verdict,
    when: kind === "endemic" ? "R0 > 1" : "R0 < 1",
    region: bounds ?? null,
    lyapunov: writer.optional(proof && lyapunovOf(proof)),
    counterexample: counterexample ? counterexampleJson(counterexample) : null,
    obstacle: obstacle ?? null,
    assumptions: [
      ...theorem.assumptions,
      ...(shares ? [plainText(documentFor(analysis.model), shares)] : []),
    ],
  };
}
