// Finds where a table has its symbols, and cuts it into blocks with one column of them each.
import type { Passage, Tabular } from "../manuscript.js";
import { plainText } from "../read/plain-text.js";
import type { Symbols, Target } from "./symbols.js";

export interface Cell extends Passage {
  readonly flat: string;
  /** The symbols that it names, if that is what it is for. */
  readonly targets: readonly Target[];
  /** The words beside them, as in `Recovery rate ($\gamma$)`. */
  readonly description: string;
  /** The brackets after them, as in `$\mu$ (1/day)`. */
  readonly aside: string;
}

export type Row = readonly (Cell | undefined)[];

export interface Block {
  readonly heads: readonly string[];
  readonly rows: readonly Row[];
  readonly symbolColumn: number;
}

function cellOf(passage: Passage, symbols: Symbols): Cell {
  const latex = passage.latex.trim();
  const cell = {
    ...passage,
    flat: symbols.flatten(latex),
    targets: [],
    description: "",
    aside: "",
  };
  const whole = symbols.targets(cell.flat);
  if (whole) return { ...cell, targets: whole };
  const [, symbol = "", aside = ""] = /^(.+?) [([](.*§.*)[)\]]$/.exec(cell.flat) ?? [];
  const beforeAside = symbols.targets(symbol);
  if (beforeAside) return { ...cell, targets: beforeAside, aside };
  const after = /^([^$]{4,}?)[ ,:(]*(\$[^$]+\$)\)?(?: *[([](.*)[)\]])?$/.exec(latex);
  const before = /^(\$[^$]+\$) *[:,] *([^$]{4,})$/.exec(latex);
  const [words, math] = after ? [after[1], after[2]] : [before?.[2], before?.[1]];
  const targets = math && /\p{L}{3}/u.test(words!) && symbols.targets(symbols.flatten(math));
  if (!targets) return cell;
  return { ...cell, targets, description: plainText(words!), aside: after?.[3] ?? "" };
}

const columnOf = (rows: readonly Row[], at: number): Row => rows.map((row) => row[at]);
const widthOf = (rows: readonly Row[]): number => Math.max(0, ...rows.map((row) => row.length));
const columnsOf = (rows: readonly Row[]): Row[] =>
  Array.from({ length: widthOf(rows) }, (_, at) => columnOf(rows, at));

/** How many of the model's names a row or column lists. It is 0 if it mostly holds other things. */
function namesListed(line: Row, symbols: Symbols, isDescribed: boolean): number {
  const filled = line.filter((cell) => cell?.flat);
  const listing = filled.filter(
    (cell) => cell!.targets.length > 0 && (isDescribed || !cell!.description),
  );
  const names = listing.flatMap((cell) => cell!.targets.map(({ name }) => name));
  const distinct = new Set(names);
  // A column of units may repeat `d^{-1}`.
  if (listing.length * 2 < filled.length - 1 || distinct.size * 3 <= names.length) return 0;
  return [...distinct].filter((name) => symbols.names.has(name)).length;
}

function blocksOfColumns(rows: readonly Row[], columns: number[]): Block[] {
  // Words may come before the symbols, and then do so in each block.
  const starts = columns.map((column) => column - columns[0]!);
  return columns.map((column, at) => {
    const part = rows.map((row) => row.slice(starts[at], starts[at + 1]));
    const symbolColumn = column - starts[at]!;
    const first = part.findIndex((row) => row[symbolColumn]?.targets.length);
    const isHead = (row: Row): boolean =>
      row.some((cell, place) => place !== symbolColumn && cell?.flat) &&
      !row.some((cell) => /^[\d.]+$/.test(cell?.flat ?? "") && row !== part[0]);
    const headRows = part.slice(0, first).filter(isHead);
    const heads = Array.from({ length: widthOf(part) }, (_, place) =>
      headRows
        .map((row) => plainText(row[place]?.latex ?? ""))
        .join(" ")
        .trim(),
    );
    return { heads, rows: part.filter((row) => !headRows.includes(row)), symbolColumn };
  });
}

export function blocksOf(table: Tabular, symbols: Symbols): Block[] {
  const rows = table.rows.map((row) => row.map((passage) => cellOf(passage, symbols)));
  const columns = columnsOf(rows);
  for (const isDescribed of [false, true]) {
    const down = columns.map((column) => namesListed(column, symbols, isDescribed));
    const across = rows.map((row, at) =>
      hasNumbersBelow(rows, at) ? namesListed(row, symbols, isDescribed) : 0,
    );
    const isTransposed = Math.max(...across) > Math.max(...down, 1) && !hasValueBeside(rows);
    const counts = isTransposed ? across : down;
    // A column next to the symbols holds values, even if those are symbols too.
    const listing = counts
      .flatMap((count, at) => (count > 0 ? [at] : []))
      .filter((at, place, all) => all[place - 1] !== at - 1);
    if (listing.length > 0) return blocksOfColumns(isTransposed ? columns : rows, listing);
  }
  return [];
}

function hasNumbersBelow(rows: readonly Row[], at: number): boolean {
  const isNumber = (cell: Cell | undefined): boolean =>
    /^(?:\d|\\[dt]?frac\{\d)/.test(cell?.flat ?? "");
  return rows[at]!.some(
    (cell, column) =>
      cell?.targets.length && rows.slice(at + 1, at + 4).some((row) => isNumber(row[column])),
  );
}

/** Whether some row reads symbol, number, symbol, as in blocks side by side. */
function hasValueBeside(rows: readonly Row[]): boolean {
  return rows.some((row) =>
    row.some(
      (cell, at) =>
        cell?.targets.length && /^\d/.test(row[at + 1]?.flat ?? "") && row[at + 2]?.targets.length,
    ),
  );
}
