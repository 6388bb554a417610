import { type Diagnostic, fail, Reporter } from "../diagnostics/diagnostic.js";
import type { Source } from "../diagnostics/source.js";
import { parse } from "../syntax/parse.js";
import { buildModel } from "./build.js";
import { checkModel } from "./checks/index.js";
import { checkReciprocity } from "./checks/reciprocity.js";
import { checkValues } from "./checks/values.js";
import type { Model, Setting } from "./model.js";
import type { TableReader } from "./scope.js";
import { parseSetting, scenarioSettings, withSettings } from "./settings.js";
import { tablesOf } from "./tables.js";

export interface Overrides {
  readonly scenario?: string | undefined;
  /** Each is `NAME=VALUE`. They win over the scenario. */
  readonly set?: readonly string[] | undefined;
}

export interface Loaded {
  readonly model: Model;
  readonly warnings: readonly Diagnostic[];
}

const noFiles: TableReader = ({ path, span }) =>
  fail("file", span, `\`${path}\` cannot be read here`, "Pass `readFile` to `compile`.");

function overridesOf(model: Model, texts: readonly string[], reporter: Reporter): Setting[] {
  const earlier = new Map<string, string>();
  return reporter.each(texts, (text) => {
    const setting = parseSetting(model, text);
    const overridden = earlier.get(setting.target.key) ?? text;
    if (overridden !== text)
      reporter.report("repeated-option", undefined, `--set ${text} overrides --set ${overridden}`);
    earlier.set(setting.target.key, text);
    return setting;
  });
}

export function loadModel(
  source: Source,
  { scenario, set = [] }: Overrides = {},
  readTable: TableReader = noFiles,
): Loaded {
  const reporter = new Reporter();
  const written = buildModel(parse(source, reporter), readTable, reporter);
  checkModel(written, reporter);
  const settings = [
    ...(scenario === undefined ? [] : scenarioSettings(written, scenario)),
    ...overridesOf(written, set, reporter),
  ];
  const model = withSettings(written, settings);
  if (settings.length > 0) checkValues(model, reporter);
  reporter.add(tablesOf(model).flatMap(({ origin }) => origin.warnings));
  reporter.throwIfErrors();
  checkReciprocity(model, reporter);
  return { model, warnings: reporter.diagnostics };
}
