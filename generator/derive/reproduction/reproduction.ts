import { diseaseFreePoint } from "../../../runtime/equilibria/disease-free.js";
import type { NumericSystem, Point } from "../../../runtime/equilibria/numeric-system.js";
import { checkedR0, type Condition } from "../../../runtime/equilibria/reproduction.js";
import type { Expr } from "../../algebra/expression.js";
import type { Model } from "../../model/model.js";
import { assumptionsAtRest, type Caveats, r0Diagnostic } from "../caveats.js";
import type { Numbers } from "../numbers.js";
import { type ConditionStatus, statusesOf } from "./conditions.js";
import type { NextGeneration } from "./derivation.js";
import { refuseWithoutDiseaseFree } from "./refusals.js";

/** R0 of a model of any size. */
export interface Reproduction extends Caveats {
  /** NaN without values. */
  readonly value: number;
  /** Without one, `obstacle` says why. */
  readonly formula: Expr | undefined;
  readonly obstacle: string | undefined;
  /** Says which values are missing, where it has no value for that reason. */
  readonly lack: string | undefined;
  /** The disease-free state at which it is taken. Undefined without values. */
  readonly point: Point | undefined;
  readonly conditions: readonly ConditionStatus[];
  /** The steps as formulas, where the model is small enough to be written out. */
  readonly steps: NextGeneration | undefined;
}

/** What the algebra knows of R0. */
export interface KnownR0 extends Pick<Reproduction, "formula" | "obstacle" | "steps"> {
  readonly proved: Readonly<Record<Condition, boolean>> | undefined;
}

function pointOf(model: Model, system: NumericSystem, known: KnownR0): Point | undefined {
  if (known.steps) return known.steps.diseaseFree.point;
  const point = diseaseFreePoint(system);
  const lacksStart = system.initial.some(Number.isNaN);
  return point ?? (lacksStart ? undefined : refuseWithoutDiseaseFree(model));
}

const lackOf = ({ hasValues }: Numbers): string =>
  `R0 has no value, because the spec lacks ${hasValues ? "initial" : "parameter"} values.`;

/** Joins the numbers, with their checks, to the formulas. Throws where there is no R0. */
export function reproductionOf(
  model: Model,
  numbers: Numbers,
  known: KnownR0,
  byFormula: number,
): Reproduction {
  const { formula, obstacle, steps, proved } = known;
  const system = numbers.systemAt();
  const point = numbers.hasValues || steps ? pointOf(model, system, known) : undefined;
  const hasPoint = numbers.hasValues && !!point?.every(Number.isFinite);
  const checked = hasPoint ? checkedR0(system, point!) : undefined;
  const value = Number.isFinite(byFormula) ? byFormula : (checked?.value ?? NaN);
  return {
    value,
    formula,
    obstacle,
    lack: Number.isFinite(value) || checked ? undefined : lackOf(numbers),
    point,
    conditions: statusesOf(proved, checked),
    steps,
    assumptions: assumptionsAtRest(model),
    warnings: checked?.warnings.map((warning) => r0Diagnostic(model, warning)) ?? [],
  };
}
