const PIECE_LENGTH = 1 << 16;

/** A text cell, quoted where needed, that no spreadsheet takes for a formula. */
export function textCell(text: string): string {
  const safe = /^[\s]*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export const headerLine = (names: readonly string[]): string =>
  `${names.map(textCell).join(",")}\n`;

export type Column = readonly [name: string, values: Float64Array];

export const tableCsv = (columns: readonly Column[]): Generator<string> =>
  rowsCsv(columns, headerLine(columns.map(([name]) => name)));

/** Rows in pieces of a modest size, each number in the shortest form that reads back exactly. */
export function* rowsCsv(columns: readonly Column[], header = ""): Generator<string> {
  let piece = header;
  for (let row = 0; row < columns[0]![1].length; row++) {
    piece += `${columns.map(([, values]) => values[row]).join(",")}\n`;
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = "";
  }
  yield piece;
}
