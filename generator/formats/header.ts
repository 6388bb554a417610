import { fail } from "../diagnostics/diagnostic.js";
import { choicesFor } from "./choices.js";
import { isValue, type Row, type Table } from "./table.js";

/** How far down a header is looked for in a table that shows no data. */
const MAX_HEADER_ROW = 20;

/** A name without regard to letter case, and with spaces for underscores. */
export const loosely = (name: string): string =>
  name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_]+/g, " ")
    .trim();
const filled = ({ cells }: Row): number => cells.filter(Boolean).length;

/** Headings that repeat get the group that stands above them, as in `North Cases`. */
function withGroups(header: Row, above: Row | undefined): Row {
  const { cells } = header;
  const repeats = (cell: string): boolean => cells.indexOf(cell) !== cells.lastIndexOf(cell);
  if (!above || !cells.some((cell) => cell && repeats(cell))) return header;
  const groupOf = (at: number): string => above.cells.slice(0, at + 1).findLast(Boolean) ?? "";
  const joined = cells.map((cell, at) => {
    if (!cell) return above.cells[at] ?? "";
    return repeats(cell) ? `${groupOf(at)} ${cell}`.trim() : cell;
  });
  const names = joined.filter(Boolean);
  return new Set(names).size === names.length ? { ...header, cells: joined } : header;
}

/** The row with the wanted name, or else the fullest one above the data. */
export function headerOf({ head: rows, source }: Table, wanted?: string): Row {
  const first = rows.findIndex((row) => !row.isComment && row.cells.filter(isValue).length > 1);
  const above = rows.slice(0, first < 0 ? MAX_HEADER_ROW : first);
  const plain = above.filter(({ isComment }) => !isComment);
  const candidates = plain.some((row) => filled(row) > 1) ? plain : above.slice(-1);
  const isWanted = (cell: string): boolean =>
    wanted !== undefined && loosely(cell) === loosely(wanted);
  const named = rows
    .filter((_, at) => first < 0 || at <= first)
    .findLast((row) => filled(row) > 1 && row.cells.some(isWanted));
  const fullest = candidates.find((row) =>
    candidates.every((other) => filled(other) <= filled(row)),
  );
  const message = rows.length ? "the table has no header" : "the table is empty";
  const help = "Start it with a line that names the columns.";
  const header = named ?? fullest ?? fail("bad-table", source.span(), message, help);
  return withGroups(header, rows[rows.indexOf(header) - 1]);
}

/** Where a name stands among others: as it is written, or else loosely. */
export function placesOfName(names: readonly string[], name: string): number[] {
  const matching = (same: (cell: string) => boolean): number[] =>
    names.flatMap((cell, at) => (same(cell) ? [at] : []));
  const exact = matching((cell) => cell === name);
  return exact.length ? exact : matching((cell) => loosely(cell) === loosely(name));
}

export function columnOf(table: Table, header: Row, name: string): number {
  const [found, twin] = placesOfName(header.cells, name);
  if (twin !== undefined) {
    const message = `two columns are named \`${name}\``;
    fail("bad-table", table.spanOf(header, twin), message, "Rename one of them.");
  }
  if (found !== undefined) return found;
  const help = choicesFor(name, header.cells.filter(Boolean), "columns");
  return fail("unknown-name", table.spanOf(header), `there is no column \`${name}\``, help);
}

export const isBelow = (header: Row, { line, isComment }: Row): boolean =>
  line > header.line && !isComment;
