import { printable } from "../diagnostics/diagnostic.js";
import type { Model, TableOrigin } from "./model.js";

export interface NamedTable {
  readonly name: string;
  readonly origin: TableOrigin;
}

/** The tables behind a model's values and inputs, and then those of its scenarios. */
export function tablesOf({ parameters, states, inputs, scenarios }: Model): NamedTable[] {
  const own = [...parameters, ...states].flatMap(({ settings }) => settings);
  const settings = new Set([...own, ...[...scenarios.values()].flat()]);
  const arrays = [...settings].flatMap((setting) =>
    "origin" in setting && setting.origin
      ? { name: setting.target.name, origin: setting.origin }
      : [],
  );
  return [...arrays, ...inputs.flatMap(({ name, origin }) => (origin ? { name, origin } : []))];
}

/** A sentence for each table on how it was read. */
export const tableNotes = (model: Model): string[] =>
  tablesOf(model).map(({ name, origin: { file, note, placing } }) => {
    const sheet = file.sheet === undefined ? "" : `, sheet ${file.sheet}`;
    return printable(
      `${name} is read from ${file.path}${sheet}: ${note}${placing ? `; ${placing}` : ""}`,
    );
  });
