import type { Values as RunValues } from "../../runtime/core/values.js";
import { type Derived, systemAt } from "../../runtime/equilibria/derived.js";
import type { NumericSystem } from "../../runtime/equilibria/numeric-system.js";
import { currentR0 } from "../../runtime/equilibria/results.js";
import type { Values } from "../algebra/evaluate.js";
import { namesIn } from "../algebra/traverse.js";
import { type Model, ratesOf } from "../model/model.js";
import { lazy } from "./lazy.js";

/** Other values for some parameters, and for initial values under names such as `S(0)`. */
export interface OtherValues {
  readonly values: ReadonlyMap<string, number>;
  /** Whether defaults that use them follow, as under `--set`. Otherwise all else is held. */
  readonly defaultsFollow: boolean;
}

const AS_GIVEN: OtherValues = { values: new Map(), defaultsFollow: false };

/** A model's numbers at any values, whether they come from formulas or from generated code. */
export interface Numbers {
  /** Whether every parameter of the rates has a value. */
  readonly hasValues: boolean;
  /** The spec's value of a parameter, or NaN. */
  valueOf(name: string): number;
  systemAt(other?: OtherValues): NumericSystem;
  r0At(other: OtherValues): number;
  /** Every name's value, where the numbers come from formulas. */
  valuesAt?(other: OtherValues): Values;
}

/** A linked module's values and what it derived. */
export interface LinkedCode {
  readonly values: RunValues;
  readonly derived: Derived;
}

export function numbersOfCode(model: Model, { values, derived }: LinkedCode): Numbers {
  const { kernel, p, parameters, states } = values;
  const placeOf = (name: string): { at: number; count: number } | undefined =>
    parameters.get(name) ?? states.get(name.replace("(0)", ""));
  values.setMixed({});
  const given = p.slice(0, kernel.slackAt);
  const isGiven = (name: string): boolean => {
    const { at, count } = parameters.get(name) ?? { at: 0, count: 0 };
    return given.subarray(at, at + count).every(Number.isFinite);
  };
  const enter = ({ values: changed, defaultsFollow }: OtherValues): void => {
    if (defaultsFollow) p.fill(NaN, 0, kernel.slackAt);
    else p.set(given);
    for (const [name, value] of changed) if (placeOf(name)) p[placeOf(name)!.at] = value;
    values.complete(undefined);
    values.holdAtStart();
  };
  const systemWith = (other: OtherValues): NumericSystem => {
    enter(other);
    return systemAt(values, derived);
  };
  const asGiven = lazy(() => systemWith(AS_GIVEN));
  return {
    hasValues: [...namesIn(ratesOf(model))].every(isGiven),
    valueOf: (name) => given[placeOf(name)?.at ?? -1] ?? NaN,
    systemAt: (other) => (other ? systemWith(other) : asGiven()),
    r0At(other) {
      enter(other);
      return currentR0(values, derived);
    },
  };
}
