import { isZero, symbol } from "../../algebra/expression.js";
import type { Analysis } from "../../derive/analysis.js";
import type { FinalSize } from "../../derive/final-size/final-size.js";
import type { FinalFormulas } from "../../derive/final-size/formulas.js";
import { type Document, notation, numeral, prose } from "../document.js";

const MAX_ROWS = 40;

/** What the final size assumes, or why it is missing. */
export function finalSizeNotes(analysis: Analysis): readonly string[] {
  const size = analysis.finalSize();
  if (!size) return [];
  return "obstacle" in size
    ? [`The final size is not derived, because ${size.obstacle}.`]
    : size.assumptions;
}

function describeRelations(
  document: Document,
  states: readonly string[],
  { relations, limits }: FinalFormulas,
): void {
  if (relations.length === 0) return;
  document.paragraph(
    "Integrating the equations from the start to the end of the epidemic gives what is left of " +
      "each susceptible class. It is the largest solution that does not exceed the start.",
  );
  document.formulas(relations.map(({ left, right }) => [left, right]));
  const filled = limits.flatMap((limit, state) => {
    const { text, latex } = document.math(symbol(states[state]!));
    const name = notation(`${text}(inf)`, `${latex}(\\infty)`);
    return limit && !isZero(limit) ? [[name, limit] as const] : [];
  });
  if (filled.length > 0) document.paragraph("The states that only fill then end at:");
  document.formulas(filled);
}

function describeLimits(document: Document, states: readonly string[], size: FinalSize): void {
  const { limits, attackRate, attackRates } = size;
  if (!limits.some(Number.isFinite)) return;
  const shown = [...limits.keys()].filter((state) => limits[state] !== 0 || attackRates.has(state));
  document.paragraph(
    Number.isFinite(attackRate)
      ? prose`The attack rate, the share of the susceptible who are
          ever infected, is ${attackRate}. `
      : "",
    shown.length > MAX_ROWS
      ? `These are the first ${MAX_ROWS} of ${shown.length} states that do not empty:`
      : "Every state but these empties:",
  );
  const rows = shown
    .slice(0, MAX_ROWS)
    .map((state) => [
      symbol(states[state]!),
      Number.isFinite(limits[state]) ? numeral(limits[state]) : "not derived",
      numeral(attackRates.get(state)),
    ]);
  document.table(["State", "Limit", "Attack rate"], rows);
}

export function describeFinalSize(document: Document, analysis: Analysis): void {
  const size = analysis.finalSize();
  if (!size) return;
  document.heading("Final size");
  if (!("obstacle" in size)) {
    const { states } = analysis.layout();
    if (size.formulas) describeRelations(document, states, size.formulas);
    else document.paragraph("Its relations are too long to be written out.");
    describeLimits(document, states, size);
  }
  for (const note of finalSizeNotes(analysis)) document.paragraph(note);
}
