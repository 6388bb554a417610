import type { Derived } from "../../runtime/equilibria/derived.js";
import { Solver } from "../../runtime/solve/solver.js";
import { isLarge } from "../derive/strata/groups.js";
import { strataOf } from "../derive/strata/indexed.js";
import { emitModule } from "../emit/module.js";
import type { Files } from "../host/host.js";
import { isStratified, type Model } from "../model/model.js";
import { analysisOf } from "./analyse.js";
import { link, linkKernel, type Scripts, toScripts } from "./link.js";

/** Loops serve where formulas would be too large, and where they give the same disease-free state at a fixed size. */
const usesLoops = (model: Model): boolean =>
  isLarge(model) ||
  (isStratified(model) && (model.infected.length === 0 || !!strataOf(model, true)[1]));

/** The model's own source files, with R0 and the equilibria. */
export const wholeModule = (model: Model): Files =>
  emitModule(model, usesLoops(model) ? "loops" : analysisOf(model, true));

export function wholeScripts(model: Model): Scripts {
  const files = wholeModule(model);
  files.delete("index.ts");
  return toScripts(files);
}

export function loadWhole(model: Model): { solver: Solver; derived: Derived } {
  const scripts = wholeScripts(model);
  return {
    solver: new Solver(linkKernel(scripts)),
    ...link<{ derived: Derived }>(scripts, "./analysis.js"),
  };
}
