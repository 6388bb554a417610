import { type Expr, UNDEFINED } from "../../algebra/expression.js";
import { substituter } from "../../algebra/traverse.js";
import type { Analysis } from "../../derive/analysis.js";
import { FLOAT_NOISE } from "../audited-model.js";
import { asNumber } from "../compare.js";
import type { FilledIn } from "../filled-in.js";
import { type Judgement, undecided, withNotes } from "../finding.js";
import { positiveOrAll } from "./witnesses.js";

/** Judges formulas with starred names at the endemic equilibria of the spec's values. */
export function atEndemicValues(
  analysis: Analysis,
  filled: FilledIn,
  judge: (formulas: readonly Expr[], noise: number | undefined) => Judgement,
  needed: "some" | "every",
): Judgement {
  const { context } = analysis;
  const { list, complete, hasNumbers } = analysis.equilibria();
  if (!hasNumbers) return undecided("the spec lacks values");
  const endemic = list.filter(({ kind, found }) => kind === "endemic" && found?.feasible);
  const equilibria = positiveOrAll(context, endemic, ({ found }) => found!.point);
  if (equilibria.length === 0)
    return complete
      ? {
          verdict: "fails",
          method: "at the values",
          notes: ["There is no endemic equilibrium at these values."],
        }
      : undecided("a search found no endemic equilibrium at these values");

  const inStates = filled.formulas.map(substituter(filled.stars));
  const judgements = equilibria.map(({ formulas, found }) => {
    const coordinates = formulas ?? found!.point.map((value) => asNumber(value) ?? UNDEFINED);
    const noise = formulas ? filled.noise : Math.max(filled.noise ?? 0, FLOAT_NOISE);
    return judge(inStates.map(context.at(coordinates.entries())), noise);
  });
  const [settling, other] = needed === "some" ? ["holds", "fails"] : ["fails", "holds"];
  const settled = judgements.find(({ verdict }) => verdict === settling);
  if (settled) {
    const isMixed = judgements.some(({ verdict }) => verdict === other);
    const note =
      `${settled.verdict === "holds" ? "It holds" : "It fails"} ` +
      `at only some of the ${judgements.length} endemic equilibria.`;
    return isMixed ? withNotes(settled, note) : settled;
  }
  const judgement = judgements.find(({ verdict }) => verdict === "undecided") ?? judgements[0]!;
  return complete
    ? judgement
    : withNotes(
        judgement,
        "That is for the endemic equilibria of a search, which may have missed one.",
      );
}
