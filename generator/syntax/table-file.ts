import type { Cursor } from "./cursor.js";
import type { TableFile } from "./tree.js";

/** Reads what follows `from`: a path, and then a sheet and a column in either order. */
export function readTableFile(cursor: Cursor): TableFile {
  const path = cursor.takeString() ?? cursor.expected("a file name in quotes");
  const span = cursor.last;
  const nameAfter = (word: string): string | undefined =>
    cursor.takeWord(word)
      ? (cursor.takeString() ?? cursor.expected(`the name of a ${word} in quotes`))
      : undefined;
  const early = nameAfter("column");
  const sheet = nameAfter("sheet");
  return { kind: "file", path, sheet, column: early ?? nameAfter("column"), span };
}

/** A table's place as a spec writes it. */
export function fileText({ path, sheet, column }: TableFile): string {
  const parts = Object.entries({ from: path, sheet, column });
  return parts.flatMap(([word, name]) => (name === undefined ? [] : `${word} "${name}"`)).join(" ");
}
