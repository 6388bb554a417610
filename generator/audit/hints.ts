import { listed } from "../../runtime/core/suggest.js";
import { sub } from "../algebra/arithmetic.js";
import { evaluator } from "../algebra/evaluate.js";
import { type Expr, isCall, ONE, unnamed } from "../algebra/expression.js";
import { namesIn } from "../algebra/traverse.js";
import type { Analysis } from "../derive/analysis.js";
import type { Context } from "../derive/context.js";
import { printerFor } from "../print/spec-printer.js";
import { Canonical } from "./canonical.js";
import type { Relation, SubjectClaim } from "./claims.js";
import { hintsOnAdjoint } from "./control.js";
import { crossingsAlong, hasCases, moved, pointsInCases } from "./crossings.js";
import type { Judgement } from "./finding.js";
import { decideIdentity } from "./identity.js";
import { atGivenValues, isInRange, type Point, rounded, samplePoints } from "./points.js";

const THRESHOLD_POINTS = 24;
const ENOUGH_CROSSINGS = 5;
/** A number that holds by its last digit, but is off by more than this share, gets a note. */
const LOOSE = 0.01;

/** Whether two formulas lie on the same side of 1 at samples, and cross it together. */
function shareThreshold(context: Context, claimed: Expr, derived: Expr): boolean {
  const sides = [claimed, derived].map((side) => sub(side, ONE));
  const names = [...namesIn(sides)];
  const excessesAt = (point: Point): number[] => sides.map(evaluator((name) => point.get(name)));
  const samples = samplePoints(context, sides, THRESHOLD_POINTS, (seed) => seed % 2 > 0);
  let crossings = 0;
  const cases = sides.some(hasCases) ? pointsInCases(context, sides, samples) : [];
  for (const [at, point] of [atGivenValues(context, samples[0]!), ...samples, ...cases].entries()) {
    const [own, right] = excessesAt(point) as [number, number];
    // A negative number is no reproduction number: its V has no positive inverse.
    if (own >= -1 && right >= -1 && own * right < -1e-18) return false;
    const name = names[at % names.length]!;
    for (const root of crossingsAlong(sides.slice(1), point, name)) {
      const there = moved(point, name, root);
      const [gap, residual] = excessesAt(there).map(Math.abs) as [number, number];
      if (!(residual < 1e-11) || !isInRange(context, there, name)) continue;
      if (!(gap < 1e-6)) return false;
      crossings++;
    }
  }
  return crossings >= ENOUGH_CROSSINGS;
}

/** Where R0 is the largest of several numbers: those that the claim lacks or has wrong. */
function faultyBlocks(analysis: Analysis, claimed: Expr): string[] {
  const { context, model } = analysis;
  const blocks = analysis.reproduction()?.steps?.radius?.blocks ?? [];
  if (blocks.length < 2) return [];
  const plain = unnamed(claimed);
  const parts = isCall(plain, "max") ? plain.args : [plain];
  const canonical = new Canonical(context);
  const isClaimed = (radius: Expr): boolean =>
    parts.some((part) => decideIdentity(context, canonical, part, radius).verdict === "holds");
  const faulty = blocks.filter(({ radius }) => !isClaimed(radius));
  if (parts.length === 1 && faulty.length === blocks.length) return [];
  return faulty.map(({ members, radius }) => {
    const states = listed(members.map((at) => context.states[context.infected[at]!]!));
    const formula = printerFor(model).print(unnamed(radius));
    return `R0 is the largest of ${blocks.length} numbers, and the claim ${
      parts.length < blocks.length ? "lacks" : "is wrong in"
    } that of the block of ${states}, which is ${formula}.`;
  });
}

function hintsOnR0(analysis: Analysis, claimed: Expr): string[] {
  const { context } = analysis;
  const { formula, diseaseFree } = analysis.reproduction()?.steps ?? {};
  const [kept] = diseaseFree?.chosen?.kept ?? [];
  const isFormula = formula && namesIn([claimed]).size > 0;
  const hints = [
    kept &&
      "The disease-free state keeps the initial values. If the claim is for a wholly susceptible " +
        `population, add dfe ${context.states[kept.pivot]} = N to the spec.`,
    ...(isFormula ? faultyBlocks(analysis, claimed) : []),
    isFormula &&
      shareThreshold(context, claimed, formula) &&
      "The threshold is the same: at every point tried, the claim and R0 are on the same side of " +
        "1, and cross it together. The claim may count other terms as new infections, which " +
        "new(…) can mark in the spec.",
  ];
  return hints.filter((hint) => typeof hint === "string");
}

export function looseness(
  { tolerance, subjectText }: SubjectClaim | Relation,
  { values }: Judgement,
): string[] {
  if (!tolerance || !("absolute" in tolerance) || !values) return [];
  const { claimed, derived } = values;
  if (!(Math.abs(claimed - derived) > LOOSE * Math.abs(derived))) return [];
  const test = `${subjectText} ~= ${claimed}`;
  return [
    `The test of ${test} is loose: it allows ±${tolerance.absolute.toNumber()}, one unit of the ` +
      `last digit, and the model gives ${rounded(derived, 4)}. Write more digits, or use within.`,
  ];
}

/** What helps a reader to weigh a verdict. */
export function hintsOn(
  analysis: Analysis,
  claim: SubjectClaim,
  claimed: Expr,
  judgement: Judgement,
): string[] {
  if (judgement.verdict === "holds") return looseness(claim, judgement);
  if (claim.subject.kind === "adjoint" && judgement.verdict === "fails")
    return hintsOnAdjoint(analysis, claim.subject.name, claimed);
  const isWrongR0 = claim.subject.kind === "R0" && judgement.verdict === "fails";
  return isWrongR0 ? hintsOnR0(analysis, claimed) : [];
}
