import { host } from "#host";
import type { Analysis } from "../derive/analysis.js";
import { Instance } from "../instance/instance.js";
import type { ExplorerSetup, Slider } from "./explorer-setup.js";

const MAX_SLIDERS = 40;

function slidersOf(analysis: Analysis): Slider[] {
  const { system } = analysis.context;
  const ranges = analysis.context.ranges();
  const scalars = system.parameters.filter(({ name }) => !name.includes("["));
  return scalars.slice(0, MAX_SLIDERS).map(({ name, description }): Slider => {
    const isFixed = ranges.of(name) === "share" || system.values(name) === 0;
    if (ranges.of(name) === "order") return { name, description, range: [0.05, 1] };
    return { name, description, range: isFixed ? [0, 1] : null };
  });
}

/** The page's script: the explorer, the generated solver, and the call that joins them. */
export function explorerScript(instance: Instance, view: Omit<ExplorerSetup, "sliders">): string {
  // Comments hold the spec's own words, which have no business in a script.
  const factories = Object.entries(instance.scripts()).map(
    ([path, code]) =>
      `${JSON.stringify(path)}(exports, require) {\n${code.replace(/(^|\s)\/\/ .*/g, "")}\n}`,
  );
  const setup: ExplorerSetup = { ...view, sliders: slidersOf(instance.analysis) };
  const data = JSON.stringify(setup).replaceAll("<", "\\u003c");
  const call = `explorer.start({\n${factories.join(",\n")}\n}, ${data});`;
  return `${host.packageFile("dist/bin/explorer.js")}\n${call}`;
}
