import { createRequire } from "node:module";
import type * as Sucrase from "sucrase";
import * as convolution from "../../templates/runtime/convolution.js";
import * as fill from "../../templates/runtime/fill.js";
import * as inputs from "../../templates/runtime/inputs.js";
import * as special from "../../templates/runtime/special.js";
import type { Files } from "../emit/module.js";

/** A module's files as CommonJS, by the path that imports them. Being text, it can be sent to a worker or a page. */
export type Scripts = Readonly<Record<string, string>>;

const RUNTIME: Readonly<Record<string, object>> = {
  "./runtime/convolution.js": convolution,
  "./runtime/fill.js": fill,
  "./runtime/inputs.js": inputs,
  "./runtime/special.js": special,
};

export function toScripts(files: Files): Scripts {
  const { transform } = createRequire(import.meta.url)("sucrase") as typeof Sucrase;
  const strip = (text: string): string =>
    transform(text, { transforms: ["typescript", "imports"], disableESTransforms: true }).code;
  return Object.fromEntries([...files].map(([path, text]) => [`./${path.replace(/\.ts$/, ".js")}`, strip(text)]));
}

/** Runs generated code in this process, against the runtime that is already loaded. */
export function link<Exports>(scripts: Scripts, entry: string): Exports {
  const load = (path: string): object => {
    // A plain copy is quicker to call through than a module namespace.
    if (RUNTIME[path]) return { ...RUNTIME[path] };
    const exports = {};
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the text is what the generator has just printed
    (new Function("exports", "require", scripts[path]!) as (own: object, require: typeof load) => void)(exports, load);
    return exports;
  };
  return load(entry) as Exports;
}
