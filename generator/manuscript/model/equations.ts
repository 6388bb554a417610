import { orError } from "../../derive/lazy.js";
import { derivativeIn, distinctNames } from "../../syntax/latex/math.js";
import type { Formula, Manuscript } from "../manuscript.js";

/** A formula that gives a state's rate of change. */
export interface Equation extends NonNullable<ReturnType<typeof derivativeIn>> {
  readonly formula: Formula;
  /** Its place among the manuscript's formulas. */
  readonly position: number;
  /** The sides that it is said to equal, as LaTeX. */
  readonly rates: readonly string[];
}

/** Definitions mostly stand within this many formulas after the equations. */
const DEFINITION_REACH = 12;
const MAX_MEMBERS = 20;
/** A range such as `i = 1, 2` stands at most this many formulas after what it ranges over. */
const RANGE_REACH = 30;

/** The sides that follow the first through `=` signs alone. */
export function equalSides({ sides, relations }: Formula): string[] {
  const end = relations.findIndex((relation) => relation !== "=");
  return sides.slice(1, end < 0 ? undefined : end + 1);
}

/** The members of `i = 1, 2, 3` or `i = 1, \dots, 4`. */
function rangeIn({ sides, relations }: Formula): { letter: string; members: string[] } | undefined {
  const [letter = "", list = ""] = sides.map((side) => side.replace(/\s|\\[,;!]/g, ""));
  if (!/^[a-z]$/.test(letter) || relations[0] !== "=") return undefined;
  const [, first, last] = /^(\d+),(?:\d+,)*(?:\\[lc]?dots|\.\.\.),?(\d+)$/.exec(list) ?? [];
  const count = Number(last) - Number(first) + 1;
  if (count <= MAX_MEMBERS)
    return { letter, members: Array.from({ length: count }, (_, k) => String(Number(first) + k)) };
  return /^\w(?:,\w)+$/.test(list) ? { letter, members: list.split(",") } : undefined;
}

/** Puts a member in the place of a letter, in subscripts only. */
export const withMember = (latex: string, letter: string, member: string): string =>
  latex.replace(/_\s*(?:\{([^{}]*)\}|(\w))/g, (_, braced?: string, bare?: string) => {
    const parts = (braced ?? bare!).replace(/\\[a-z]+|[a-z]/gi, (one) =>
      one === letter ? member : one,
    );
    return `_{${parts}}`;
  });

/** The sides of a formula, once for each member where a range such as `i = 1, 2` goes with it. */
export function instancesOf({ formulas }: Manuscript, position: number): Formula[] {
  const formula = formulas[position]!;
  for (const other of formulas.slice(position + 1, position + RANGE_REACH)) {
    if (other.display !== undefined && other.display !== formula.display) break;
    const { letter, members } = rangeIn(other) ?? {};
    const head = formula.sides[0]!;
    if (!letter || withMember(head, letter, "0") === withMember(head, letter, "1")) continue;
    return members!.map((member) => ({
      ...formula,
      sides: formula.sides.map((side) => withMember(side, letter, member)),
    }));
  }
  return [formula];
}

/**
 * The longer names of symbols in and after the equations that would share one, as φ's two forms do.
 */
export function distinctNamesIn({ formulas }: Manuscript): Set<string> {
  const isEquation = formulas.map(({ sides }) => !!derivativeIn(sides[0]!));
  const near = formulas.filter((_, at) =>
    isEquation.slice(Math.max(0, at - DEFINITION_REACH), at + 1).includes(true),
  );
  const isReadable = (side: string): boolean => orError(() => distinctNames([side])) instanceof Set;
  return distinctNames(near.flatMap(({ sides }) => sides).filter(isReadable));
}

export function equationsOf(manuscript: Manuscript, distinct: ReadonlySet<string>): Equation[] {
  return manuscript.formulas.flatMap((formula, position) => {
    const last = equalSides(formula).at(-1)?.trim();
    // A rate that is set to 0 belongs to an equilibrium, and one that is bounded to a proof.
    const isBounded = formula.relations.some((relation) => /[<>]/.test(relation));
    if (last === undefined || last === "0" || isBounded || !derivativeIn(formula.sides[0]!))
      return [];
    return instancesOf(manuscript, position).flatMap((own) => {
      const derivative = derivativeIn(own.sides[0]!, distinct);
      return derivative ? [{ ...derivative, formula, position, rates: equalSides(own) }] : [];
    });
  });
}
