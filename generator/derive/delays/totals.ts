import { altersTotals } from "../../../runtime/equilibria/delay-totals.js";
import { vanishes } from "../../algebra/fingerprint.js";
import type { Context } from "../context.js";
import { type Law, weighted } from "../equilibria/conservation.js";
import { numericSystemOf, type SymbolicSystem } from "../equilibria/symbolic-system.js";
import { laggedOf } from "./slopes.js";

/** Why the equilibria have no formulas. */
export const IN_TRANSIT =
  "a conserved total has a part in transit, which depends on the delay and on the history";

export const altersLaws = (context: Context, system: SymbolicSystem): boolean =>
  context.hasDelays && altersTotals(numericSystemOf(context, system, context.valuesOrSamples()));

/** Those laws of the model at rest to which the past adds nothing. */
export const keptWithDelays = (context: Context, laws: readonly Law[]): Law[] =>
  laws.filter((law) =>
    laggedOf(context).every(({ jacobian }) =>
      context.states.every((_, column) =>
        vanishes(weighted(law, (row) => jacobian[row]![column]!)),
      ),
    ),
  );
