import { checkNumber, type GivenSettings, type Setup } from "../../runtime/core/options.js";
import type { Reproduction } from "../../runtime/equilibria/results.js";
import { r0Diagnostic } from "../derive/caveats.js";
import { type Diagnostic, fail } from "../diagnostics/diagnostic.js";
import { finiteOrNull } from "../document/writers/json.js";
import type { Table } from "../formats/table.js";
import { checkSettings, reporting, warningsOf } from "../instance/failures.js";
import { Instance } from "../instance/instance.js";
import { type Loss, LOSSES, scoreOf } from "./losses.js";
import { type DataOptions, type Observations, observationsOf } from "./observations.js";
import { differenceOf, Predictor } from "./predictor.js";
import { informationOf, search } from "./search.js";
import { Covariance, studentQuantile } from "./uncertainty.js";
import { setupAt, type Unknown, unknownsOf, valueAt } from "./unknowns.js";
import { fitWarnings } from "./warnings.js";

export interface FitOptions extends DataOptions {
  /** Each is `NAME` or `NAME=LO:HI`. */
  readonly estimate: readonly string[];
  readonly loss?: Loss | undefined;
  /** How many searches to run. Default 8. */
  readonly starts?: number | undefined;
  readonly seed?: number | undefined;
  readonly solver?: GivenSettings | undefined;
}

/** A value with its 95% interval. An end that the data do not settle is null. */
export interface Estimate {
  readonly value: number;
  readonly lower: number | null;
  readonly upper: number | null;
}

export interface Estimates {
  readonly estimates: Record<string, Estimate>;
  readonly loss: number;
  readonly observations: number;
  readonly r0: Estimate | null;
  readonly aic: number;
  /** The negative binomial's k, in variance = mean + mean²/k. */
  readonly dispersion: number | null;
  /** What `r0` takes for granted. */
  readonly assumptions: readonly string[];
  /** How the data were read. */
  readonly reading: string;
}

