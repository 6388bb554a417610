import { isCaputo } from "../../operator.js";
import type { SymbolicAnalysis } from "../../symbolic-analysis.js";
import { Confirmer } from "./confirm.js";
import {
  type Accepts,
  type Counterexample,
  type EquilibriumKind,
  usualHypothesis,
} from "./counterexample.js";
import { Family, isSearchable } from "./family.js";
import { Search } from "./search.js";

export type { Accepts, Counterexample };

/** Confirming is slow beside the search, whose proposals seldom fail. */
const MAX_PROPOSALS = 40;

function refute(
  symbolic: SymbolicAnalysis,
  kind: EquilibriumKind,
  accepts: Accepts,
  isGlobal: boolean,
): Counterexample | undefined {
  // The search goes by Matignon's test.
  if (!isSearchable(symbolic) || !isCaputo(symbolic.context.system.model)) return undefined;
  const family = new Family(symbolic);
  const confirmer = new Confirmer(family, kind, accepts);
  // An unstable second equilibrium refutes too, but no run shows it.
  let hidden: Counterexample | undefined;
  let count = 0;
  for (const proposal of new Search(family, kind, accepts, isGlobal).proposals()) {
    const found = confirmer.confirm(proposal);
    if (found && found.other?.isStable !== false) return found;
    hidden ??= found;
    if (++count === MAX_PROPOSALS) break;
  }
  return hidden;
}

/** Values at which the equilibrium does not attract every run. Finding none proves nothing. */
export function refuteGlobal(
  symbolic: SymbolicAnalysis,
  kind: EquilibriumKind,
  accepts: Accepts = usualHypothesis(kind),
): Counterexample | undefined {
  return refute(symbolic, kind, accepts, true);
}

/** Values at which the equilibrium is unstable. */
export function refuteLocal(
  symbolic: SymbolicAnalysis,
  kind: EquilibriumKind,
  accepts: Accepts = usualHypothesis(kind),
): Counterexample | undefined {
  return refute(symbolic, kind, accepts, false);
}
