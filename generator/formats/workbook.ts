import type { CellObject, WorkBook, WorkSheet } from "@e965/xlsx";
import { host } from "#host";
import { listed } from "../../runtime/core/suggest.js";
import { fail, KermackError } from "../diagnostics/diagnostic.js";
import { readingsOf } from "../syntax/numbers.js";
import { choicesFor } from "./choices.js";
import { isYear } from "./periods.js";

/** Deflate packs at most a thousandfold, so a piece of this size unpacks to at most 16 MB. */
const PIECE = 16_384;
const SAVE_AS_CSV = "Save the sheet that you need as CSV.";

export const isArchive = (bytes: Uint8Array): boolean =>
  bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2]! < 8 && bytes[3]! < 9;

function joined(pieces: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

function refuseSize(name: string, limit: number): never {
  const message = `${name} unpacks past the limit of ${limit / 1e6} MB for a workbook`;
  return fail("limit", undefined, message, SAVE_AS_CSV);
}

/** The archive without compression. Bytes are counted as they come, since stated sizes can lie. */
function unpacked(name: string, bytes: Uint8Array, limit: number): Uint8Array {
  const { Unzip, UnzipInflate, zipSync } = host.zip();
  const parts = new Map<string, Uint8Array[]>();
  let size = 0;
  const archive = new Unzip((file) => {
    if (!/\.(?:xml|rels)$/i.test(file.name)) return;
    const pieces: Uint8Array[] = [];
    parts.set(file.name, pieces);
    file.ondata = (error, piece): void => {
      if (error) throw error;
      size += piece.length;
      if (size > limit) refuseSize(name, limit);
      pieces.push(piece);
    };
    file.start();
  });
  archive.register(UnzipInflate);
  for (let at = 0; at < bytes.length; at += PIECE)
    archive.push(bytes.subarray(at, at + PIECE), at + PIECE >= bytes.length);
  if (!parts.has("[Content_Types].xml")) {
    const message = `${name} is an archive, but no .xlsx workbook`;
    fail("bad-table", undefined, message, "Unpack it, or save the table as .xlsx or CSV.");
  }
  const files = [...parts].map(([path, pieces]) => [path, joined(pieces)] as const);
  return zipSync(Object.fromEntries(files), { level: 0 });
}

function open(name: string, bytes: Uint8Array, sheet: string | undefined, limit: number): WorkBook {
  try {
    return host.xlsx().read(unpacked(name, bytes, limit), {
      type: "array",
      dense: true,
      nodim: true,
      cellNF: true,
      cellText: false,
      cellHTML: false,
      cellFormula: false,
      ...(sheet !== undefined && { sheets: sheet }),
    });
  } catch (error) {
    if (error instanceof KermackError) throw error;
    const message = `${name} is a damaged workbook (${(error as Error).message})`;
    return fail("bad-table", undefined, message, `Download it again. Or: ${SAVE_AS_CSV}`);
  }
}

/** The part of the library's number formats that is used here, which it leaves untyped. */
interface Formats {
  is_date(format: string): boolean;
  format(format: string, value: number, options: { date1904: boolean }): string;
}

function numberText(value: number, format: string, date1904: boolean): string {
  const formats = host.xlsx().SSF as Formats;
  const codes = format.replace(/"[^"]*"|\[[^\]]*\]|\\./g, "");
  if (/[dy]/i.test(codes) && formats.is_date(format)) {
    const day = Number.isInteger(value) ? "yyyy-mm-dd" : "yyyy-mm-dd hh:mm:ss";
    return formats.format(/d/i.test(codes) ? day : "mmm yyyy", value, { date1904 });
  }
  const text = String(value);
  const { point, comma } = readingsOf(text.replace("-", ""));
  // As text, 1.234 could also be 1234.
  return comma && comma !== point ? `${text}0` : text;
}

function cellText(cell: CellObject | undefined, date1904: boolean): string {
  if (cell?.v === undefined) return "";
  if (cell.t === "e") return "#N/A";
  if (typeof cell.v === "number") return numberText(cell.v, String(cell.z ?? ""), date1904);
  const text = String(cell.v).replace(/\s+|\u0085/g, " ");
  return /[",]|^ ?[#%/]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const cellsOf = (sheet: WorkSheet | undefined): (CellObject[] | undefined)[] =>
  sheet?.["!data"] ?? [];

/** A label that is merged down several rows belongs to each. */
function fillMergedLabels(sheet: WorkSheet): void {
  const rows = cellsOf(sheet);
  for (const { s: first, e: last } of sheet["!merges"] ?? []) {
    const label = rows[first.r]?.[first.c];
    // A count must not be repeated, but a year may.
    if (!label || (label.t !== "s" && !isYear(String(label.v)))) continue;
    for (const row of rows.slice(first.r + 1, last.r + 1)) if (row) row[first.c] = label;
  }
}

function chooseSheet(name: string, book: WorkBook, wanted: string | undefined): string {
  const all = book.SheetNames;
  if (wanted !== undefined) {
    const found = all.find((own) => own.toLowerCase() === wanted.toLowerCase());
    if (found !== undefined) return found;
    const help = choicesFor(wanted, all, "sheets");
    return fail("unknown-name", undefined, `${name} has no sheet \`${wanted}\``, help);
  }
  const withNumbers = all.filter((own) =>
    cellsOf(book.Sheets[own]).some((row) => row?.some((cell) => cell.t === "n")),
  );
  const candidates = withNumbers.length ? withNumbers : all;
  if (candidates.length === 1) return candidates[0]!;
  const message = `${name} has ${candidates.length} sheets to choose from: ${listed(candidates)}`;
  return fail("ambiguous", undefined, message, 'Name one with --sheet, or in a spec `sheet "…"`.');
}

/** A sheet with a line for each of its rows, so that errors give the row's own number. */
export function sheetAsCsv(
  name: string,
  bytes: Uint8Array,
  wanted: string | undefined,
  limit: number,
): { sheet: string; text: string } {
  const book = open(name, bytes, wanted, limit);
  const sheet = chooseSheet(name, book, wanted);
  const cells =
    book.Sheets[sheet] ??
    fail("bad-table", undefined, `the sheet \`${sheet}\` of ${name} is damaged`, SAVE_AS_CSV);
  fillMergedLabels(cells);
  const date1904 = !!book.Workbook?.WBProps?.date1904;
  let size = 0;
  const lines = cellsOf(cells).map((row) => {
    const line = row?.map((cell) => cellText(cell, date1904)).join(",") ?? "";
    // One long text can be shared by many cells.
    size += line.length;
    return size > limit ? refuseSize(name, limit) : line;
  });
  if (lines.length > limit) refuseSize(name, limit);
  return { sheet, text: lines.join("\n") };
}
