import { inWords, listed } from "../../runtime/core/suggest.js";
import { type Diagnostic, diagnostic } from "../diagnostics/diagnostic.js";
import { isNumber } from "./number-cells.js";
import { isValue, type Row, type Table } from "./table.js";

const MAX_COMPARED_ROWS = 2000;
const MAX_LISTED_VALUES = 5;

/** A column in which rows of one time differ, with its values. */
export interface Distinction {
  readonly column: number;
  readonly name: string;
  readonly values: readonly string[];
}

/** The rows again, with the cells that a selection leaves out. */
function inFull(table: Table, rows: readonly Row[]): Row[] {
  const lines = new Set(rows.slice(0, MAX_COMPARED_ROWS).map(({ line }) => line));
  const found: Row[] = [];
  for (const row of table.scan()) if (lines.has(row.line) && found.push(row) === lines.size) break;
  return found;
}

const valuesIn = (rows: readonly Row[], columns: readonly number[]): string[] => [
  ...new Set(rows.map(({ cells }) => columns.map((at) => cells[at] ?? "").join("\n"))),
];

/**
 * The fewest columns that tell the rows of one time apart. Numbers do so by chance, so they count
 * only if the rows of `another` time have the same ones.
 */
export function distinctionsOf(
  table: Table,
  header: Row,
  columns: readonly number[],
  shared: readonly Row[],
  another: readonly Row[] = [],
): Distinction[] {
  const rows = inFull(table, shared);
  const others = another.length ? inFull(table, another) : [];
  const isText = (at: number): boolean => valuesIn(rows, [at]).some((own) => own && !isValue(own));
  const isCode = (at: number): boolean => {
    const values = valuesIn(rows, [at]);
    return !values.some(isNumber) || values.every((own) => valuesIn(others, [at]).includes(own));
  };
  const chosen: number[] = [];
  const countWith = (...more: number[]): number => valuesIn(rows, [...chosen, ...more]).length;
  for (const isFit of [isText, isCode]) {
    if (countWith() === rows.length) break;
    const candidates = columns.filter(isFit).sort((a, b) => countWith(b) - countWith(a));
    for (const at of candidates) if (countWith(at) > countWith()) chosen.push(at);
  }
  return chosen.map((column) => ({
    column,
    name: header.cells[column]!,
    values: valuesIn(rows, [column]),
  }));
}

export const namesOf = (distinctions: readonly Distinction[]): string =>
  inWords(
    distinctions.map(({ name }) => `\`${name}\``),
    "and",
  );

/** Each row's values in those columns, by its line. */
export function labelsByLine(table: Table, distinctions: readonly Distinction[]): string[] {
  const labels: string[] = [];
  for (const { line, cells } of table.scan())
    labels[line] = distinctions.map(({ column }) => cells[column]).join("\n");
  return labels;
}

export function sharedTimeWarning(
  table: Table,
  header: Row,
  distinctions: readonly Distinction[],
): Diagnostic {
  const finding = "some rows share a time, and count as repeated observations of one thing";
  const [first] = distinctions;
  if (!first)
    return diagnostic(
      "doubtful-data",
      undefined,
      finding,
      "If they are parts of a total, add --sum.",
    );
  const differences = distinctions.map(
    ({ name, values }) =>
      `\`${name}\` (${listed(
        values.map((own) => own || "empty"),
        MAX_LISTED_VALUES,
      )})`,
  );
  const example = `--where "${first.name}=${first.values.find(Boolean)}"`;
  return diagnostic(
    "doubtful-data",
    table.spanOf(header, first.column),
    `${finding}; they differ in ${inWords(differences, "and")}`,
    `Keep some, as with ${example}, or add them up with --sum.`,
  );
}
