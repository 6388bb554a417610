import {
  type Ensemble,
  ensembleOf,
  type EnsembleOptions,
} from "../../runtime/ensemble/ensemble.js";
import { reporting } from "../instance/failures.js";
import { Instance } from "../instance/instance.js";

export function ensemble(instance: Instance, options: EnsembleOptions): Ensemble {
  const needsR0 = Array.isArray(options?.measures) && options.measures.includes("R0");
  const derived = needsR0 ? instance.code().derived : undefined;
  return reporting(instance.model, () => ensembleOf(instance.solver(), derived, options));
}
