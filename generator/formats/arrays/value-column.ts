import { didYouMean, inWords } from "../../../runtime/core/suggest.js";
import { fail } from "../../diagnostics/diagnostic.js";
import type { Row } from "../rows.js";
import { isRising } from "./by-position.js";
import { cellOf, columnName, type Grid, isNamed } from "./grid.js";
import { namesIndex } from "./index-heads.js";
import { doubt, type Lines, quoted } from "./layout.js";
import { topOf } from "./rows-by-labels.js";

/** The one of several things that has a name, by its case if that alone tells them apart. */
export function theOneNamed<T>(
  items: readonly T[],
  namesOf: (item: T) => readonly string[],
  name: string,
): T | undefined {
  const exact = items.filter((item) => namesOf(item).includes(name));
  const alike = items.filter((item) => namesOf(item).some((own) => isNamed(own, name)));
  return [exact, alike].find(({ length }) => length === 1)?.[0];
}

/** The column whose head says that it holds the array. */
export const headedColumn = (grid: Grid, heads: readonly string[]): number | undefined =>
  theOneNamed(grid.numeric, (at) => [heads[at] ?? ""], grid.wanted ?? grid.use.name);

function refuseUnknown(grid: Grid, wanted: string, heads: readonly string[], top: Row): never {
  const known = heads.filter(Boolean);
  const count = known.some((head) => isNamed(head, wanted)) ? "more than one" : "no";
  const help = known.length
    ? (didYouMean(
        wanted,
        known.filter((head) => head !== wanted),
      ) ?? `Its columns are ${quoted(known, 12)}.`)
    : "Give it a first row that names its columns.";
  const span = grid.spanOf(grid.headerAbove(top) ?? top);
  return fail("bad-table", span, `the table has ${count} column \`${wanted}\``, help);
}

/** The column that holds the array, among the `free` ones, which hold numbers and label nothing. */
export function valueColumn(
  grid: Grid,
  rows: readonly Row[],
  free: readonly number[],
): Lines<number> | undefined {
  const top = topOf(rows);
  const heads = grid.headsAbove(top);
  const { wanted, use } = grid;
  const chosen = (column: number): Lines<number> => ({
    lines: [column],
    note: `numbers from ${columnName(heads, column)}`,
    warnings: [],
  });
  const headOf = (column: number): string[] => [heads[column] ?? ""];
  if (wanted !== undefined)
    return chosen(
      theOneNamed(grid.columns, headOf, wanted) ?? refuseUnknown(grid, wanted, heads, top),
    );
  const [first, second] = free;
  if (first === undefined) return undefined;
  const named = second === undefined ? first : theOneNamed(free, headOf, use.name);
  if (named !== undefined) return chosen(named);

  const reading = (at: number): string => `${columnName(heads, at)} (${cellOf(top, at)}, …)`;
  const span = grid.spanOf(top, first);
  const help = heads[second!]
    ? `Say which, as in \`column "${heads[second!]}"\` after the file's name.`
    : 'Head the columns, and say which with `column "NAME"` after the file\'s name.';
  const isHeaded = free.length === 2 && rows.length > 1 && isRising(rows, first);
  const numbers = rows.map((row) => Number(cellOf(row, first)));
  const start = Number(cellOf(top, first));
  const countsRows = start <= 1 && numbers.every((number) => number < start + grid.rows.length);
  const holdsAges = start === 0 || namesIndex(grid, heads[first] ?? "", 0);
  if (isHeaded && (countsRows || (heads.length > 0 && holdsAges))) return chosen(second!);
  if (isHeaded && heads.length > 0) {
    const message =
      `\`${use.name}\` is read from ${reading(second!)}, ` + `but may be ${reading(first)}`;
    return { ...chosen(second!), warnings: [doubt(span, message, help)] };
  }
  if (heads.length === 0 && free.length === grid.columns.length) return undefined;
  const readings = inWords(
    [...free.slice(0, 4).map(reading), ...(free.length > 4 ? ["a later one"] : [])],
    "or",
  );
  return fail("ambiguous", span, `\`${use.name}\` may be ${readings}`, help);
}
