import type { Routine } from "../../lower/routine.js";
import type { LoweredSteppers } from "../../lower/steppers.js";
import { SourceFile } from "./source-file.js";

export function steppersFile(steppers: LoweredSteppers): string {
  const { marches, trials, taylor, series, stateSwitches, forcings } = steppers;
  const { bells, outputForcings, outputBells } = steppers;
  const file = new SourceFile();
  const methods = (routines: Iterable<readonly [string, Routine]>): string[] =>
    [...routines].map(([name, routine]) => file.method(name, routine, 2));
  const printed = {
    marches: methods(marches),
    trials: methods(trials),
    taylor: taylor && {
      length: taylor.length,
      mayMislead: taylor.mayMislead,
      expand: file.method("expand", taylor.expand, 2, [taylor.coefficients]),
    },
    series: series && methods(Object.entries({ ...series })),
    stateSwitches: stateSwitches && {
      settings: stateSwitches.settings,
      routines: methods([
        ["arguments", stateSwitches.arguments],
        ["rhs", stateSwitches.rhs],
      ]),
    },
    forcings: forcings && { ...forcings, values: file.method("values", forcings.values, 2) },
    bells: bells && file.method("bells", bells, 1),
    outputForcings: outputForcings && file.method("outputForcings", outputForcings, 1),
    outputBells: outputBells && file.method("outputBells", outputBells, 1),
  };
  return file.render("steppers.ts", {
    ...printed,
    // These stand beside the coefficients, whose array V8 then compiles into them.
    needsConvolved: file.helpers.has("convolved"),
    needsChained: file.helpers.has("chained"),
  });
}
