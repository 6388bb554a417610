import { fail, KermackError } from "../diagnostics/diagnostic.js";
import { Source, type Span } from "../diagnostics/source.js";
import { decode, type Decoded } from "../syntax/decode.js";
import { csvRows, isValue } from "./csv-rows.js";
import type { Row, Table } from "./rows.js";
import { isArchive, sheetAsCsv } from "./workbook.js";

export { isValue, type Row, type Table };

/** Room for 50 MB, also as file managers count them. */
export const MAX_TABLE_BYTES = 55e6;
const SEPARATORS: Readonly<Record<string, string>> = {
  "\t": "tabs",
  ";": "semicolons",
  ",": "commas",
  "|": "bars",
  " ": "spaces",
};
const HEAD_ROWS = 200;
const EUROSTAT_HEADER = /^([\w,]+)\\time(?:_period)?\t/i;

function headOf(rows: Iterable<Row>): Row[] {
  const head: Row[] = [];
  for (const row of rows) if (head.push(row) === HEAD_ROWS) break;
  return head;
}

/** A number or date speaks for a separator, and a cell that looks like several more so against. */
function worthOf(cell: string, separator: string): number {
  if (isValue(cell)) return 1;
  const looksJoined = /\d[;\t|]|[;\t|]\d/.test(cell) || (separator === " " && /[,;]/.test(cell));
  return looksJoined ? -2 : 0;
}

function scoreOf(sample: Source, separator: string): number {
  try {
    return [...csvRows(sample, separator, 0)]
      .filter(({ cells, isComment }) => cells.length > 1 && !isComment)
      .flatMap(({ cells }) => cells)
      .reduce((score, cell) => score + worthOf(cell, separator), 0);
  } catch (error) {
    if (!(error instanceof KermackError)) throw error;
    // The sample may end within a quoted cell, and a stray mark is reported later.
    return scoreOf(new Source(sample.name, sample.text.replaceAll('"', "")), separator);
  }
}

/** The separator with the best score. Spaces also stand within cells, so they are a last resort. */
function separatorOf({ name, text }: Source): string {
  const sample = new Source(name, text.split("\n", HEAD_ROWS).join("\n"));
  const best = Object.keys(SEPARATORS)
    .filter((separator) => separator !== " ")
    .map((separator) => ({ separator, score: scoreOf(sample, separator) }))
    .reduce((a, b) => (b.score > a.score ? b : a));
  if (best.score > 0) return best.separator;
  return scoreOf(sample, " ") > 0 ? " " : ",";
}

/** A table's text with plain line ends, and the name of its encoding. */
function decodeTable(name: string, content: string | Uint8Array): Decoded {
  const { text, encoding }: Decoded =
    typeof content === "string" ? { text: content, encoding: "UTF-8" } : decode(content);
  if (text.startsWith("ÐÏ")) {
    const message = `${name} is a workbook in the old .xls format, or has a password`;
    fail("bad-table", undefined, message, "Save it as .xlsx without a password, or as CSV.");
  }
  if (/^PK\p{Cc}\p{Cc}/u.test(text)) {
    const message = `${name} is a workbook or an archive, but was given as text`;
    fail("bad-table", undefined, message, "Pass its bytes.");
  }
  const plain = text.replace(/\r+\n/g, "\n").replace(/(?<!\p{Cc})\p{Cc}+$/u, "");
  return { text: plain, encoding };
}

/** Eurostat joins a row's labels with commas, and puts flags such as `p` after its numbers. */
const fromEurostat = (text: string): string =>
  text
    .replace(EUROSTAT_HEADER, "$1\t")
    .replaceAll(",", "\t")
    .replace(/(?<=[\d:]) [a-z@]+(?=\t|$)/gim, "");

function spanIn(source: Source, { line, cells }: Row, column: number): Span {
  const { text } = source;
  let start = 0;
  for (let passed = 0; passed < line; passed++) start = text.indexOf("\n", start) + 1;
  const own = text.slice(start).split("\n", 1)[0]!;
  const end = cells
    .slice(0, column + 1)
    .reduce((from, cell) => Math.max(from, own.indexOf(cell, from)) + cell.length, 0);
  return source.span(start + end - (cells[column]?.length ?? 0), start + end);
}

function tableOf(source: Source, separator: string, firstLine: number, notes: string[]): Table {
  const scan = (): Iterable<Row> => csvRows(source, separator, firstLine);
  let rows: Row[] | undefined;
  const head = headOf(scan());
  const isShort = head.length < HEAD_ROWS;
  return {
    source,
    separator,
    notes,
    head,
    get rows() {
      return isShort ? head : (rows ??= [...scan()]);
    },
    scan: isShort ? () => head : scan,
    spanOf: (row, column = 0) => spanIn(source, row, column),
  };
}

export interface ReadOptions {
  /** The sheet of a workbook. Default: the only one with numbers. */
  readonly sheet?: string | undefined;
}

export function readTable(
  name: string,
  content: string | Uint8Array,
  { sheet }: ReadOptions = {},
): Table {
  if (content.length > MAX_TABLE_BYTES) {
    const message = `${name} is past the limit of ${MAX_TABLE_BYTES / 1e6} MB for a table`;
    fail("limit", undefined, message, "Keep only the rows and columns that you need.");
  }
  if (typeof content !== "string" && isArchive(content)) {
    const found = sheetAsCsv(name, content, sheet, MAX_TABLE_BYTES);
    return tableOf(new Source(name, found.text), ",", 0, [`sheet \`${found.sheet}\``]);
  }
  if (sheet !== undefined) {
    const message = `${name} is no workbook, so it has no sheet \`${sheet}\``;
    fail("usage", undefined, message, "Name a sheet only for an .xlsx file.");
  }
  const { text, encoding } = decodeTable(name, content);
  if (EUROSTAT_HEADER.test(text)) {
    const notes = [encoding, "Eurostat's layout, without its flags"];
    return tableOf(new Source(name, fromEurostat(text)), "\t", 0, notes);
  }
  const source = new Source(name, text);
  const declared = /^"?sep=(.)"?[^\S\n]*(?:\n|$)/i.exec(source.text)?.[1];
  const separator = declared ?? separatorOf(source);
  const notes = [encoding, `separated by ${SEPARATORS[separator] ?? separator}`];
  return tableOf(source, separator, declared ? 1 : 0, notes);
}
