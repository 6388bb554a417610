import { fail } from "../diagnostics/diagnostic.js";
import type { Model } from "../model/model.js";
import { parseExpression } from "../model/options.js";
import { type Design, pointsOf, rowsOf } from "./design.js";

export const SUMMARY_KINDS = ["prcc", "sobol", "bands", "heatmap"] as const;
export type SummaryKind = (typeof SUMMARY_KINDS)[number];

const MAX_KEPT_VALUES = 1e8;

/** For each kind of summary, the names of its files, which end in .svg or .csv. */
export interface SummaryRequest extends Partial<Record<SummaryKind, readonly string[]>> {
  /** What the bands show. By default it is the first measure's expression. */
  readonly of?: string;
}

export const filesOf = (request: SummaryRequest): string[] =>
  SUMMARY_KINDS.flatMap((kind) => request[kind] ?? []);

/** Whether the summaries need every row's measures. The bands make runs of their own. */
export const needsMeasures = ({ prcc, sobol, heatmap }: SummaryRequest): boolean =>
  !!(prcc ?? sobol ?? heatmap);

export function bandedFormula({ of }: SummaryRequest, measures: readonly string[]): string {
  const inner = measures.map((measure) => /\((.*)\)/s.exec(measure)?.[1]).find(Boolean);
  return (
    of ?? inner ?? fail("usage", undefined, "the bands have nothing to show", "Add --of EXPR.")
  );
}

/** Refuses, before any run is made, a summary that the sweep could not give. */
export function checkSummaries(
  model: Model,
  design: Design,
  measures: readonly string[],
  request: SummaryRequest,
): void {
  const { kind, varied } = design;
  const unnamed = filesOf(request).find((path) => !/\.(?:svg|csv)$/i.test(path));
  if (unnamed !== undefined)
    fail("usage", undefined, `${unnamed} does not name a format`, "End it in .svg or .csv.");
  const isPlane = kind === "grid" && varied.length === 2 && varied.every(({ count }) => count! > 1);
  if (request.heatmap && !isPlane) {
    const help = "Give --vary NAME=LO:HI:COUNT twice, without --sample.";
    fail("usage", undefined, "a heat map needs a grid of two names", help);
  }
  if ((request.prcc ?? request.sobol) && varied.length === 0)
    fail("usage", undefined, "--prcc and --sobol need something that varies", "Add --vary.");
  if (request.sobol && design.repeats === 1) {
    const message = "Sobol indices of stochastic runs need repeats, to tell chance from the names";
    fail("usage", undefined, message, "Add --runs 10.");
  }
  if (request.prcc && (kind === "saltelli" || pointsOf(design) < varied.length + 3)) {
    const message = "PRCC needs independent runs, and three more of them than names";
    fail("usage", undefined, message, "Use --sample 1000, without --sobol.");
  }
  if (request.bands) parseExpression(model, "--of", bandedFormula(request, measures));
  const kept = needsMeasures(request) ? rowsOf(design) * (measures.length + varied.length) : 0;
  if (kept > MAX_KEPT_VALUES) {
    const message = "a summary of this sweep is past the limit of 100 million values";
    fail("limit", undefined, message, "Use fewer runs.");
  }
}
