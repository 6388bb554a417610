import { textOf } from "../diagnostics/source.js";
import type { Overrides } from "../model/load.js";
import type { Model } from "../model/model.js";
import { parseSetting, scenarioSettings } from "../model/settings.js";
import { printerFor } from "../print/spec-printer.js";
import { fileText } from "../syntax/table-file.js";
import type { Estimates } from "./results.js";

/** The estimates as a line of the spec, with the overrides under which they were found. */
export function scenarioLine(
  model: Model,
  { scenario, set = [] }: Overrides,
  { estimates }: Estimates,
): string {
  const printer = printerFor(model);
  const settings = [
    ...(scenario === undefined ? [] : scenarioSettings(model, scenario)),
    ...set.map((text) => parseSetting(model, text)),
  ];
  const values = new Map([
    ...settings.map(({ target, span, ...own }): [string, string] =>
      "table" in own
        ? [target.name, own.origin ? fileText(own.origin.file) : textOf(span)]
        : [printer.print(target), printer.print(own.value)],
    ),
    ...Object.entries(estimates).map(([name, { value }]): [string, string] => [
      name,
      String(Number(value.toPrecision(8))),
    ]),
  ]);
  let name = "fitted";
  for (let count = 2; model.scenarios.has(name); count++) name = `fitted${count}`;
  return `scenario ${name}: ${[...values].map((entry) => entry.join(" = ")).join(", ")}`;
}
