import { didYouMean } from "../../../runtime/core/suggest.js";
import type { Axis } from "../../algebra/expression.js";
import { labelOn } from "../../algebra/indices.js";
import { labelText } from "../../syntax/labels.js";
import { formOf, isBand, isPlainNumber, rises, startOf } from "./label-forms.js";

/** With more labels lacking than this, none is taken for a slip. */
const MAX_SLIPS = 30;

/** How the cells of a row or a column fit the members of an index, which count from 0. */
export interface Match {
  readonly members: ReadonlyMap<string, number>;
  /** How many members stand there just as the index has them, apart from case. */
  readonly exact: number;
  /** Cells that were taken for a label that they only resemble. */
  readonly slips: readonly string[];
  readonly lacking: readonly number[];
}

export const labelAt = (axis: Axis, member: number): string =>
  labelText(labelOn(axis, axis.first + member));

export const hasBands = (axis: Axis): boolean => !!axis.labels?.some(isBand);

const SPELLINGS: readonly ((text: string) => string)[] = [
  (text) => text,
  (text) => text.toLowerCase(),
  formOf,
];

type Lookup = ReadonlyMap<string, number | undefined>;
const lookups = new WeakMap<Axis, Lookup[]>();

/** For each spelling, the members by it. One that two members share finds neither. */
function lookupsOf(axis: Axis): Lookup[] {
  const lookupBy = (spell: (text: string) => string): Lookup => {
    const lookup = new Map<string, number | undefined>();
    for (let member = 0; member < axis.size; member++) {
      const spelling = spell(labelAt(axis, member));
      lookup.set(spelling, lookup.has(spelling) ? undefined : member);
    }
    return lookup;
  };
  if (!lookups.has(axis)) lookups.set(axis, SPELLINGS.map(lookupBy));
  return lookups.get(axis)!;
}

/** A typo, a plural, or a band of ages that starts at the same age. */
function resembles(cell: string, label: string): boolean {
  const a = formOf(cell);
  const b = formOf(label);
  if (/^\d/.test(a) && /^\d/.test(b)) return startOf(cell) === startOf(label);
  if (a.replace(/\D/g, "") !== b.replace(/\D/g, "")) return false;
  const shorter = Math.min(a.length, b.length);
  return shorter > 2 && (a.startsWith(b) || b.startsWith(a) || didYouMean(a, [b]) !== undefined);
}

/**
 * Pairs the labels that are left with the cells that are left, if there is one way. In a longer
 * table a like cell is rather something else, as Iraq is for Iran.
 */
function slipsOf(
  axis: Axis,
  lacking: readonly number[],
  cells: readonly string[],
): Map<string, number> {
  const others = cells.filter((cell) => !/^(?:total|all|sum)\b/i.test(cell));
  if (!axis.labels || others.length !== lacking.length || lacking.length > MAX_SLIPS)
    return new Map();
  const slips = new Map<string, number>();
  for (const member of lacking) {
    const [cell, rival] = others.filter((other) => resembles(other, labelAt(axis, member)));
    if (cell === undefined || rival !== undefined || slips.has(cell)) return new Map();
    slips.set(cell, member);
  }
  return slips;
}

/**
 * Pairs the bands that are left with their lower ends. With any other number among the cells,
 * they stand for other bands, as 0, 5, 10 and 15 do beside `10+`.
 */
function lowerEndsOf(
  axis: Axis,
  lacking: readonly number[],
  cells: readonly string[],
): Map<string, number> | undefined {
  if (!axis.labels || lacking.length === 0) return undefined;
  const bands = lacking.filter((member) => isBand(labelAt(axis, member)));
  if (bands.length < lacking.length) return undefined;
  const byStart = new Map(bands.map((member) => [startOf(labelAt(axis, member)), member]));
  const numbers = cells.filter((cell) => isPlainNumber(formOf(cell)));
  const ends = new Map<string, number>();
  for (const cell of numbers) {
    const member = byStart.get(Number(formOf(cell)));
    if (member === undefined) return undefined;
    ends.set(cell, member);
  }
  return new Set(ends.values()).size === lacking.length ? ends : undefined;
}

/** Heads such as X1, X2, … in order only count places, and do not tell whose places they are. */
const onlyCount = (axis: Axis, heads: readonly string[]): boolean =>
  !axis.labels && heads.length === axis.size && !heads.some(isPlainNumber) && rises(heads);

export function matchLabels(axis: Axis, cells: readonly string[]): Match {
  const members = new Map<string, number>();
  const heads = [...new Set(cells)].filter(Boolean);
  const numbered = heads.filter((head) => /\d/.test(head));
  let left = onlyCount(axis, numbered) ? [] : heads;
  let exact = 0;
  lookupsOf(axis).forEach((lookup, level) => {
    const spell = SPELLINGS[level]!;
    // Where the very label stands, `g1` beside `1` or `NA` beside `Na` is another one.
    const taken = new Set(members.values());
    for (const cell of left) {
      const member = lookup.get(spell(cell));
      if (member !== undefined && !taken.has(member)) members.set(cell, member);
    }
    left = left.filter((cell) => !members.has(cell));
    if (spell !== formOf) exact = members.size;
  });
  const found = new Set(members.values());
  const lacking = Array.from({ length: axis.size }, (_, at) => at).filter((at) => !found.has(at));
  const ends = lowerEndsOf(axis, lacking, left);
  if (ends) return { members: new Map([...members, ...ends]), exact, slips: [], lacking: [] };
  const slips = slipsOf(
    axis,
    lacking,
    left.filter((cell) => !isPlainNumber(cell)),
  );
  if (slips.size === 0) return { members, exact, slips: [], lacking };
  return { members: new Map([...members, ...slips]), exact, slips: [...slips.keys()], lacking: [] };
}
