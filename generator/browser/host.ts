import xlsx from "@e965/xlsx/dist/xlsx.mini.min.js";
import { LatexPegParser } from "@unified-latex/unified-latex-util-pegjs";
import * as csv from "csv-parse/browser/esm/sync";
import { Unzip, UnzipInflate, zipSync } from "fflate";
import handlebars from "handlebars";
import mathjs from "mathjs/lib/browser/math.js";
import nerdamer from "nerdamer/all.js";
import { transform } from "sucrase";
import type { Host, Nerdamer } from "../host/host.js";
import { PACKAGE_FILES } from "./package-files.js";

/** A page cannot load anything on the spot, so all of it comes in the bundle. */
export const host: Host = {
  packageFile: (path) => PACKAGE_FILES.get(path)!,
  packageFilesIn: (folder) =>
    [...PACKAGE_FILES.keys()].filter((path) => path.startsWith(`${folder}/`)),
  csv: () => csv,
  handlebars: () => handlebars,
  latex: () => ({ LatexPegParser }),
  mathjs: () => mathjs as ReturnType<Host["mathjs"]>,
  nerdamer: () => nerdamer as Nerdamer,
  sucrase: () => ({ transform }),
  xlsx: () => xlsx as ReturnType<Host["xlsx"]>,
  zip: () => ({ Unzip, UnzipInflate, zipSync }),
  checkTypes: undefined,
};
