import { KermackError } from "../../diagnostics/diagnostic.js";
import type { Manuscript } from "../manuscript.js";
import { equalSides } from "./equations.js";
import { readAny } from "./reading.js";
import { statesOf, type System } from "./systems.js";

const SHARES = /normali[sz]|\bpropor(?:tions|ç|cion)|\bfractions\b/i;

/** The constant that the states add up to: a parameter N, or 1 where they are shares. */
export function populationSize(
  { formulas, passages }: Manuscript,
  system: System,
  parameters: readonly string[],
): string | undefined {
  if (parameters.includes("N")) return "N";
  const states = statesOf(system);
  const addsUpToOne = (sides: readonly string[]): boolean => {
    const reading =
      sides.some((side) => side.trim() === "1") &&
      readAny(sides.filter((side) => side.includes("+")).concat("1"), system.context);
    if (!reading || reading instanceof KermackError) return false;
    return reading.text.split(" + ").every((term) => states.includes(term));
  };
  const areShares =
    formulas.some((formula) => addsUpToOne([formula.sides[0]!, ...equalSides(formula)])) ||
    passages.some(({ latex }) => SHARES.test(latex));
  return areShares ? "1" : undefined;
}
