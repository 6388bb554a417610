import type { SolverError } from "../../runtime/core/errors.js";
import { numericFunction } from "../algebra/evaluate.js";
import { initialName } from "../algebra/indices.js";
import type { Span } from "../diagnostics/source.js";
import type { Model } from "../model/model.js";
import { stateNames, systemOf } from "../model/system.js";

const MAX_STATES = 500;

/** The flow or equation that a failed run is likeliest to be due to. */
export function locateFailure(
  model: Model,
  { time, state, values, problem }: SolverError,
): { span: Span; fault: string } | undefined {
  if (state.length > MAX_STATES || /output|series|scheduled|limit/.test(problem)) return undefined;
  const system = systemOf(model);
  const states = stateNames(system);
  const known = new Map(
    [...system.parameters.map(({ name }) => name), ...states.map(initialName)].map((name, at) => [
      name,
      values[at],
    ]),
  );
  const sources = [
    ...system.flows.map(({ rate, span }) => ({ rate, span, what: "flow" })),
    ...system.states.flatMap(({ rhs, equation }) =>
      equation ? [{ rate: rhs, span: equation.span, what: "equation" }] : [],
    ),
  ];
  const valueOf = (name: string): number | undefined =>
    known.get(name) ?? system.values(initialName(name));
  const ratesAt = numericFunction(
    sources.map(({ rate }) => rate),
    [...states, "t"],
    valueOf,
  );
  const rates = ratesAt([...state, time]);
  const slopes = numericFunction(
    system.states.map(({ rhs }) => rhs),
    [...states, "t"],
    valueOf,
  )([...state, time]);
  // The run stops just short of the trouble, so look a little further too.
  for (const share of problem.includes("blows up") ? [] : [0, 1e-12, 1e-9, 1e-6, 1e-3]) {
    const h = share * (Math.abs(time) || 1);
    const source =
      sources[
        ratesAt([...state.map((value, i) => value + h * (slopes[i]! || 0)), time + h]).findIndex(
          (rate) => !Number.isFinite(rate),
        )
      ];
    if (source)
      return { span: source.span, fault: `this ${source.what} has no finite value from there on` };
  }
  const largest =
    sources[
      rates.reduce((best, rate, at) => (Math.abs(rate) > Math.abs(rates[best]!) ? at : best), 0)
    ];
  return largest && { span: largest.span, fault: `this ${largest.what} has the largest rate` };
}
