import type { Command } from "commander";
import { host } from "#host";
import { fail } from "../diagnostics/diagnostic.js";
import { Document, numeral } from "../document/document.js";
import { toTerminal } from "../document/writers/terminal.js";
import { headerLine, textCell } from "../formats/csv-output.js";
import type { Model } from "../model/model.js";
import { parseExpression } from "../model/options.js";
import { checkReplaceable, writeOutput } from "../node/output-file.js";
import { printerFor } from "../print/spec-printer.js";
import type { Swept } from "../report/sweep-figures.js";
import { type Design, rowsOf } from "../sweep/design.js";
import { collect } from "./spec.js";
import { note } from "./streams.js";

const KINDS = ["prcc", "sobol", "bands", "heatmap"] as const;
const MAX_VALUES = 1e8;

export type SummaryFlags = Partial<Record<(typeof KINDS)[number], string[]>> & {
  readonly of?: string;
};

export const withSummaryFlags = (command: Command): Command =>
  command
    .option("--prcc <file>", "partial rank correlations, as .svg or .csv", collect)
    .option(
      "--sobol <file>",
      "Sobol indices, as .svg or .csv; each sample takes two runs and one for each name",
      collect,
    )
    .option("--bands <file>", "quantile bands over time, as .svg or .csv", collect)
    .option("--of <expr>", "what the bands show (default: the first measure's expression)")
    .option(
      "--heatmap <file>",
      "each measure over a grid of two names, with the line R0 = 1, as .svg or .csv",
      collect,
    );

/** Keeps the measures as the rows go by, if a summary needs them, and then writes the summaries. */
export class Summaries {
  private readonly columns: Float64Array[];
  private readonly banded: string | undefined;
  private rows = 0;

  constructor(
    model: Model,
    private readonly design: Design,
    private readonly measures: readonly string[],
    private readonly flags: SummaryFlags,
  ) {
    for (const path of KINDS.flatMap((kind) => flags[kind] ?? [])) {
      if (!/\.(?:svg|csv)$/i.test(path))
        fail("usage", undefined, `${path} does not name a format`, "End it in .svg or .csv.");
      checkReplaceable(path);
    }
    const { kind, varied } = design;
    if (
      flags.heatmap &&
      !(kind === "grid" && varied.length === 2 && varied.every(({ count }) => count! > 1))
    )
      fail(
        "usage",
        undefined,
        "a heat map needs a grid of two names",
        "Give --vary NAME=LO:HI:COUNT twice, without --sample.",
      );
    if (flags.prcc && (kind === "saltelli" || rowsOf(design) < varied.length + 3))
      fail(
        "usage",
        undefined,
        "PRCC needs independent runs, and three more of them than names",
        "Use --sample 1000, without --sobol.",
      );
    this.banded =
      flags.bands &&
      (flags.of ??
        /\((.*)\)/s.exec(measures.find((measure) => measure.includes("(")) ?? "")?.[1] ??
        fail("usage", undefined, "the bands have nothing to show", "Add --of EXPR."));
    if (this.banded !== undefined) parseExpression(model, "--of", this.banded);
    const isKept = flags.prcc ?? flags.sobol ?? flags.heatmap;
    if (isKept && rowsOf(design) * (measures.length + varied.length) > MAX_VALUES)
      fail(
        "limit",
        undefined,
        "a summary of this sweep is past the limit of 100 million values",
        "Use fewer runs.",
      );
    this.columns = isKept ? measures.map(() => new Float64Array(rowsOf(design))) : [];
  }

  take(bytes: Uint8Array): void {
    if (this.columns.length === 0) return;
    const text = new TextDecoder().decode(bytes);
    for (const cells of text.includes('"')
      ? host.csv().parse(text)
      : text
          .trimEnd()
          .split("\n")
          .map((line) => line.split(","))) {
      this.columns.forEach(
        (column, at) =>
          (column[this.rows] = Number.parseFloat(cells[this.design.varied.length + at]!)),
      );
      this.rows++;
    }
  }

  async write(sweep: Omit<Swept, "results">): Promise<void> {
    const { flags } = this;
    if (!KINDS.some((kind) => flags[kind])) return;
    const [figures, { sceneFile }] = await Promise.all([
      import("../report/sweep-figures.js"),
      import("../plot/run-plot.js"),
    ]);
    const swept = {
      ...sweep,
      results: new Map(this.columns.map((column, at) => [this.measures[at]!, column])),
    };
    const makers = {
      prcc: figures.prccSummary,
      sobol: figures.sobolSummary,
      heatmap: figures.heatSummary,
      bands: (own: Swept) => figures.bandSummary(own, this.banded!),
    };
    for (const kind of KINDS.filter((own) => flags[own])) {
      const { scene, description, head, rows } = makers[kind](swept);
      const lines = rows.map(
        (row) =>
          `${row.map((cell) => (typeof cell === "string" ? textCell(cell) : Number.isNaN(cell) ? "" : cell)).join(",")}\n`,
      );
      for (const path of flags[kind]!)
        writeOutput(
          path,
          /\.svg$/i.test(path)
            ? [sceneFile(scene, description)]
            : [headerLine(head), lines.join("")],
        );
      const document = new Document(description, printerFor(sweep.model));
      document.table(
        head,
        rows.map((row) => row.map((cell) => (typeof cell === "string" ? cell : numeral(cell, 3)))),
      );
      note(kind === "prcc" || kind === "sobol" ? toTerminal(document).trimEnd() : description);
    }
  }
}
