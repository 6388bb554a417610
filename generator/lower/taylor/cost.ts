import type { Cost } from "../../../runtime/core/taylor-recurrences.js";
import { type Index, sizeOfAxes } from "../../algebra/indices.js";
import type { RightSide } from "../right-sides.js";
import type { InnerSeries, TaylorProgram } from "./program.js";

/** Each rate is scaled, and its coefficient stored. */
const COST_OF_RATE = 2;

function termsOf({ rule }: InnerSeries): number {
  if (rule.kind === "linear") return rule.value.terms.length;
  return rule.kind === "choice" ? rule.yes.terms.length + rule.no.terms.length : 0;
}

/** `turnsOf` tells how often the statements in some loops count. */
function costOf(
  { inner, rates }: TaylorProgram,
  sides: readonly RightSide[],
  turnsOf: (variables: readonly Index[]) => number,
): Cost {
  let linear = 0;
  let quadratic = 0;
  for (const series of inner) {
    const { rule, variables } = series;
    const turns = turnsOf(
      rule.kind === "linear" && rule.over ? [...variables, rule.over] : variables,
    );
    linear += turns * termsOf(series);
    if (rule.kind !== "linear" && rule.kind !== "choice") quadratic += turns;
  }
  for (const [at, { terms }] of rates.entries())
    linear += turnsOf(sides[at]!.variables) * (terms.length + COST_OF_RATE);
  return { linear, quadratic };
}

/** As they stand in the code. */
export const writtenCost = (program: TaylorProgram, sides: readonly RightSide[]): Cost =>
  costOf(program, sides, () => 1);

/** As they take time, where loops run two turns at once. */
export const runningCost = (program: TaylorProgram, sides: readonly RightSide[]): Cost =>
  costOf(program, sides, (variables) =>
    Math.ceil(sizeOfAxes(variables.map(({ axis }) => axis)) / 2),
  );
