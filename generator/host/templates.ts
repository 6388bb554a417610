import type Handlebars from "handlebars";
import { host } from "#host";
import type { Files } from "./host.js";

const compiled = new Map<string, Handlebars.TemplateDelegate>();

export const templateText = (name: string): string => host.packageFile(`templates/${name}`);

/** Fills in a template. Its values are code or markup that a printer has already made safe. */
export function render(name: string, values: object): string {
  if (!compiled.has(name)) {
    const handlebars = host.handlebars().create();
    handlebars.registerHelper("lines", (lines: readonly string[]) => lines.join("\n"));
    const options = { noEscape: true, strict: true };
    compiled.set(name, handlebars.compile(templateText(`${name}.hbs`), options));
  }
  return compiled.get(name)!(values);
}

/** The model-independent numerics, by their path inside a generated module. */
export function runtimeSources(): Files {
  const paths = host.packageFilesIn("runtime").sort();
  return new Map(paths.map((path) => [path, host.packageFile(path)]));
}
