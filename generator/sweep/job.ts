import { isStochastic } from "../../runtime/core/methods.js";
import type { GivenSettings, Options } from "../../runtime/core/options.js";
import { type Ensemble, REDUCTIONS } from "../../runtime/ensemble/ensemble.js";
import {
  optionsOfRun,
  spotCheck,
  spotRuns,
  type VariedValue,
} from "../../runtime/ensemble/spot-check.js";
import type { Expr } from "../algebra/expression.js";
import {
  diagnostic,
  type Diagnostic,
  fail,
  KermackError,
  Reporter,
} from "../diagnostics/diagnostic.js";
import { checkSettings, reporting } from "../instance/failures.js";
import { Instance } from "../instance/instance.js";
import type { Model } from "../model/model.js";
import { parseExpression } from "../model/options.js";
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

export function jobFor(
  instance: Instance,
  design: Design,
  typed: readonly string[],
  settings: GivenSettings,
  wantsR0: boolean,
): Job {
  const { model } = instance;
  const rows = rowsOf(design);
  if (rows > MAX_ROWS)
    fail(
      "limit",
      undefined,
      `${rows} runs are past the limit of 2 billion`,
      "Use fewer values, or --sample.",
    );
  checkSettings(model, settings);
  const { measures, outputs } = measuresOf(model, typed);
  const measured = instance.observing(outputs);
  const scripts = measured.workerScripts({
    withR0: wantsR0 || measures.includes("R0"),
    isRandom: isStochastic(settings.method),
  });
  return {
    scripts,
    design,
    measures,
    settings,
    chunkRows: Math.min(MAX_CHUNK_ROWS, Math.ceil(rows / CHUNKS)),
  };
}

const variedOf = ({ design }: Job, { columns }: ChunkRunner): VariedValue[] =>
  design.varied.map(({ name }, at) => ({ name, valueIn: columns[at]! }));

/** One row as the options of a single run. */
export const optionsAt = (job: Job, runner: ChunkRunner, row: number): Options => ({
  ...optionsOfRun(runner.solver, job.settings, variedOf(job, runner), row),
  ...(job.design.repeats && { run: row }),
});

/**
 * Tries a few rows, so that a mistake in the options is one error and not a failure in every row.
 */
export function rehearse(
  model: Model,
  job: Job,
  runner: ChunkRunner,
): { millisecondsPerRun: number; warnings: Diagnostic[] } {
  const rows = spotRuns(rowsOf(job.design));
  const values = runner.columns.map((valueAt) => rows.map(valueAt));
  const firstOf = (count: number): Ensemble =>
    runner.measure(
      values.map((column) => column.slice(0, count)),
      { first: 0, count },
    );
  const { failures } = reporting(model, () => firstOf(rows.length));
  // One stochastic run may die out at once, and says little about the others.
  const timed = job.design.repeats ? rows.length : 1;
  const started = performance.now();
  firstOf(timed);
  const millisecondsPerRun = (performance.now() - started) / timed;
  if (job.measures.every((measure) => measure === "R0"))
    return { millisecondsPerRun, warnings: [] };
  if (failures.length === rows.length) {
    const problems = rows.map((row) => {
      const reporter = new Reporter();
      reporter.attempt(() =>
        reporting(model, () => runner.solver.solve(optionsAt(job, runner, row))),
      );
      return reporter.diagnostics.find(({ code }) => code !== "run-failed");
    });
    if (problems.every((problem) => problem)) throw new KermackError([problems[0]!]);
  }
  const found = spotCheck(runner.solver, job.settings, variedOf(job, runner), rowsOf(job.design));
  const warning =
    found && diagnostic(found.code, undefined, `in run ${found.run + 1}: ${found.message}`);
  return { millisecondsPerRun, warnings: warning ? [warning] : [] };
}
