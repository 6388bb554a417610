import { checkNumber, type GivenSettings, type Setup } from "../../runtime/core/options.js";
import { inWords } from "../../runtime/core/suggest.js";
import type { Reproduction } from "../../runtime/equilibria/results.js";
import { r0Diagnostic } from "../derive/caveats.js";
import { type Diagnostic, fail } from "../diagnostics/diagnostic.js";
import {
  checkSettings,
  refuseChance,
  reporting,
  unlessFailing,
  warningsOf,
} from "../instance/failures.js";
import { Instance } from "../instance/instance.js";
import { type Band, bandOf } from "./bands.js";
import { borrowingWarnings, checkData, checkExpected, countLossWarnings } from "./loss-checks.js";
import { byLoss, descend, type Minimum, type Objective } from "./descent.js";
import { estimandOf, reproductionEstimand } from "./estimands.js";
import { type Interval, INTERVAL_KINDS, type IntervalKind, intervalOf } from "./intervals.js";
import { isForCounts, Likelihood, type Loss, LOSSES } from "./losses.js";
import type { DataOptions, Observations } from "./observations.js";
import { plateauEdges } from "./plateaus.js";
import { Precision } from "./precision.js";
import { Predictor } from "./predictor.js";
import { isExact, residualWarnings } from "./residual-warnings.js";
import { estimateOf, type Estimates, measuresOf } from "./results.js";
import { search } from "./search.js";
import { setupAt, unknownsOf } from "./unknowns.js";
import { intervalWarnings } from "./warnings.js";

/** A point that is met beside the estimate replaces it if its loss is lower by this much. */
const NOTABLE_GAIN = 1e-3;
const MAX_REPLACEMENTS = 5;

export interface FitOptions extends DataOptions {
  /** Each is `NAME` or `NAME=LO:HI`. */
  readonly estimate: readonly string[];
  readonly loss?: Loss | undefined;
  /** Default "wald". */
  readonly intervals?: IntervalKind | undefined;
  /** How many searches to run. Default 8. */
  readonly starts?: number | undefined;
  readonly seed?: number | undefined;
  readonly solver?: GivenSettings | undefined;
}

