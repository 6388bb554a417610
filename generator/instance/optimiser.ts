import type { ControlKernel } from "../../runtime/control/hamiltonian.js";
import { type ControlSettings, type Optimum, optimumOf } from "../../runtime/control/optimum.js";
import type { Setup } from "../../runtime/core/options.js";
import { controlFile } from "../emit/typescript/model-file.js";
import { lowerControl } from "../lower/module.js";
import type { Totals } from "../model/controls.js";
import { reporting } from "./failures.js";
import type { Instance } from "./instance.js";
import { link, toScripts } from "./link.js";

export type ControlOptions = Setup & ControlSettings;

/** Makes a function that solves a model's optimal control problem, as its module does. */
export function optimiserOf(
  instance: Instance,
  totals?: Totals,
): (options: ControlOptions) => Optimum {
  const { model } = instance;
  const scripts = toScripts(new Map([["control.ts", controlFile(lowerControl(model, totals))]]));
  const { control } = link<{ control: ControlKernel }>(scripts, "./control.js");
  return (options) => reporting(model, () => optimumOf(control, instance.solver(), options));
}
