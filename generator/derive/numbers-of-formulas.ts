import type { NumericSystem } from "../../runtime/equilibria/numeric-system.js";
import { reproductionNumber } from "../../runtime/equilibria/reproduction.js";
import { numberOrFormula } from "../../runtime/equilibria/results.js";
import { evaluator, type Values } from "../algebra/evaluate.js";
import { initialName } from "../algebra/indices.js";
import { Context } from "./context.js";
import { numericSystemOf } from "./equilibria/symbolic-system.js";
import { lazy } from "./lazy.js";
import type { Numbers, OtherValues } from "./numbers.js";
import { generalFormula, marginOf } from "./reproduction/validity.js";
import { SymbolicAnalysis } from "./symbolic-analysis.js";

function varied({ system }: Context, { values, defaultsFollow }: OtherValues): Values {
  if (!defaultsFollow) return (name) => values.get(name) ?? system.values(name);
  const written = new Map([
    ...system.parameters.map(({ name, value }) => [name, value] as const),
    ...system.states.map(({ name, value }) => [initialName(name), value] as const),
  ]);
  const known = new Map(values);
  const valueOf = evaluator((name) => known.get(name));
  for (const name of system.exact.keys()) {
    const formula = written.get(name);
    if (!values.has(name)) known.set(name, formula ? valueOf(formula) : system.values(name)!);
  }
  return (name) => known.get(name);
}

/** At other values than the spec's, the `general` formulas serve. */
export function numbersOfFormulas(
  own: SymbolicAnalysis,
  general: () => SymbolicAnalysis,
): Numbers & { valuesAt(other: OtherValues): Values } {
  const { context } = own;
  const valuesAt = (other: OtherValues): Values => varied(context, other);
  const systemAt = (other?: OtherValues): NumericSystem => {
    const symbolic = other ? general() : own;
    const values = other ? valuesAt(other) : context.system.values;
    return numericSystemOf(symbolic.context, symbolic.withDiseaseFree(), values);
  };
  const margin = lazy(() => marginOf(general()));
  const r0At = (other: OtherValues): number => {
    const valueOf = evaluator(valuesAt(other));
    const formula = generalFormula(general());
    if (margin() && valueOf(margin()!) > 0) return valueOf(formula!);
    const system = systemAt(other);
    const isComplete = context.hasValues && system.initial.every(Number.isFinite);
    return numberOrFormula(reproductionNumber(system), formula && valueOf(formula), isComplete);
  };
  return {
    hasValues: context.hasValues,
    valueOf: (name) => context.system.values(name) ?? NaN,
    valuesAt,
    systemAt,
    r0At,
  };
}
