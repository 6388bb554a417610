import { byName } from "../core/by-name.js";
import { OptionError, type Warning } from "../core/errors.js";
import type { Values } from "../core/values.js";
import { type CriticalDelay, criticalDelayOf } from "./critical-delay.js";
import { type Derived, systemAt } from "./derived.js";
import { diseaseFreePoint } from "./disease-free.js";
import { findEquilibria, type Verdict } from "./equilibria.js";
import { MAX_DENSE_STATES, type NumericSystem } from "./numeric-system.js";
import { boundedCriticalOrder } from "./operator-stability.js";
import { checkedR0, NO_DISEASE_FREE, reproductionNumber } from "./reproduction.js";

/** R0 with its caveats. */
export interface Reproduction {
  readonly value: number;
  /** What it takes for granted, such as that time is held at the start. */
  readonly assumptions: readonly string[];
  /** Why it may not be a threshold at these values. */
  readonly warnings: readonly Warning[];
}

/** It has the fields of a critical delay if the model has one delay. */
export interface Equilibrium<State extends string = string>
  extends Verdict, Partial<CriticalDelay> {
  /** A counter's coordinate is null. */
  readonly state: Record<State, number | null>;
  /** Whether the list came from a numerical search, and so may be incomplete. */
  readonly searched: boolean;
  readonly assumptions: readonly string[];
}

const NO_WARNINGS: readonly Warning[] = [];

export function requireR0({ noR0 }: Derived): void {
  if (noR0) throw new OptionError(`there is no R0: ${noR0}`, "`kermack analyze` says more.");
}

/** The formula's value, where a proof covers the current values. */
function provedR0({ p, kernel }: Values, derived: Derived): number | undefined {
  if (!derived.margin || !(derived.margin(p) > 0)) return undefined;
  for (let i = 0; i < kernel.size; i++) if (p[kernel.initialAt + i]! < 0) return undefined;
  const value = derived.r0!(p);
  return value >= 0 && value < Infinity ? value : undefined;
}

/** The formula has more digits, and may need fewer values. But at special values it is wrong. */
export function numberOrFormula(
  numeric: number,
  formula: number | undefined,
  isComplete: boolean,
): number {
  const agrees = Math.abs(numeric - formula!) <= 1e-7 * numeric;
  return agrees || (!isComplete && Number.isNaN(numeric)) ? (formula ?? NaN) : numeric;
}

const isComplete = ({ p, kernel }: Values): boolean =>
  p.subarray(0, kernel.initialAt + kernel.size).every(Number.isFinite);

/** R0 at the current values, or NaN. */
export function currentR0(values: Values, derived: Derived): number {
  requireR0(derived);
  return (
    provedR0(values, derived) ??
    numberOrFormula(
      reproductionNumber(systemAt(values, derived)),
      derived.r0?.(values.p),
      isComplete(values),
    )
  );
}

/** The same with its caveats. The conditions are checked only where no proof covers the values. */
export function currentReproduction(values: Values, derived: Derived): Reproduction {
  requireR0(derived);
  const { assumptions } = derived;
  const value = provedR0(values, derived);
  if (value !== undefined) return { value, assumptions, warnings: NO_WARNINGS };
  const system = systemAt(values, derived);
  const point = diseaseFreePoint(system);
  const checked = point && checkedR0(system, point);
  return {
    value: numberOrFormula(checked?.value ?? NaN, derived.r0?.(values.p), isComplete(values)),
    assumptions,
    warnings: checked?.warnings ?? [{ code: "no-r0", message: NO_DISEASE_FREE }],
  };
}

export function refuseUndefined(values: Values): never {
  values.require(values.kernel.initialAt + values.kernel.size);
  const remedy = "Look for a rate of 0, or a missing disease-free state.";
  throw new OptionError("R0 is not defined at these values", remedy, "bad-value");
}

export function r0At(
  values: Values,
  derived: Derived,
  overrides: object,
  scenario?: string,
): number {
  values.setMixed(overrides, scenario);
  const r0 = currentR0(values, derived);
  return Number.isFinite(r0) ? r0 : refuseUndefined(values);
}

export function reproductionAt(
  values: Values,
  derived: Derived,
  overrides: object,
  scenario?: string,
): Reproduction {
  values.setMixed(overrides, scenario);
  const reproduction = currentReproduction(values, derived);
  return Number.isFinite(reproduction.value) ? reproduction : refuseUndefined(values);
}

export function equilibriaAt(
  values: Values,
  derived: Derived,
  overrides: object,
  scenario?: string,
): Equilibrium[] {
  if (values.kernel.size > MAX_DENSE_STATES) {
    const problem = `equilibria are found only for up to ${MAX_DENSE_STATES} states`;
    throw new OptionError(problem, "Run the model until it rests.", "limit");
  }
  values.setMixed(overrides, scenario);
  values.require(values.kernel.initialAt);
  const system = systemAt(values, derived);
  const diseaseFree = derived.noR0 ? undefined : diseaseFreePoint(system);
  const { found, complete } = findEquilibria(system, diseaseFree);
  const parameter = derived.delays?.parameter;
  const family = parameter && {
    ...parameter,
    value: values.p[values.parameters.get(parameter.name)!.at]!,
    systemAt(value: number): NumericSystem {
      values.setMixed({ ...overrides, [parameter.name]: value }, scenario);
      return systemAt(values, derived);
    },
  };
  const criticalOrderAt = ({ eigenvalues, criticalOrder }: Verdict): number | null => {
    const { orderParameter } = derived;
    const operator = values.kernel.derivative?.operator;
    if (!operator || operator === "fractal_fractional") return criticalOrder;
    if (orderParameter === undefined || system.delays) return null;
    return boundedCriticalOrder(eigenvalues, (order) => {
      values.setMixed({ ...overrides, [orderParameter]: order }, scenario);
      return systemAt(values, derived);
    });
  };
  return found.map(({ point, ...verdict }) => ({
    ...verdict,
    criticalOrder: criticalOrderAt(verdict),
    ...criticalDelayOf(system, { point, ...verdict }, family),
    state: byName(values.stateNames, (i) => (derived.active.includes(i) ? point[i]! : null)),
    searched: !complete,
    assumptions: derived.assumptions,
  }));
}
