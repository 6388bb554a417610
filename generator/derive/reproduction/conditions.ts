import {
  isNonNegative,
  isStableWithoutDisease,
} from "../../../runtime/equilibria/numeric-system.js";
import { independentStates, reducedJacobian } from "../../../runtime/equilibria/reduction.js";
import { inverted } from "../../../runtime/numerics/dense.js";
import { eigenvalues } from "../../../runtime/numerics/eigen.js";
import { neg } from "../../algebra/arithmetic.js";
import { type Expr, ZERO } from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import type { Context } from "../context.js";
import { numericSystemOf, type SymbolicSystem } from "../equilibria/symbolic-system.js";
import type { Prover } from "../proofs/prover.js";
import { infectedSpan } from "./disease-free.js";
import type { Reproduction } from "./reproduction.js";

export type Status = "proved" | "true at these values" | "neutral" | "fails" | "unknown";

export interface Assumption {
  readonly statement: string;
  readonly status: Status;
}

/** The conditions of van den Driessche and Watmough (2002), under which R0 is a threshold. A failure is a warning. */
export function checkAssumptions(
  context: Context,
  prover: Prover,
  terrain: SymbolicSystem,
  reproduction: Reproduction,
  isStableByProof: boolean,
): Assumption[] {
  const { F, V, inverse, diseaseFree } = reproduction;
  const { infected } = context;
  const point =
    context.hasValues && diseaseFree.point?.every(Number.isFinite) ? diseaseFree.point : undefined;
  const landscape = numericSystemOf(context, terrain, context.system.values);
  const numbers = point && landscape.generation(point);
  const offDiagonal = <T>(rows: readonly (readonly T[])[]): T[] =>
    rows.flatMap((row, i) => row.filter((_, j) => i !== j));
  const nonNegative = (
    exprs: readonly Expr[] | undefined,
    values: readonly number[] | undefined,
  ): Status => {
    const noise =
      -1e-12 * (values ?? []).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    if (values?.some((value) => value < noise)) return "fails";
    if (exprs && exprs.length <= 400 && exprs.every((expr) => prover.sign(expr)! >= 0))
      return "proved";
    return values?.every(Number.isFinite) ? "true at these values" : "unknown";
  };
  const withoutDisease = context.at(infected.map((state) => [state, ZERO]));
  const stableWithout = (): Status => {
    if (isStableByProof || !point) return isStableByProof ? "proved" : "unknown";
    if (!isStableWithoutDisease(landscape, point)) return "fails";
    const healthy = independentStates(landscape).flatMap((state, at) =>
      infected.includes(state) ? [] : [at],
    );
    const reduced = reducedJacobian(landscape, point);
    return eigenvalues(healthy.map((i) => healthy.map((j) => reduced[i]![j]!))).some(
      ({ re }) => re >= 0,
    )
      ? "neutral"
      : "true at these values";
  };
  const assumptions: Assumption[] = [
    {
      statement: "the disease-free state is non-negative",
      status: point && !isNonNegative(point) ? "fails" : nonNegative(diseaseFree.formulas, point),
    },
    {
      statement: "no infection arises without infection",
      status: infected.every((state) => vanishes(withoutDisease(context.rhs[state]!)))
        ? "proved"
        : point
          ? "true at these values"
          : "unknown",
    },
    { statement: "F has no negative entry", status: nonNegative(F.flat(), numbers?.F.flat()) },
    {
      statement: "V has no positive entry off its diagonal",
      status: nonNegative(
        offDiagonal(V).map(neg),
        numbers && offDiagonal(numbers.V).map((entry) => -entry),
      ),
    },
    {
      statement: "the inverse of V has no negative entry",
      status: nonNegative(inverse?.flat(), numbers && inverted(numbers.V).flat()),
    },
    { statement: "the disease-free state is stable without disease", status: stableWithout() },
  ];
  for (const { statement } of assumptions.filter(({ status }) => status === "fails")) {
    const help =
      "Check the values, the `infected` statement, and which terms count as new infections.";
    context.reporter.report(
      "no-r0",
      infectedSpan(context),
      `R0 may not be a threshold, since it is not true that ${statement}`,
      help,
    );
  }
  return assumptions;
}