export interface Fit {
  readonly result: Estimates;
  /** With any dated inputs on the calendar of the data. */
  readonly instance: Instance;
  readonly loss: Loss;
  readonly data: Observations;
  readonly setup: Setup;
  /** In standard deviations. */
  readonly residuals: readonly number[];
  readonly bandOf: (series: number) => Band;
  /** The unknowns whose gradient came from differences. */
  readonly differenced: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

interface Problem extends Objective {
  readonly data: Observations;
  readonly likelihood: Likelihood;
  readonly reproductionAt: (point: readonly number[]) => Reproduction | undefined;
}

interface Conclusion {
  readonly best: Minimum;
  readonly precision: Precision;
  /** Those of the unknowns, and then that of R0 if there is one. */
  readonly intervals: readonly Interval[];
}

function checkChoice(what: string, given: string, choices: readonly string[]): void {
  if (choices.includes(given)) return;
  fail("usage", undefined, `unknown ${what} \`${given}\``, `Use ${inWords(choices, "or")}.`);
}

function conclusionAt(problem: Problem, kind: IntervalKind, best: Minimum): Conclusion {
  const { unknowns, data } = problem;
  const slopes =
    problem.predictor.slopes(best.point) ?? unknowns.map(() => data.points.map(() => 0));
  const precision = new Precision(problem.likelihood, best, slopes);
  const r0At = (point: readonly number[]): number =>
    unlessFailing(() => problem.reproductionAt(point))?.value ?? NaN;
  const r0 = r0At(best.point);
  const estimands = [
    ...unknowns.map(estimandOf),
    ...(r0 >= 0 && r0 < Infinity ? [reproductionEstimand(unknowns, r0At, r0 > 0)] : []),
  ];
  // Counts keep their scatter even where the curve meets them all.
  const isNoiseless =
    !isForCounts(problem.likelihood.kind) &&
    data.series.every((_, own) => isExact(data, best, own));
  const edges = plateauEdges(problem, best);
  const intervals = estimands.map((own) =>
    intervalOf(isNoiseless ? "exact" : kind, problem, best, precision, edges, own),
  );
  return { best, precision, intervals };
}

/** The intervals around a minimum, or around a better one that they lead to. */
function conclude(problem: Problem, kind: IntervalKind, first: Minimum): Conclusion {
  let best = first;
  for (let round = 0; ; round++) {
    const conclusion = conclusionAt(problem, kind, best);
    const lowest = conclusion.intervals.flatMap(({ met }) => met).sort(byLoss)[0]!;
    if (best.loss - lowest.loss < NOTABLE_GAIN) return conclusion;
    if (round === MAX_REPLACEMENTS) return { ...conclusion, best: { ...best, converged: false } };
    best = descend(problem, lowest);
  }
}

export function fitData(opened: Instance, data: Observations, options: FitOptions): Fit {
  const { loss = "squares", intervals: kind = "wald", starts = 8, seed = 1 } = options;
  const settings = {
    ...options.solver,
    rtol: options.solver?.rtol ?? 1e-9,
    maxSteps: options.solver?.maxSteps ?? 20_000,
  };
  checkSettings(opened.model, settings);
  refuseChance(settings.method, "a fit", "Use the method `auto`, with --loss poisson or negbin.");
  checkChoice("loss", loss, LOSSES);
  checkChoice("kind of interval", kind, INTERVAL_KINDS);
  reporting(opened.model, () => checkNumber("starts", starts, 1, 1000));
  const { model } = data;
  const instance = opened.of(model);
  const observing = instance.observing(data.series.map(({ expr }) => expr));
  // One module serves both the runs and R0.
  const solver = model.infected.length > 0 ? observing.solverBesideAnalysis() : observing.solver();
  solver.problem.values.setMixed({});
  const unknowns = unknownsOf(model, solver.problem.values, options.estimate);
  checkData(data, loss, unknowns.length);
  const predictor = new Predictor(model, solver, data, unknowns, settings);
  const likelihood = new Likelihood(loss, data, unknowns.length);
  const problem: Problem = {
    unknowns,
    predictor,
    data,
    likelihood,
    score: (expected) => likelihood.score(expected),
    reproductionAt(point) {
      const { params, initial } = setupAt(unknowns, point);
      return observing.reproductionAt({ ...params, ...initial });
    },
  };

  const minima = search(problem, data.points, starts, seed);
  if (!minima[0]) {
    // Where no start could be run, this run says why.
    observing.simulate(predictor.optionsAt(unknowns.map(({ start }) => start)));
    const help = "Check the data and the ranges.";
    return fail("run-failed", undefined, "the loss is not finite at any start", help);
  }
  checkExpected(data, loss, minima[0].expected);
  const { best, precision, intervals } = conclude(problem, kind, minima[0]);
  const run = observing.simulate(predictor.optionsAt(best.point));
  const reproduction = problem.reproductionAt(best.point);
  const estimates = intervals.map(estimateOf);
  const { covariance, leverages } = precision;
  return {
    result: {
      estimates: Object.fromEntries(unknowns.map(({ name }, k) => [name, estimates[k]!])),
      r0: estimates[unknowns.length] ?? null,
      intervals: kind,
      ...measuresOf(data, likelihood, best, precision),
      reading: data.reading,
      assumptions: reproduction?.assumptions ?? [],
    },
    instance,
    loss,
    data,
    setup: setupAt(unknowns, best.point),
    residuals: precision.corrected.residuals,
    bandOf: (series) => bandOf(loss, data, predictor, best.point, precision, series),
    differenced: unknowns.filter((own) => !predictor.exact.includes(own)).map(({ name }) => name),
    diagnostics: [
      ...data.warnings,
      ...warningsOf(run),
      ...(reproduction?.warnings ?? []).map((one) => r0Diagnostic(model, one)),
      ...countLossWarnings(data, loss, best.expected),
      ...intervalWarnings({ unknowns, minima: [best, ...minima], covariance, intervals }),
      ...borrowingWarnings(data, loss, likelihood.pools),
      ...residualWarnings(model, data, loss, best, leverages),
    ],
  };
}
