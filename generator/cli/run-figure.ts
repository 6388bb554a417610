import type { GivenSettings } from "../../runtime/core/options.js";
import type { Run } from "../../runtime/solve/solver.js";
import { Document } from "../document/document.js";
import { toTerminal } from "../document/writers/terminal.js";
import { reporting, warningsOf } from "../instance/failures.js";
import type { Observations } from "../fit/observations.js";
import { Instance } from "../instance/instance.js";
import type { Model } from "../model/model.js";
import { parseExpression } from "../model/options.js";
import { withMoreOutputs } from "../model/outputs.js";
import { isReproductionNumber } from "../model/reproduction-numbers.js";
import { type Replacing, writeOutput } from "../node/output-file.js";
import { runPlot } from "../plot/run-plot.js";
import { printerFor } from "../print/spec-printer.js";
import { Comparison } from "../report/data-figures.js";
import { declaredName } from "../syntax/vocabulary.js";
import type { DataFlags } from "./data-flags.js";
import { listOf } from "./solver-flags.js";
import { svgPath } from "./spec.js";
import { note, show } from "./streams.js";

const POINTS = 500;

export interface FigureFlags extends DataFlags, Replacing {
  readonly plot?: string;
  readonly show?: string[];
  readonly log?: boolean;
}

/** R0 and Rt may be drawn without being outputs of the spec. */
export function showing(instance: Instance, columns: readonly string[]): Instance {
  const { model, analysis } = instance;
  const numbers = columns.filter((name) => isReproductionNumber(name) && !model.scope.roleOf(name));
  if (numbers.length === 0) return instance;
  const outputs = new Map(numbers.map((name) => [name, parseExpression(model, "--show", name)]));
  return new Instance(withMoreOutputs(model, outputs), analysis);
}

export function wantedColumns(model: Model, flags: FigureFlags): string[] | undefined {
  const columns = flags.show?.flatMap((text) => listOf("--show", text));
  return columns?.map((column) => declaredName(model.scope.tree.vocabulary, column));
}

export function noteRanking(model: Model, comparison: Comparison, settings: GivenSettings): void {
  const document = new Document("Scenarios against the data", printerFor(model));
  comparison.describeRanking(document, comparison.ranking(settings));
  note(toTerminal(document).trimEnd());
}

/** Draws a run, and holds it against data. */
export function drawRun(
  instance: Instance,
  settings: GivenSettings,
  run: Run,
  data: Observations | undefined,
  flags: FigureFlags,
): void {
  const { model } = instance;
  const comparison = data && new Comparison(instance, data);
  if (comparison) noteRanking(model, comparison, settings);
  if (flags.plot === undefined) return;
  const shown = wantedColumns(model, flags) ?? (comparison && []);
  const drawing = showing(instance, shown ?? []);
  // The default rows are too few for a smooth curve.
  const hasRows = (settings.every ?? settings.at) !== undefined;
  const rows = hasRows ? {} : { every: (run.t.at(-1)! - run.t[0]!) / POINTS || 1 };
  const drawn = hasRows && drawing === instance ? run : drawing.simulate({ ...settings, ...rows });
  if (drawing !== instance) {
    const told = new Set<string>(run.warnings.map(({ code }) => code));
    show(warningsOf(drawn).filter(({ code }) => !told.has(code)));
  }
  writeOutput(
    svgPath(flags.plot),
    [
      runPlot(
        drawn,
        shown,
        !!flags.log,
        reporting(model, () => comparison?.overlay(settings)),
      ),
    ],
    flags,
  );
}
