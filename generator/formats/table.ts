import { host } from "#host";
import { fail } from "../diagnostics/diagnostic.js";
import { Source, type Span } from "../diagnostics/source.js";
import { decode } from "../syntax/decode.js";
import { isDate } from "./dates.js";
import { isNumber } from "./number-cells.js";

export const MAX_TABLE_BYTES = 50e6;
const SEPARATORS: Readonly<Record<string, string>> = {
  "\t": "tabs",
  ";": "semicolons",
  ",": "commas",
  "|": "bars",
  " ": "spaces",
};
const SAMPLE_LINES = 200;
const COMMENT = /^ *(?:#(?!N\/A)|%|\/\/)+/;

/** Most specs name no table, so the parser is loaded when one does. */

export interface Row {
  /** Counted from 0. */
  readonly line: number;
  readonly cells: readonly string[];
  /** The cells of a comment are kept, since some programs write the header as one. */
  readonly isComment: boolean;
}

/** The rows of a CSV file that are not empty. */
export interface Table {
  readonly source: Source;
  readonly rows: readonly Row[];
  readonly separator: string;
  /** How it was read, in words. */
  readonly notes: readonly string[];
  spanOf(row: Row, column?: number): Span;
}

/** Drops padding, and the marks with which spreadsheets keep a cell as text. */
const cleaned = (cell: string): string =>
  cell
    .replace(/[\u200B-\u200F\uFEFF]/g, "")
    .trim()
    .replace(/^="(.*)"$|^'(?=[-+\d])/, "$1");

function rowsOf(lines: readonly string[], separator: string): Row[] {
  const text = lines
    .map((line) => (COMMENT.test(line) ? line.replace(COMMENT, "").replaceAll('"', "") : line))
    .map((line) => (separator === " " ? line.trim().replace(/\s+/g, " ") : line));
  const rows: Row[] = [];
  let line = 0;
  host.csv().parse(text.join("\n"), {
    delimiter: separator,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    ltrim: separator !== "\t" && separator !== " ",
    on_record(record: string[], { lines: read }): null {
      const cells = record.map(cleaned);
      if (cells.some(Boolean)) rows.push({ line, cells, isComment: COMMENT.test(lines[line]!) });
      line = read;
      return null;
    },
  });
  return rows;
}

export const isValue = (cell: string): boolean => isNumber(cell) || isDate(cell);

/** The separator that yields the most numbers and dates, without leaving cells that look like several. */
function separatorOf(lines: readonly string[]): string {
  const scoreOf = (separator: string): number => {
    try {
      const rows = rowsOf(lines.slice(0, SAMPLE_LINES), separator).filter(
        ({ cells, isComment }) => cells.length > 1 && !isComment,
      );
      const worth = (cell: string): number =>
        isValue(cell)
          ? 1
          : /\d[;\t|]|[;\t|]\d/.test(cell) || (separator === " " && /[,;]/.test(cell))
            ? -2
            : 0;
      return rows.flatMap(({ cells }) => cells).reduce((score, cell) => score + worth(cell), 0);
    } catch {
      return 0;
    }
  };
  const [tab, semicolon, comma, bar, space] = Object.keys(SEPARATORS).map((separator) => ({
    separator,
    score: scoreOf(separator),
  }));
  const best = [tab!, semicolon!, comma!, bar!].reduce((a, b) => (b.score > a.score ? b : a));
  return best.score > 0 ? best.separator : space!.score > 0 ? " " : ",";
}

export function readTable(name: string, content: string | Uint8Array): Table {
  if (content.length > MAX_TABLE_BYTES)
    fail(
      "limit",
      undefined,
      `${name} is past the limit of 50 MB for a table`,
      "Keep only the rows and columns that you need.",
    );
  const decoded =
    typeof content === "string" ? { text: content, encoding: "UTF-8" } : decode(content);
  if (/^PK\p{Cc}\p{Cc}|^ÐÏ/u.test(decoded.text))
    fail(
      "bad-table",
      undefined,
      `${name} is a workbook or an archive, not a table of text`,
      "Save the sheet as CSV.",
    );
  const text = decoded.text
    .replace(/^\uFEFF/, "")
    .replace(/\r+\n|\r/g, "\n")
    .replace(/\p{Cc}+$/u, "");
  const source = new Source(name, text);
  const lines = text.split("\n");
  const spanOf = ({ line, cells }: Pick<Row, "line" | "cells">, column = 0): Span => {
    const start = lines.slice(0, line).reduce((length, own) => length + own.length + 1, 0);
    const end = cells
      .slice(0, column + 1)
      .reduce((from, cell) => Math.max(from, lines[line]!.indexOf(cell, from)) + cell.length, 0);
    return source.span(start + end - (cells[column]?.length ?? 0), start + end);
  };
  const declared = /^"?sep=(.)"?\s*$/i.exec(lines[0]!)?.[1];
  const body = declared ? lines.with(0, "") : lines;
  const separator = declared ?? separatorOf(body);
  try {
    return {
      source,
      rows: rowsOf(body, separator),
      separator,
      spanOf,
      notes: [decoded.encoding, `separated by ${SEPARATORS[separator] ?? separator}`],
    };
  } catch (error) {
    if (!(error instanceof host.csv().CsvError)) throw error;
    const line = Math.max(
      0,
      lines.findIndex((own) => own.split('"').length % 2 === 0),
    );
    return fail(
      "bad-table",
      spanOf({ line, cells: [] }),
      "a quotation mark is not closed, or text follows it",
      'Put the whole cell in quotes, and double any " inside it.',
    );
  }
}
