import type { Found } from "../../../runtime/equilibria/equilibria.js";
import { type Expr, symbol } from "../../algebra/expression.js";
import { memoisedFold, withArgs } from "../../algebra/traverse.js";
import type { Analysis } from "../../derive/analysis.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { type Document, joined, numeral, type Prose, prose, R0 } from "../document.js";
import { delayedLossNote } from "./delays.js";
import { incompleteness, TITLES } from "./equilibria.js";
import { THEOREM_KINDS, theoremProse } from "./global-stability.js";

/** A longer formula needs its derivation, and more coordinates a table. */
const MAX_FORMULA_SIZE = 40;
const MAX_COORDINATES = 12;
const MAX_EQUILIBRIA = 8;

export function describeWarnings(document: Document, warnings: readonly Diagnostic[]): void {
  document.list(warnings.map(({ message }) => [`Warning: ${message}.`]));
}

/** The formula without the abbreviations that the derivation will bring in, if it stays short. */
function selfContained(formula: Expr | undefined): Expr | undefined {
  const plain =
    formula &&
    memoisedFold<Expr>((expr, args) => (expr.kind === "named" ? args[0]! : withArgs(expr, args)))(
      formula,
    );
  return plain && plain.size <= MAX_FORMULA_SIZE ? plain : undefined;
}

function r0Prose(document: Document, analysis: Analysis): Prose[] {
  if (analysis.model.infected.length === 0) return [];
  const reproduction = analysis.reproduction();
  if (!reproduction) return [prose`There is no ${R0} at these values.`];
  const formula = selfContained(reproduction.formula);
  const hasValue = Number.isFinite(reproduction.value);
  const sides = [
    ...(formula ? ["=" as const, formula] : []),
    ...(hasValue && formula?.kind !== "number" ? ["=" as const, numeral(reproduction.value)] : []),
  ];
  return [sides.length > 0 ? [document.relation(R0, ...sides)] : prose`${R0} has no value.`];
}

function equilibriumProse(document: Document, analysis: Analysis, found: Found): Prose {
  const { states, active, infected } = analysis.layout();
  const { point, kind, stability } = found;
  const held = kind === "endemic" && analysis.isPeriodic() ? " with time held" : "";
  const critical = analysis.criticalDelay(found)?.criticalDelay;
  const lost = critical ? ` (critical delay ${numeral(critical).text})` : "";
  const verdict = `${TITLES[kind]}${held}, ${stability ?? "of unknown stability"}${lost}`;
  const present = active.filter((state) => point[state] !== 0);
  if (present.length === 0) return [`${verdict}: every state is 0`];
  if (present.length > MAX_COORDINATES) {
    const total = infected.reduce((sum, state) => sum + point[state]!, 0);
    return total > 0
      ? prose`${verdict}: the infected states add up to ${numeral(total)}`
      : [verdict];
  }
  const coordinates = present.map((i) =>
    document.relation(symbol(states[i]!), "=", numeral(point[i])),
  );
  return prose`${verdict}: ${joined(coordinates)}`;
}

/** What limits the verdicts on the feasible equilibria. */
export function stabilityCaveats(analysis: Analysis): string[] {
  const { list } = analysis.equilibria();
  return [...new Set(list.flatMap(({ found }) => (found?.feasible && found.caveat) || []))];
}

/** What a reader comes for: R0, the feasible equilibria with their stability, and the caveats. */
export function describeSummary(document: Document, analysis: Analysis): void {
  const { list, free, hasNumbers } = analysis.equilibria();
  const feasible = list.flatMap(({ found }) => (found?.feasible ? [found] : []));
  const more = feasible.length - MAX_EQUILIBRIA;
  const remarks = [
    more > 0 && `There are ${more} more feasible equilibria.`,
    !hasNumbers && "The spec lacks values, so the equilibria have no numbers.",
    free.length > 0 && "There is a continuum of equilibria.",
    incompleteness(analysis),
    ...analysis.assumptions,
    ...stabilityCaveats(analysis),
    delayedLossNote(analysis),
    ...analysis.formulaLimits(),
  ];
  const theorems = analysis.reproduction()
    ? THEOREM_KINDS.map((kind) => analysis.theorem(kind))
    : [];
  document.heading("Summary");
  document.list([
    ...r0Prose(document, analysis),
    ...feasible.slice(0, MAX_EQUILIBRIA).map((one) => equilibriumProse(document, analysis, one)),
    ...theorems
      .filter(({ verdict }) => verdict !== "open")
      .map((one) => theoremProse(document, one)),
    ...remarks.flatMap((remark) => (remark ? [[remark]] : [])),
  ]);
  describeWarnings(document, analysis.diagnostics());
}
