import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fail } from "../diagnostics/diagnostic.js";
import { type FileReader, tableReader } from "../formats/spec-tables.js";
import { MAX_TABLE_BYTES, type ReadOptions, readTable, type Table } from "../formats/table.js";
import { type Loaded, loadModel, type Overrides } from "../model/load.js";
import { nativePath, readSource, readStart, withFile } from "./files.js";

export const readTableFile = (path: string, options: ReadOptions): Table =>
  readTable(
    path,
    withFile("read", path, () => readStart(nativePath(path), MAX_TABLE_BYTES + 1)),
    options,
  );

/** Reads the tables that a spec names from beside it, and tells `onRead` of each. */
const filesBeside =
  (spec: string, onRead?: (path: string) => void): FileReader =>
  (path, span) => {
    const full = resolve(dirname(nativePath(spec)), path.replaceAll("\\", "/"));
    if (!/\.(?:csv|tsv|txt|dat|xlsx)$/i.test(path))
      fail(
        "file",
        span,
        `\`${path}\` is not a table`,
        "Its name must end in .csv, .tsv, .txt, .dat or .xlsx.",
      );
    onRead?.(full);
    if (!withFile("read", path, () => statSync(full), span).isFile())
      fail("file", span, `\`${path}\` is not an ordinary file`);
    return withFile("read", path, () => readStart(full, MAX_TABLE_BYTES + 1), span);
  };

export const loadSpec = (
  path: string,
  overrides: Overrides,
  onRead?: (path: string) => void,
): Loaded => loadModel(readSource(path), overrides, tableReader(filesBeside(path, onRead)));
