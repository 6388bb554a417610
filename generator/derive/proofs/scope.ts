// What delays, recurring changes and the other fractional derivatives leave of the proofs about
// solutions.
import { sub } from "../../algebra/arithmetic.js";
import { type Expr, symbol } from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import { hasDelays } from "../../model/delays.js";
import { hasBoundedKernel, OPERATOR_NAMES } from "../../model/derivative.js";
import type { Change, Model } from "../../model/model.js";
import { expandSetting } from "../../model/settings.js";
import type { Context } from "../context.js";
import { type Law, weighted } from "../equilibria/conservation.js";
import { isCaputo } from "../operator.js";

export const NO_DELAY_ASSUMED = "the proofs assume that there is no delay";

const recurring = ({ changes }: Model): Change[] =>
  changes.filter(({ trigger }) => trigger.kind !== "time");

/** Why the proofs for Caputo's derivative do not serve, if the model has another. */
export const whyNotCarriedOver = (model: Model): string | undefined =>
  isCaputo(model)
    ? undefined
    : `the proofs do not carry over to the ${OPERATOR_NAMES[model.derivative.operator]} derivative`;

/** Why nothing is proved of where solutions end, if so. It can follow "because". */
export const whyNoProofs = (model: Model): string | undefined =>
  whyNoRegionOfRates(model) ?? whyNotCarriedOver(model);

/** The same of where they stay. The fractal factor is positive, and so changes no rate's sign. */
export const whyNoRegion = (model: Model): string | undefined =>
  hasBoundedKernel(model.derivative) ? whyNoProofs(model) : whyNoRegionOfRates(model);

/** What rules a region out whatever the derivative is. */
export function whyNoRegionOfRates(model: Model): string | undefined {
  if (hasDelays(model)) return NO_DELAY_ASSUMED;
  return recurring(model).length > 0
    ? "the proofs assume that there are no repeated changes or triggered events"
    : undefined;
}

/** For each recurring change, the new value of each element that it sets. */
export const recurringValues = (model: Model): Map<string, Expr>[] =>
  recurring(model).map(({ rules }) => new Map(rules.flatMap((rule) => expandSetting(rule))));

export function keptByChanges({ system, states }: Context, laws: readonly Law[]): Law[] {
  const changes = recurringValues(system.model);
  const gainOf = (values: Map<string, Expr>, name: string): Expr =>
    sub(values.get(name) ?? symbol(name), symbol(name));
  return laws.filter((law) =>
    changes.every((values) => vanishes(weighted(law, (state) => gainOf(values, states[state]!)))),
  );
}
