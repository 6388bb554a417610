import type { Settings } from "../../templates/runtime/options.js";
import type { Run } from "../../templates/runtime/solver.js";
import { Document } from "../document/document.js";
import { printerFor } from "../document/model.js";
import { toTerminal } from "../document/terminal.js";
import type { Model } from "../model/model.js";
import { Comparison } from "../report/data-figures.js";
import { runPlot } from "../report/run-plot.js";
import { writeOutput } from "../run/output-file.js";
import { reporting, simulate } from "../run/simulate.js";
import { type DataFlags, dataOf } from "./data-flags.js";
import { listOf } from "./solver-flags.js";
import { svgPath } from "./spec.js";
import { note } from "./streams.js";

const POINTS = 500;

export interface FigureFlags extends DataFlags {
  readonly plot?: string;
  readonly show?: string;
  readonly log?: boolean;
}

/** Draws a run, and holds it against data. */
export function drawRun(model: Model, settings: Settings, run: Run, flags: FigureFlags): void {
  const data = dataOf(model, flags);
  const comparison = data && new Comparison(model, data);
  if (comparison) {
    const document = new Document("Scenarios against the data", printerFor(model));
    comparison.describeRanking(document, comparison.ranking(settings));
    note(toTerminal(document).trimEnd());
  }
  if (flags.plot === undefined) return;
  // The default rows are too few for a smooth curve.
  const drawn =
    (settings.every ?? settings.at)
      ? run
      : simulate(model, { ...settings, every: (run.t.at(-1)! - run.t[0]!) / POINTS || 1 });
  const shown = flags.show === undefined ? comparison && [] : listOf("--show", flags.show);
  writeOutput(svgPath(flags.plot), [
    runPlot(
      drawn,
      shown,
      !!flags.log,
      reporting(model, () => comparison?.overlay(settings)),
    ),
  ]);
}
