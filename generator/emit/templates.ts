import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type Handlebars from "handlebars";

const require = createRequire(import.meta.url);
const compiled = new Map<string, Handlebars.TemplateDelegate>();

export const packagePath = (...parts: string[]): string =>
  join(dirname(require.resolve("kermack/package.json")), ...parts);
export const templateText = (name: string): string => readFileSync(packagePath("templates", name), "utf8");

/** Fills in a template. Its values are code or markup that a printer has already made safe. */
export function render(name: string, values: object): string {
  if (!compiled.has(name)) {
    const handlebars = (require("handlebars") as typeof Handlebars).create();
    handlebars.registerHelper("lines", (lines: readonly string[]) => lines.join("\n"));
    compiled.set(name, handlebars.compile(templateText(`${name}.hbs`), { noEscape: true, strict: true }));
  }
  return compiled.get(name)!(values);
}

/** The model-independent numerics, by their path inside a generated module. */
export function runtimeSources(): Map<string, string> {
  const names = readdirSync(packagePath("templates", "runtime")).sort();
  return new Map(names.map((name) => [`runtime/${name}`, templateText(`runtime/${name}`)]));
}
