import type { GivenSettings, Options } from "../../runtime/core/options.js";
import { Solver } from "../../runtime/solve/solver.js";
import { unlessFailing } from "../instance/failures.js";
import { Instance } from "../instance/instance.js";
import type { Model } from "../model/model.js";
import { expectedAt, type Observations, predict } from "./observations.js";
import { setupAt, type Unknown, valueAt } from "./unknowns.js";
import { hasSensitivityEquations, slopeName, withSensitivities } from "./variational.js";

const DIFFERENCE = 1e-4;

/** Central differences by one coordinate, which turn one-sided at a bound. */
export function differenceOf(
  unknown: Unknown,
  point: readonly number[],
  k: number,
  values: (point: number[]) => number[] | undefined,
): number[] | undefined {
  const step =
    DIFFERENCE * (unknown.isLog ? 1 : Math.max(Math.abs(point[k]!), 0.01 * unknown.scale));
  const from = Math.max(unknown.low, point[k]! - step);
  const to = Math.min(unknown.high, point[k]! + step);
  const [below, above] = [from, to].map((own) => values(point.with(k, own)));
  return below && above?.map((value, at) => (value - below[at]!) / (to - from));
}

/** What the model expects at the data, and how that changes with the unknowns' coordinates. */
export class Predictor {
  /** The unknowns that have sensitivity equations. */
  readonly exact: readonly Unknown[];
  private readonly variational:
    { solver: Solver; seeds: [params: object, initial: object] } | undefined;

  constructor(
    model: Model,
    private readonly solver: Solver,
    private readonly data: Observations,
    private readonly unknowns: readonly Unknown[],
    private readonly settings: GivenSettings,
  ) {
    const observed = data.series.map(({ expr }) => expr);
    // HAM's sum also changes with ħ, H and the guesses, which those equations know nothing of.
    this.exact = unknowns.filter(
      ({ name }) => settings.method !== "ham" && hasSensitivityEquations(model, observed, name),
    );
    if (this.exact.length === 0) return;
    const { model: whole, has } = withSensitivities(
      model,
      observed,
      this.exact.map(({ name }) => name),
    );
    const seeds = (isState: boolean): object =>
      Object.fromEntries(
        this.exact
          .flatMap((by, k) =>
            unknowns
              .filter((own) => own.isState === isState)
              .map((own) => [slopeName(own.name, k), Number(own === by)] as const),
          )
          .filter(([name]) => has(name)),
      );
    this.variational = { solver: new Instance(whole).solver(), seeds: [seeds(false), seeds(true)] };
  }

  optionsAt(point: readonly number[]): Options {
    return { ...this.settings, ...setupAt(this.unknowns, point), at: this.data.times };
  }

  values(point: readonly number[]): number[] | undefined {
    return unlessFailing(() => predict(this.data, this.solver, this.optionsAt(point)));
  }

  /** A row for each unknown. */
  slopes(point: readonly number[]): number[][] | undefined {
    const { variational, data } = this;
    const options = this.optionsAt(point);
    const run =
      variational &&
      unlessFailing(() =>
        variational.solver.solve({
          ...options,
          params: { ...options.params, ...variational.seeds[0] },
          initial: { ...options.initial, ...variational.seeds[1] },
        }),
      );
    const columns = Object.values(run?.outputs ?? {});
    const rows = this.unknowns.map((unknown, k) => {
      const at = this.exact.indexOf(unknown);
      if (!run || at < 0) return differenceOf(unknown, point, k, (near) => this.values(near));
      const chain = unknown.isLog ? valueAt(unknown, point[k]!) : 1;
      return expectedAt(data, columns.slice(at * data.series.length)).map((slope) => slope * chain);
    });
    return rows.every((row) => !!row) ? rows : undefined;
  }
}
