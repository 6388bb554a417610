import { range } from "../algebra/matrix.js";
import { type Diagnostic, fail } from "../diagnostics/diagnostic.js";
import { unlessFailing } from "../instance/failures.js";
import { Instance } from "../instance/instance.js";
import { parseExpression } from "../model/options.js";
import { COLOURS, drawChart, INK, type Series } from "../plot/chart.js";
import { heatMap, type Side } from "../plot/heat-map.js";
import { pretty } from "../plot/labels.js";
import { rectangle, type Scene, stacked } from "../plot/scene.js";
import type { ChunkRunner, Job } from "../sweep/chunks.js";
import { coordinatesOf, pointsOf, rowsOf, shuffle, stepOf } from "../sweep/design.js";
import { optionsAt } from "../sweep/job.js";
import { type Averages, averaged } from "../sweep/repeats.js";
import { type Index, prcc, quantile, sobolIndices } from "../sweep/statistics.js";
import { runWarning } from "../sweep/tally.js";

const MAX_BAND_RUNS = 10_000;
const BAND_TIMES = 200;
const SHARES = [0.025, 0.25, 0.5, 0.75, 0.975];
const MAX_CELLS_A_SIDE = 101;

export interface Swept {
  readonly instance: Instance;
  readonly job: Job;
  readonly runner: ChunkRunner;
  /** By the measure as it was typed. */
  readonly results: ReadonlyMap<string, Float64Array>;
}

/** A figure, and the numbers in it. */
export interface Summary {
  readonly scene: Scene;
  readonly description: string;
  readonly head: readonly string[];
  readonly rows: readonly (readonly (string | number)[])[];
  readonly warnings?: readonly Diagnostic[];
}

/** The measures at each point. With repeats they are means, and are named so. */
function byPoint({ job, results }: Swept): Map<string, Averages> {
  const { repeats = 1 } = job.design;
  const nameOf = (measure: string): string => (repeats > 1 ? `mean(${measure})` : measure);
  return new Map([...results].map(([name, column]) => [nameOf(name), averaged(column, repeats)]));
}

/** For each measure, bars with whiskers: one of each kind for each varied name. */
function indexSummary(
  swept: Swept,
  title: string,
  kinds: readonly string[],
  indicesOf: (output: Averages) => Index[][],
): Summary {
  const names = swept.job.design.varied.map(({ name }) => name);
  const measures = [...byPoint(swept)].map(([measure, output]) => ({
    measure,
    indices: indicesOf(output),
  }));
  const thickness = 0.7 / kinds.length;
  const bars = (indices: Index[], at: number): Series[] =>
    indices.flatMap(({ value, lower, upper }, kind): Series[] => {
      const middle = names.length - 1 - at + 0.35 - thickness * (kind + 0.5);
      const corners = rectangle(0, middle - thickness / 2, value || 0, thickness);
      const label = at === 0 && kinds.length > 1 ? kinds[kind] : undefined;
      return [
        {
          label,
          style: "area",
          colour: COLOURS[kind]!,
          x: corners.map(([x]) => x),
          y: corners.map(([, y]) => y),
        },
        { colour: INK, x: [lower, upper], y: [middle, middle] },
      ];
    });
  const scenes = measures.map(({ measure, indices }) =>
    drawChart({
      x: { label: `${title} of ${measure}` },
      y: { label: "", categories: names.map(pretty).reverse() },
      series: indices.flatMap(bars),
    }),
  );
  return {
    scene: stacked(scenes),
    description: `${title}, with 95% intervals`,
    head: ["measure", "name", ...kinds.flatMap((kind) => [kind, `${kind} lower`, `${kind} upper`])],
    rows: measures.flatMap(({ measure, indices }) =>
      indices.map((own, at) => [
        measure,
        names[at]!,
        ...own.flatMap(({ value, lower, upper }) => [value, lower, upper]),
      ]),
    ),
  };
}

export function prccSummary(swept: Swept): Summary {
  const inputs = coordinatesOf(swept.job.design).map((valueAt) =>
    new Float64Array(pointsOf(swept.job.design)).map((_, point) => valueAt(point)),
  );
  return indexSummary(swept, "PRCC", ["prcc"], ({ means }) =>
    prcc(inputs, means).map((index) => [index]),
  );
}

export const sobolSummary = (swept: Swept): Summary =>
  indexSummary(swept, "Sobol indices", ["first", "total"], ({ means, noise }) =>
    sobolIndices(means, swept.job.design.varied.length, noise).map(({ first, total }) => [
      first,
      total,
    ]),
  );

