import type { Span } from "../diagnostics/source.js";
import type { TableReader } from "../model/scope.js";
import { arrayNumbers } from "./arrays/array-table.js";
import { inputNumbers } from "./input-table.js";
import { readTable } from "./table.js";

export type FileReader = (path: string, span: Span) => string | Uint8Array;

export const tableReader =
  (read: FileReader): TableReader =>
  ({ path, sheet, column, span }, use) => {
    const table = readTable(path, read(path, span), { sheet });
    return use.axes.length > 0
      ? arrayNumbers(table, use, column)
      : inputNumbers(table, use.name, column);
  };
