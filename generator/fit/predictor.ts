import type { GivenSettings, Options } from "../../runtime/core/options.js";
import { Solver } from "../../runtime/solve/solver.js";
import type { Expr } from "../algebra/expression.js";
import { unlessFailing } from "../instance/failures.js";
import { Instance } from "../instance/instance.js";
import type { Model } from "../model/model.js";
import { expectedAt, type Observations, predict } from "./observations.js";
import { setupAt, type Unknown, valueAt } from "./unknowns.js";
import { hasSensitivityEquations, slopeName, withSensitivities } from "./variational.js";

const DIFFERENCE = 1e-4;
/** A smaller relative change in the values may be the solver's error. */
const LEAST_CHANGE = 1e-7;

/** Central differences by one coordinate, which turn one-sided at a bound. */
export function differenceOf(
  unknown: Unknown,
  point: readonly number[],
  k: number,
  values: (point: number[]) => number[] | undefined,
): number[] | undefined {
  const across = (size: number): { slopes: number[] | undefined; isFelt: boolean } => {
    const from = Math.max(unknown.low, point[k]! - DIFFERENCE * size);
    const to = Math.min(unknown.high, point[k]! + DIFFERENCE * size);
    const [below, above] = [from, to].map((own) => values(point.with(k, own)));
    const changes = below && above?.map((value, at) => value - below[at]!);
    return {
      slopes: changes?.map((change) => change / (to - from)),
      isFelt: !!changes?.some((change, at) => Math.abs(change / below![at]!) > LEAST_CHANGE),
    };
  };
  if (unknown.isLog) return across(1).slopes;
  const size = Math.abs(point[k]!);
  const usual = 0.01 * unknown.scale;
  if (size >= usual) return across(size).slopes;
  // A value far below its first guess may be as good as 0, or a small rate that matters.
  const fine = size > 0 ? across(size) : undefined;
  return (fine?.isFelt ? fine : across(usual)).slopes;
}

interface Sensitivities {
  readonly names: string;
  readonly solver: Solver;
  readonly has: (name: string) => boolean;
}

/** Compiling takes longer than a small fit, so each solver's last equations serve the next data. */
const lastSensitivities = new WeakMap<Solver, Sensitivities>();

function sensitivitiesFor(
  plain: Solver,
  model: Model,
  observed: readonly Expr[],
  names: readonly string[],
): Sensitivities {
  const last = lastSensitivities.get(plain);
  if (last?.names === names.join()) return last;
  const { model: whole, has } = withSensitivities(model, observed, names);
  const made = { names: names.join(), solver: new Instance(whole).solver(), has };
  lastSensitivities.set(plain, made);
  return made;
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
    const names = this.exact.map(({ name }) => name);
    const { solver: whole, has } = sensitivitiesFor(solver, model, observed, names);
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
    this.variational = { solver: whole, seeds: [seeds(false), seeds(true)] };
  }

  optionsAt(point: readonly number[]): Options {
    return { ...this.settings, ...setupAt(this.unknowns, point), at: this.data.times };
  }

  values(point: readonly number[], data = this.data): number[] | undefined {
    return unlessFailing(() => predict(data, this.solver, this.optionsAt(point)));
  }

  /** A row for each unknown. */
  slopes(point: readonly number[], data = this.data): number[][] | undefined {
    const { variational } = this;
    const options = { ...this.optionsAt(point), at: data.times };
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
      if (!run || at < 0) return differenceOf(unknown, point, k, (near) => this.values(near, data));
      const chain = unknown.isLog ? valueAt(unknown, point[k]!) : 1;
      return expectedAt(data, columns.slice(at * data.series.length)).map((slope) => slope * chain);
    });
    return rows.every((row) => !!row) ? rows : undefined;
  }
}
