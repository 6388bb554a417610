import { checkOptions, type Options, type Settings } from "../../runtime/core/options.js";
import { REDUCTIONS } from "../../runtime/ensemble/ensemble.js";
import type { Expr } from "../algebra/expression.js";
import {
  type Diagnostic,
  diagnostic,
  fail,
  KermackError,
  Reporter,
} from "../diagnostics/diagnostic.js";
import { emitModule } from "../emit/module.js";
import { toScripts } from "../instance/link.js";
import { reporting, simulate } from "../instance/simulate.js";
import type { Model } from "../model/model.js";
import { parseExpression } from "../model/options.js";
import { withOutputs } from "../model/outputs.js";
import type { ChunkRunner, Job } from "./chunks.js";
import { type Design, rowsOf } from "./design.js";

const MAX_ROWS = 2e9;
const CHUNKS = 256;
const MAX_CHUNK_ROWS = 8192;

/** A plain state needs no output of its own, which saves time in every run. */
function measuresOf(
  model: Model,
  typed: readonly string[],
): { measures: string[]; outputs: Expr[] } {
  const outputs: Expr[] = [];
  const measures = typed.map((text) => {
    if (/^\s*R_?[0₀]\s*$/i.test(text)) return "R0";
    const [, word, inner] = /^\s*(\w+)\s*\((.*)\)\s*$/s.exec(text) ?? [];
    const reduction =
      REDUCTIONS.find((known) => known === word?.toLowerCase()) ??
      fail(
        "usage",
        undefined,
        `unknown measure \`${text}\``,
        `Use R0, or ${REDUCTIONS.join(", ")} of an expression, as in max(I).`,
      );
    const expr = parseExpression(model, "--measure", inner!);
    if (expr.kind === "symbol" && model.scope.roleOf(expr.name) === "state")
      return `${reduction}(${expr.name})`;
    if (!outputs.some(({ key }) => key === expr.key)) outputs.push(expr);
    return `${reduction}(#${outputs.findIndex(({ key }) => key === expr.key) + 1})`;
  });
  return { measures, outputs };
}

export async function jobFor(
  model: Model,
  design: Design,
  typed: readonly string[],
  settings: Settings,
  wantsR0: boolean,
): Promise<Job> {
  const rows = rowsOf(design);
  if (rows > MAX_ROWS)
    fail(
      "limit",
      undefined,
      `${rows} runs are past the limit of 2 billion`,
      "Use fewer values, or --sample.",
    );
  reporting(model, () => checkOptions(settings));
  const { measures, outputs } = measuresOf(model, typed);
  const measured = withOutputs(model, outputs);
  const scripts =
    wantsR0 || measures.includes("R0")
      ? (await import("../instance/module.js")).wholeScripts(measured)
      : toScripts(emitModule(measured));
  return {
    scripts,
    design,
    measures,
    settings,
    chunkRows: Math.min(MAX_CHUNK_ROWS, Math.ceil(rows / CHUNKS)),
  };
}

/** One row as the options of a single run. */
export function optionsAt(
  { design, settings }: Job,
  { solver, columns }: ChunkRunner,
  row: number,
): Options {
  const group = (isState: boolean): object =>
    Object.fromEntries(
      design.varied.flatMap(({ name }, at) =>
        solver.problem.values.states.has(name) === isState ? [[name, columns[at]!(row)]] : [],
      ),
    );
  return { ...settings, params: group(false), initial: group(true) };
}

/** Tries a few rows, so that a mistake in the options is one error and not a failure in every row. */
export function rehearse(
  model: Model,
  job: Job,
  runner: ChunkRunner,
): { millisecondsPerRun: number; warnings: Diagnostic[] } {
  const rows = [
    ...new Set([0, 0.5, 1].map((share) => Math.round(share * (rowsOf(job.design) - 1)))),
  ];
  const values = runner.columns.map((valueAt) => rows.map(valueAt));
  const { failures } = reporting(model, () => runner.measure(values));
  const started = performance.now();
  runner.measure(values.map((column) => column.slice(0, 1)));
  const millisecondsPerRun = performance.now() - started;
  if (job.measures.every((measure) => measure === "R0"))
    return { millisecondsPerRun, warnings: [] };
  const outcomes = rows.map((row) => {
    const reporter = new Reporter();
    const needsRun =
      failures.length === rows.length || !["auto", undefined].includes(job.settings.method);
    const run = needsRun
      ? reporter.attempt(() => simulate(model, optionsAt(job, runner, row), runner.solver))
      : undefined;
    return {
      row,
      problem: reporter.diagnostics.find(({ code }) => code !== "run-failed"),
      doubt: run?.warnings.find(({ code }) => code === "accuracy"),
    };
  });
  if (outcomes.every(({ problem }) => problem)) throw new KermackError([outcomes[0]!.problem!]);
  const doubted = outcomes.find(({ doubt }) => doubt);
  return {
    millisecondsPerRun,
    warnings: doubted
      ? [
          diagnostic(
            "accuracy",
            undefined,
            `in run ${doubted.row + 1}, one of ${rows.length} that were checked: ${doubted.doubt!.message}`,
          ),
        ]
      : [],
  };
}
