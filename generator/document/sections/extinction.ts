import { ONE, same, symbol } from "../../algebra/expression.js";
import type { Analysis } from "../../derive/analysis.js";
import type { Chance } from "../../derive/extinction/extinction.js";
import { type Document, notation, numeral, prose } from "../document.js";

const MAX_ROWS = 12;
const EXTINCTION = notation("P(extinction)", "P(\\text{extinction})");

function describeCases(document: Document, analysis: Analysis, perCase: readonly Chance[]): void {
  const { states, infected } = analysis.layout();
  const names = infected.map((state) => symbol(states[state]!));
  if (perCase.length <= MAX_ROWS && perCase.every(({ formula }) => formula)) {
    document.paragraph("From one case in a state, the chance is:");
    return document.formulas(
      perCase.map(({ formula, value }, type) => {
        const { text, latex } = document.math(names[type]!);
        return [notation(`q(${text})`, `q(${latex})`), formula!, value];
      }),
    );
  }
  if (perCase.length > MAX_ROWS)
    document.paragraph(`These are the first ${MAX_ROWS} of ${perCase.length} infected states:`);
  const rows = perCase.slice(0, MAX_ROWS).map(({ value }, type) => [names[type]!, numeral(value)]);
  document.table(["One case in", "Dies out"], rows);
}

export function describeExtinction(document: Document, analysis: Analysis): void {
  const extinction = analysis.extinction();
  if ("obstacle" in extinction) {
    const note = `The chance of early extinction is not derived, because ${extinction.obstacle}.`;
    if (extinction.isMissed) document.paragraph(note);
    return;
  }
  document.heading("Early extinction");
  const { formula, value, perCase, assumptions } = extinction;
  const lead = "By the branching process, the initial infections die out with the chance";
  if (formula && !same(formula, ONE)) {
    document.paragraph(lead);
    document.formulas([[EXTINCTION, formula, value]]);
  } else document.paragraph(prose`${lead} ${value}.`);
  if (perCase.some((one) => one.value < 1)) describeCases(document, analysis, perCase);
  document.paragraph(assumptions.join(" "));
}
