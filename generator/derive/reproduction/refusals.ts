import { NO_DISEASE_FREE } from "../../../runtime/equilibria/reproduction.js";
import { isZero } from "../../algebra/expression.js";
import { fail } from "../../diagnostics/diagnostic.js";
import type { Model } from "../../model/model.js";
import { elementsOf } from "../../model/settings.js";
import { infectedSpan } from "../caveats.js";

/** An infected state is 0 without disease, whatever a `dfe` statement says. */
export function checkStatedInfected(model: Model): void {
  const infected = new Set(model.infected.flatMap(elementsOf));
  for (const rule of model.diseaseFree) {
    const name = elementsOf(rule).find((element) => infected.has(element));
    if (name === undefined || isZero(rule.value)) continue;
    const message = `\`${name}\` is infected, so it is 0 without disease`;
    fail("disease-free-state", rule.span, message, "Remove this statement.");
  }
}

/** Says why no disease-free state was found. That is an error if the spec states one. */
export function refuseWithoutDiseaseFree(model: Model): never {
  const [statement] = model.diseaseFree;
  if (statement) {
    fail(
      "disease-free-state",
      statement.span,
      "no disease-free equilibrium has this coordinate",
      "Correct the statement, or remove it to have the state derived.",
    );
  }
  const help = "Look for an inflow into an infected state, or a population that grows without end.";
  fail("no-r0", infectedSpan(model), NO_DISEASE_FREE, help);
}
