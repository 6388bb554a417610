import { host } from "#host";
import { fail } from "../diagnostics/diagnostic.js";
import { Source, type Span } from "../diagnostics/source.js";
import { decode, type Decoded } from "../syntax/decode.js";
import { isDate } from "./dates.js";
import { isNumber } from "./number-cells.js";
import type { Row, Table } from "./rows.js";

export type { Row, Table };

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

/** A number or date speaks for a separator, and a cell that looks like several more so against. */
function worthOf(cell: string, separator: string): number {
  if (isValue(cell)) return 1;
  const looksJoined = /\d[;\t|]|[;\t|]\d/.test(cell) || (separator === " " && /[,;]/.test(cell));
  return looksJoined ? -2 : 0;
}

function scoreOf(lines: readonly string[], separator: string): number {
  try {
    return rowsOf(lines, separator)
      .filter(({ cells, isComment }) => cells.length > 1 && !isComment)
      .flatMap(({ cells }) => cells)
      .reduce((score, cell) => score + worthOf(cell, separator), 0);
  } catch {
    return 0;
  }
}

/** The separator with the best score. Spaces also stand within cells, so they are a last resort. */
function separatorOf(lines: readonly string[]): string {
  const sample = lines.slice(0, SAMPLE_LINES);
  const best = Object.keys(SEPARATORS)
    .filter((separator) => separator !== " ")
    .map((separator) => ({ separator, score: scoreOf(sample, separator) }))
    .reduce((a, b) => (b.score > a.score ? b : a));
  if (best.score > 0) return best.separator;
  return scoreOf(sample, " ") > 0 ? " " : ",";
}

/** A table's text with plain line ends, and the name of its encoding. */
function decodeTable(name: string, content: string | Uint8Array): Decoded {
  if (content.length > MAX_TABLE_BYTES) {
    const message = `${name} is past the limit of 50 MB for a table`;
    fail("limit", undefined, message, "Keep only the rows and columns that you need.");
  }
  const { text, encoding }: Decoded =
    typeof content === "string" ? { text: content, encoding: "UTF-8" } : decode(content);
  if (/^PK\p{Cc}\p{Cc}|^ÐÏ/u.test(text)) {
    const message = `${name} is a workbook or an archive, not a table of text`;
    fail("bad-table", undefined, message, "Save the sheet as CSV.");
  }
  const plain = text
    .replace(/^\uFEFF/, "")
    .replace(/\r+\n|\r/g, "\n")
    .replace(/\p{Cc}+$/u, "");
  return { text: plain, encoding };
}

export interface ReadOptions {
  /** The sheet of a workbook. */
  readonly sheet?: string | undefined;
}

export function readTable(
  name: string,
  content: string | Uint8Array,
  { sheet }: ReadOptions = {},
): Table {
  if (sheet !== undefined) fail("usage", undefined, `${name} has no sheets`);
  const { text, encoding } = decodeTable(name, content);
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
      notes: [encoding, `separated by ${SEPARATORS[separator] ?? separator}`],
    };
  } catch (error) {
    if (!(error instanceof host.csv().CsvError)) throw error;
    const hasOddQuotes = (own: string): boolean => own.split('"').length % 2 === 0;
    const line = Math.max(0, lines.findIndex(hasOddQuotes));
    return fail(
      "bad-table",
      spanOf({ line, cells: [] }),
      "a quotation mark is not closed, or text follows it",
      'Put the whole cell in quotes, and double any " inside it.',
    );
  }
}
