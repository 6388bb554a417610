import { orError } from "../../derive/lazy.js";
import { KermackError } from "../../diagnostics/diagnostic.js";
import { type MathContext, nameIn, translate } from "../../syntax/latex/math.js";
import type { Manuscript } from "../manuscript.js";
import { equalSides } from "./equations.js";

export type Reading = ReturnType<typeof translate> & { readonly latex: string };

/** The first of some equal sides that is understood, or why the last is not. */
export function readAny(sides: readonly string[], context: MathContext): Reading | KermackError {
  // Words, as in "rate of recovery", would pass for names.
  const hasWords = (side: string): boolean =>
    /\\(?:text|mbox)\w*\s*\{[^{}]*\p{L}{2} +\p{L}{2}/u.test(side.replace(/\\underbrace.*/s, ""));
  const ordered = sides.toSorted((a, b) => Number(hasWords(a)) - Number(hasWords(b)));
  const readings = ordered.map((side) =>
    orError(() => ({ ...translate(side, context), latex: side })),
  );
  return readings.find((one) => !(one instanceof KermackError)) ?? readings[0]!;
}

/** The names that the manuscript defines as functions of something other than time. */
export function functionsOf({ formulas }: Manuscript, distinct: ReadonlySet<string>): Set<string> {
  const isVariable = (latex: string): boolean => {
    const name = nameIn(latex)?.name;
    return name !== undefined && !/_star/.test(name);
  };
  const heads = formulas
    .filter((formula) => equalSides(formula).length > 0)
    .map(({ sides }) => nameIn(sides[0]!, distinct));
  const isFunction = (args: readonly string[]): boolean =>
    args.some((arg) => arg.trim() !== "t") && args.every(isVariable);
  return new Set(heads.flatMap((head) => (head && isFunction(head.args) ? [head.name] : [])));
}
