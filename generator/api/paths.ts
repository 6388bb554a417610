import { type Paths, pathsOf, type PathsOptions } from "../../runtime/solve/paths.js";
import { reporting } from "../instance/failures.js";
import type { Instance } from "../instance/instance.js";

export function paths(instance: Instance, options: PathsOptions): Paths {
  return reporting(instance.model, () => pathsOf(instance.solver(), options));
}