export interface Fit {
  readonly result: Estimates;
  readonly data: Observations;
  readonly setup: Setup;
  readonly expected: readonly number[];
  /** The unknowns whose gradient came from differences. */
  readonly differenced: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

function reproductionAtPoint(
  instance: Instance,
  unknowns: readonly Unknown[],
  point: readonly number[],
): Reproduction | undefined {
  const { params, initial } = setupAt(unknowns, point);
  return instance.reproductionAt({ ...params, ...initial });
}

/** By the delta method on the logarithm. */
function reproductionEstimate(
  instance: Instance,
  unknowns: readonly Unknown[],
  point: readonly number[],
  marginOf: (gradient: number[]) => number,
): Estimate | null {
  const logarithm = (at: readonly number[]): number[] | undefined => {
    const reproduction = reproductionAtPoint(instance, unknowns, at);
    return reproduction && [Math.log(reproduction.value)];
  };
  const middle = logarithm(point)?.[0] ?? NaN;
  const margin = marginOf(
    unknowns.map((own, k) => differenceOf(own, point, k, logarithm)?.[0] ?? NaN),
  );
  const end = (sign: number): number | null =>
    margin < Infinity ? finiteOrNull(Math.exp(middle + sign * margin)) : null;
  return middle < Infinity ? { value: Math.exp(middle), lower: end(-1), upper: end(1) } : null;
}

function checkData({ points, series, times }: Observations, loss: Loss, unknowns: number): void {
  if (!LOSSES.includes(loss))
    fail("usage", undefined, `unknown loss \`${loss}\``, "Use squares, poisson or negbin.");
  const negative = loss === "squares" ? undefined : points.find(({ value }) => value < 0);
  if (negative) {
    const cell = `\`${series[negative.series]!.column}\` is ${negative.value}`;
    const message = `${cell} at t = ${times[negative.at]}, but a count cannot be negative`;
    fail("bad-table", undefined, message, "Leave that cell empty, or use --loss squares.");
  }
  if (points.length < unknowns)
    fail(
      "usage",
      undefined,
      `${points.length} observations cannot settle ${unknowns} unknowns`,
      "Estimate fewer, or add data.",
    );
}

/** How many standard errors make half a 95% interval. Least squares estimates its own scatter. */
function errorsPerMargin(loss: Loss, least: number, freedom: number): number {
  if (loss !== "squares") return studentQuantile(Infinity);
  return freedom ? studentQuantile(freedom) * Math.sqrt(least / freedom) : Infinity;
}

function estimateOf(unknown: Unknown, coordinate: number, margin: number): Estimate {
  const value = valueAt(unknown, coordinate);
  if (!(margin < Infinity)) return { value, lower: null, upper: null };
  const lower = valueAt(unknown, Math.max(unknown.low, coordinate - margin));
  const upper = valueAt(unknown, Math.min(unknown.high, coordinate + margin));
  return { value, lower: finiteOrNull(lower), upper: finiteOrNull(upper) };
}

export function fitData(instance: Instance, table: Table, options: FitOptions): Fit {
  const { model } = instance;
  const { loss = "squares", starts = 8, seed = 1 } = options;
  const settings = {
    ...options.solver,
    rtol: options.solver?.rtol ?? 1e-9,
    maxSteps: options.solver?.maxSteps ?? 20_000,
  };
  checkSettings(model, settings);
  reporting(model, () => checkNumber("starts", starts, 1, 1000));
  const data = observationsOf(model, table, options);
  const observing = instance.observing(data.series.map(({ expr }) => expr));
  // One module serves both the runs and R0.
  if (model.infected.length > 0) observing.scripts();
  const solver = observing.solver();
  solver.problem.values.setMixed({});
  const unknowns = unknownsOf(model, solver.problem.values, options.estimate);
  checkData(data, loss, unknowns.length);
  const predictor = new Predictor(model, solver, data, unknowns, settings);
  const observed = data.points.map(({ value }) => value);
  const minima = search(
    { unknowns, observed, predictor, score: (expected) => scoreOf(loss, observed, expected) },
    starts,
    seed,
  );
  // Where no start could be run, this run says why.
  const run = observing.simulate(
    predictor.optionsAt(minima[0]?.point ?? unknowns.map(({ start }) => start)),
  );
  const best =
    minima[0] ??
    fail(
      "run-failed",
      undefined,
      "the loss is not finite at any start",
      "Check the data and the ranges.",
    );

  const count = observed.length;
  const freedom = observed.length - unknowns.length;
  const covariance = new Covariance(
    informationOf(predictor.slopes(best.point) ?? unknowns.map(() => observed.map(() => 0)), best),
  );
  const factor = errorsPerMargin(loss, best.loss, freedom);
  const marginOf = (gradient: number[]): number =>
    covariance.errorOf(gradient) < Infinity ? factor * covariance.errorOf(gradient) : Infinity;
  const margins = unknowns.map((_, k) => marginOf(unknowns.map((__, j) => Number(j === k))));
  const estimates = unknowns.map(
    (own, k) => [own.name, estimateOf(own, best.point[k]!, margins[k]!)] as const,
  );
  const deviance =
    loss === "squares" ? count * (Math.log((2 * Math.PI * best.loss) / count) + 1) : 2 * best.loss;
  const reproduction = reproductionAtPoint(observing, unknowns, best.point);
  const result = {
    estimates: Object.fromEntries(estimates),
    loss: best.loss,
    observations: count,
    r0: reproductionEstimate(observing, unknowns, best.point, marginOf),
    aic: deviance + 2 * (unknowns.length + Number(loss !== "poisson")),
    dispersion: best.dispersion ?? null,
    reading: data.reading,
    assumptions: reproduction?.assumptions ?? [],
  };
  const warnings = fitWarnings({
    data,
    unknowns,
    loss,
    minima,
    covariance,
    margins,
    slack: factor ** 2 / (loss === "squares" ? 1 : 2),
  });
  return {
    result,
    data,
    setup: setupAt(unknowns, best.point),
    expected: best.expected,
    differenced: unknowns.filter((own) => !predictor.exact.includes(own)).map(({ name }) => name),
    diagnostics: [
      ...data.warnings,
      ...warningsOf(run),
      ...(reproduction?.warnings ?? []).map((one) => r0Diagnostic(model, one)),
      ...warnings,
    ],
  };
}