export function bandSummary({ instance, job, runner }: Swept, formula: string): Summary {
  const solver = instance.observing([parseExpression(instance.model, "--of", formula)]).solver();
  const total = rowsOf(job.design);
  const runs = range(Math.min(total, MAX_BAND_RUNS))
    .map(shuffle(total, job.design.seed))
    .map((row) => optionsAt(job, runner, row));
  const noRun = (): never =>
    fail(
      "run-failed",
      undefined,
      "no run reaches its end, so there are no bands",
      "See the reasons in the rows.",
    );
  const { t } =
    unlessFailing(() =>
      solver.solve(runs.find((options) => unlessFailing(() => solver.solve(options))) ?? {}),
    ) ?? noRun();
  const at = range(BAND_TIMES + 1).map((k) =>
    k === BAND_TIMES ? t.at(-1)! : t[0]! + ((t.at(-1)! - t[0]!) * k) / BAND_TIMES,
  );
  // A run goes on to the last of these times, whatever its own end.
  const curves = runs.flatMap(
    (options) =>
      unlessFailing(() => [
        Object.values(solver.solve({ ...options, to: undefined, at }).outputs)[0]!.slice(),
      ]) ?? [],
  );
  if (curves.length === 0) noRun();
  const rows = at.map((time, row) => {
    const sorted = Float64Array.from(curves, (curve) => curve[row]!).sort();
    return [time, ...SHARES.map((share) => quantile(sorted, share))];
  });
  const column = (k: number): number[] => rows.map((row) => row[k]!);
  const band = (label: string, colour: string, low: number, high: number): Series => ({
    label,
    colour,
    style: "area",
    x: [...at, ...at.toReversed()],
    y: [...column(low), ...column(high).reverse()],
  });
  const series = [
    band("95% of runs", "#cfe4f1", 1, 5),
    band("50% of runs", "#8cbfdc", 2, 4),
    { label: "median", colour: 0, x: at, y: column(3) },
  ];
  return {
    scene: drawChart({ x: { label: "t" }, y: { label: pretty(formula) }, series }),
    description: `Quantiles of ${formula} over ${curves.length} of ${total} runs`,
    head: ["t", ...SHARES.map((share) => `${100 * share}%`)],
    rows,
  };
}

type Stepped = Side & { readonly steps: readonly number[] };

export function heatSummary(swept: Swept): Summary {
  const { job, runner, instance } = swept;
  const results = byPoint(swept);
  const coordinates = coordinatesOf(job.design);
  const [across, up] = job.design.varied.map((varied) => {
    const ascending = range(varied.count!).sort((a, b) => stepOf(varied, a) - stepOf(varied, b));
    const shown = Math.min(ascending.length, MAX_CELLS_A_SIDE);
    const steps = range(shown).map(
      (k) => ascending[Math.round((k * (ascending.length - 1)) / (shown - 1))]!,
    );
    return {
      label: pretty(varied.name),
      isLog: varied.isLog,
      steps,
      values: steps.map((k) => stepOf(varied, k)),
    };
  }) as Stepped[] as [Stepped, Stepped];
  const rowOf = (i: number, j: number): number =>
    across.steps[i]! * job.design.varied[1]!.count! + up.steps[j]!;
  const cells = across.steps.flatMap((_, i) => up.steps.map((__, j) => rowOf(i, j)));
  const values = coordinates.map((valueAt) => cells.map(valueAt));
  const hasR0 = instance.model.infected.length > 0;
  const threshold = hasR0
    ? unlessFailing(() => runner.measure(values, { first: 0, count: cells.length }, ["R0"]))
    : undefined;
  const r0 = threshold?.measures["R0"];
  // Where R0 is a measure too, the rows have given its warnings.
  const warnings = job.measures.includes("R0") ? [] : (threshold?.warnings ?? []);
  const scenes = [...results].map(([measure, { means }]) =>
    heatMap(
      across,
      up,
      measure,
      (i, j) => means[rowOf(i, j)]!,
      r0 && ((i, j) => r0[i * up.steps.length + j]!),
    ),
  );
  return {
    scene: stacked(scenes),
    warnings: warnings.map((one) =>
      runWarning({ ...one, run: cells[one.run]! * (job.design.repeats ?? 1) }),
    ),
    description: `${[...results.keys()].join(", ")} against ${across.label} and ${up.label}`,
    head: [...job.design.varied.map(({ name }) => name), ...results.keys()],
    rows: cells.map((row) => [
      ...coordinates.map((valueAt) => valueAt(row)),
      ...[...results.values()].map(({ means }) => means[row]!),
    ]),
  };
}
