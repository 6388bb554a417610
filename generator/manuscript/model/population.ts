import { KermackError } from "../../diagnostics/diagnostic.js";
import type { Manuscript } from "../manuscript.js";
import { equalSides } from "./equations.js";
import { readAny } from "./reading.js";
import { statesOf, type System } from "./systems.js";

/** The constant that the states add up to: a parameter N, or the 1 of `S + I + R = 1`. */
export function populationSize(
  { formulas }: Manuscript,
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
  return formulas.some((formula) => addsUpToOne([formula.sides[0]!, ...equalSides(formula)]))
    ? "1"
    : undefined;
}
