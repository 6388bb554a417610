import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { Document, type Inline, numeral } from "../document/document.js";
import { toTerminal } from "../document/writers/terminal.js";
import { headerLine, textCell } from "../formats/csv-output.js";
import type { Files } from "../host/host.js";
import type { Model } from "../model/model.js";
import { sceneFile } from "../plot/run-plot.js";
import { printerFor } from "../print/spec-printer.js";
import {
  bandedFormula,
  SUMMARY_KINDS,
  type SummaryKind,
  type SummaryRequest,
} from "../sweep/summaries.js";
import {
  bandSummary,
  heatSummary,
  prccSummary,
  sobolSummary,
  type Summary,
  type Swept,
} from "./sweep-figures.js";

export interface WrittenSummary {
  readonly files: Files;
  /** For a terminal: a table of indices, or else what the figure shows. */
  readonly text: string;
  readonly warnings: readonly Diagnostic[];
}

function csvOf({ head, rows }: Summary): string {
  const cellOf = (cell: string | number): string | number => {
    if (typeof cell === "string") return textCell(cell);
    return Number.isNaN(cell) ? "" : cell;
  };
  return headerLine(head) + rows.map((row) => `${row.map(cellOf).join(",")}\n`).join("");
}

function tableOf(model: Model, { description, head, rows }: Summary): string {
  const document = new Document(description, printerFor(model));
  const cellOf = (cell: string | number): Inline =>
    typeof cell === "string" ? cell : numeral(cell, 3);
  const cells = rows.map((row) => row.map(cellOf));
  document.table(head, cells);
  return toTerminal(document).trimEnd();
}

export function summariesOf(
  swept: Swept,
  request: SummaryRequest,
  measures: readonly string[],
): WrittenSummary[] {
  const makers: Record<SummaryKind, () => Summary> = {
    prcc: () => prccSummary(swept),
    sobol: () => sobolSummary(swept),
    bands: () => bandSummary(swept, bandedFormula(request, measures)),
    heatmap: () => heatSummary(swept),
  };
  return SUMMARY_KINDS.filter((kind) => request[kind]).map((kind) => {
    const summary = makers[kind]();
    const textFor = (path: string): string =>
      /\.svg$/i.test(path) ? sceneFile(summary.scene, summary.description) : csvOf(summary);
    const isIndices = kind === "prcc" || kind === "sobol";
    return {
      files: new Map(request[kind]!.map((path) => [path, textFor(path)])),
      text: isIndices ? tableOf(swept.instance.model, summary) : summary.description,
      warnings: summary.warnings ?? [],
    };
  });
}
