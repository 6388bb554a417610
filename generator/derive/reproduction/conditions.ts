import {
  type CheckedR0,
  type Condition,
  CONDITIONS,
} from "../../../runtime/equilibria/reproduction.js";
import { neg } from "../../algebra/arithmetic.js";
import type { Expr } from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import { Context } from "../context.js";
import { Prover } from "../proofs/prover.js";
import type { NextGeneration } from "./derivation.js";

const MAX_PROVED_ENTRIES = 400;

export type Status = "proved" | "true at these values" | "neutral" | "fails" | "unknown";

export interface ConditionStatus {
  readonly statement: string;
  readonly status: Status;
}

/** Which of van den Driessche and Watmough's conditions hold for all positive parameters. */
export function provedConditions(
  context: Context,
  prover: Prover,
  { F, V, inverse, diseaseFree }: NextGeneration,
  isStableWithoutDisease: boolean,
): Record<Condition, boolean> {
  const { infected, rhs } = context;
  const areNonNegative = (exprs: readonly Expr[] | undefined): boolean =>
    !!exprs && exprs.length <= MAX_PROVED_ENTRIES && exprs.every((one) => prover.sign(one)! >= 0);
  const withoutDisease = context.withoutDisease();
  const offDiagonal = V.flatMap((row, i) => row.filter((_, j) => i !== j));
  return {
    nonNegative: areNonNegative(diseaseFree.formulas),
    noImports: infected.every((state) => vanishes(withoutDisease(rhs[state]!))),
    nonNegativeF: areNonNegative(F.flat()),
    coupling: areNonNegative(offDiagonal.map(neg)),
    inverse: areNonNegative(inverse?.flat()),
    stable: isStableWithoutDisease,
  };
}

/** The numbers have the last word: a proof is about positive values, and these may not be. */
export function statusesOf(
  proved: Readonly<Record<Condition, boolean>> | undefined,
  checked: CheckedR0 | undefined,
): ConditionStatus[] {
  const statusOf = (condition: Condition): Status => {
    const holds = checked?.holds[condition];
    if (holds === false) return "fails";
    if (proved?.[condition]) return "proved";
    if (!checked || !holds) return "unknown";
    const isNeutral = condition === "stable" && !checked.fades();
    return isNeutral ? "neutral" : "true at these values";
  };
  return Object.entries(CONDITIONS).map(([condition, statement]) => ({
    statement,
    status: statusOf(condition as Condition),
  }));
}
