import { readdirSync, readFileSync } from "node:fs";
import type { Host } from "../host/host.js";
import { type Bundle, loadBundle } from "./bundles.js";
import { load, packagePath } from "./package.js";
import { checkTypes } from "./type-check.js";

const library =
  <T>(name: string) =>
  (): T =>
    load(name) as T;

const bundled =
  <T>(name: Bundle) =>
  (): T =>
    loadBundle(name) as T;

function filesIn(folder: string): string[] {
  return readdirSync(packagePath(folder), { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    return entry.isDirectory() ? filesIn(path) : [path];
  });
}

export const host: Host = {
  packageFile: (path) => readFileSync(packagePath(path), "utf8"),
  packageFilesIn: filesIn,
  csv: library("csv-parse/sync"),
  handlebars: bundled("handlebars"),
  latex: library("@unified-latex/unified-latex-util-pegjs"),
  mathjs: bundled("mathjs"),
  nerdamer: library("nerdamer/all.js"),
  sucrase: bundled("sucrase"),
  xlsx: library("@e965/xlsx/dist/xlsx.mini.min.js"),
  zip: library("fflate"),
  checkTypes,
};
