// What delays, and changes that may come again and again, leave of the proofs about solutions.
import { sub } from "../../algebra/arithmetic.js";
import { type Expr, symbol } from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import { hasDelays } from "../../model/delays.js";
import type { Change, Model } from "../../model/model.js";
import { expandSetting } from "../../model/settings.js";
import type { Context } from "../context.js";
import { type Law, weighted } from "../equilibria/conservation.js";

export const NO_DELAY_ASSUMED = "the proofs assume that there is no delay";

const recurring = ({ changes }: Model): Change[] =>
  changes.filter(({ trigger }) => trigger.kind !== "time");

/** Why nothing is proved of where solutions stay or end, if so. It can follow "because". */
export function whyNoProofs(model: Model): string | undefined {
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
