import { host } from "#host";
import { fail } from "../diagnostics/diagnostic.js";
import type { Source } from "../diagnostics/source.js";
import { isNumber } from "./number-cells.js";
import { isDateOrPeriod } from "./periods.js";
import type { Row } from "./rows.js";

const COMMENT = /^ *(?:#(?!N\/A)|%|\/\/)+/;
/** Lines are parsed in batches, so that a large file is never in memory as rows. */
const BATCH = 250;
const QUOTE_REMEDY = 'Put the whole cell in quotes, and double any " inside it.';

export const isValue = (cell: string): boolean => isNumber(cell) || isDateOrPeriod(cell);

/** Drops padding, and the marks with which spreadsheets keep a cell as text. */
function cleaned(cell: string): string {
  if (/^[\w.-]*$/.test(cell)) return cell;
  return cell
    .replace(/[\u200B-\u200F\uFEFF]/g, "")
    .trim()
    .replace(/^="(.*)"$|^'(?=[-+\d])/, "$1");
}

/** A line, with the further lines that a quoted cell in it runs over. */
interface Entry {
  readonly line: number;
  readonly start: number;
  readonly text: string;
  readonly isComment: boolean;
}

/** Where the quotation mark stands that closes the one at `open`, or -1. */
function closingQuote(text: string, open: number): number {
  let at = text.indexOf('"', open + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

function lineEnd(text: string, from: number): number {
  const end = text.indexOf("\n", from);
  return end < 0 ? text.length : end;
}

/** Two stray quotation marks can enclose rows of data. */
function refuseSwallowedRows(source: Source, separator: string, open: number, close: number): void {
  const { text } = source;
  const ownLine = text.slice(text.lastIndexOf("\n", open) + 1, lineEnd(text, open));
  const valuesIn = (line: string): number => line.split(separator).filter(isValue).length;
  const lines = text.slice(open, close).split("\n").slice(1);
  const isLikeOwn = (line: string): boolean =>
    valuesIn(line) > 1 && line.split(separator).length === ownLine.split(separator).length;
  if (!lines.every(isLikeOwn)) return;
  const last = source.position(close).line;
  fail(
    "ambiguous",
    source.span(open, open + 1),
    `the lines down to ${last} are one quoted cell, or rows between two stray quotation marks`,
    "Remove the two marks, or write the cell on one line.",
  );
}

/** Where the entry ends that starts at `start`. */
function entryEnd(source: Source, separator: string, start: number, firstEnd: number): number {
  const { text } = source;
  const isCellEdge = (from: number, step: number): boolean => {
    let at = from + step;
    while (text[at] === " " && separator !== " ") at += step;
    return [separator, "\n", undefined].includes(text[at]);
  };
  let end = firstEnd;
  for (let open = text.indexOf('"', start); open >= 0 && open < end;) {
    const close = isCellEdge(open, -1) ? closingQuote(text, open) : open;
    if (close < 0 || (close > end && !isCellEdge(close, 1)))
      fail(
        "bad-table",
        source.span(open, open + 1),
        "a quotation mark is not closed",
        QUOTE_REMEDY,
      );
    if (close > end) {
      refuseSwallowedRows(source, separator, open, close);
      end = lineEnd(text, close);
    }
    open = text.indexOf('"', close + 1);
  }
  return end;
}

function* entriesOf(source: Source, separator: string, firstLine: number): Generator<Entry> {
  const { text } = source;
  for (let line = 0, start = 0; start < text.length; line++) {
    let end = lineEnd(text, start);
    let own = text.slice(start, end);
    const isComment = COMMENT.test(own);
    const isWanted = line >= firstLine && own !== "";
    if (isComment) own = own.replace(COMMENT, "").replaceAll('"', "");
    else if (isWanted && own.includes('"')) {
      end = entryEnd(source, separator, start, end);
      own = text.slice(start, end);
    }
    if (isWanted) yield { line, start, text: own, isComment };
    for (let at = own.indexOf("\n"); at >= 0; at = own.indexOf("\n", at + 1)) line++;
    start = end + 1;
  }
}

function cellsOf(source: Source, entries: readonly Entry[], separator: string): string[][] {
  const paddedQuote = new RegExp(`" +(?=\\u{${separator.codePointAt(0)!.toString(16)}}|$)`, "gu");
  const texts = entries.map(({ text }) =>
    separator === " " ? text.trim().replace(/\s+/g, " ") : text.replace(paddedQuote, '"'),
  );
  if (!texts.some((text) => text.includes('"'))) return texts.map((text) => text.split(separator));
  try {
    const records = host.csv().parse(`${texts.join("\n")}\n`, {
      delimiter: separator,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      ltrim: separator !== "\t" && separator !== " ",
    });
    if (records.length === entries.length) return records;
  } catch (error) {
    if (!(error instanceof host.csv().CsvError)) throw error;
  }
  if (entries.length > 1) return entries.flatMap((entry) => cellsOf(source, [entry], separator));
  const message = "a quotation mark is not closed, or text follows it";
  return fail("bad-table", source.span(entries[0]!.start), message, QUOTE_REMEDY);
}

/** The rows that are not empty, from `firstLine` on. */
export function* csvRows(source: Source, separator: string, firstLine: number): Generator<Row> {
  const rowsOf = (batch: readonly Entry[]): Row[] =>
    cellsOf(source, batch, separator)
      .map((cells, at) => {
        const { line, isComment } = batch[at]!;
        return { line, isComment, cells: cells.map(cleaned) };
      })
      .filter(({ cells }) => cells.some(Boolean));
  let batch: Entry[] = [];
  for (const entry of entriesOf(source, separator, firstLine)) {
    batch.push(entry);
    if (batch.length < BATCH) continue;
    yield* rowsOf(batch);
    batch = [];
  }
  yield* rowsOf(batch);
}
