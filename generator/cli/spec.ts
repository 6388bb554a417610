import type { Command } from "commander";
import { fail } from "../diagnostics/diagnostic.js";
import { Instance } from "../instance/instance.js";
import type { Overrides } from "../model/load.js";
import type { Model } from "../model/model.js";
import { loadSpec } from "../node/read-spec.js";
import { show } from "./streams.js";

export const collect = (value: string, earlier: readonly string[] = []): string[] => [
  ...earlier,
  value,
];

export const withOverrides = (command: Command): Command =>
  command
    .option("--scenario <name>", "use a scenario of the spec")
    .option("--set <name=value>", "override a parameter or an initial value (repeatable)", collect);

export const withForce = (command: Command): Command =>
  command.option("--force", "replace files even if they are not as Kermack wrote them");

export const svgPath = (path: string): string =>
  /\.svg$/i.test(path)
    ? path
    : fail("usage", undefined, `a plot is SVG, but ${path} does not end in .svg`, "Rename it.");

export const openInstance = (path: string, overrides: Overrides): Instance =>
  new Instance(openSpec(path, overrides));

/** Reads a spec, and shows its warnings. */
export function openSpec(path: string, overrides: Overrides): Model {
  const { model, warnings } = loadSpec(path, overrides);
  show(warnings);
  return model;
}
