import type { Routine } from "../../lower/routine.js";
import type { LoweredRt } from "../../lower/routines/reproduction-numbers.js";
import type { LoweredSteppers } from "../../lower/steppers.js";
import { derivativesCode, spansCode } from "./analysis-file.js";
import { slotsCode } from "./model-file.js";
import { SourceFile } from "./source-file.js";

function rtCode(file: SourceFile, rt: LoweredRt): object {
  file.scope.helpers.add("spans");
  return {
    at: rt.at,
    outputs: spansCode(rt.outputs),
    jumping: spansCode(rt.jumping),
    infected: spansCode(rt.infected),
    gains: derivativesCode(file, rt.gains, 3),
    rest: derivativesCode(file, rt.rest, 3),
  };
}

/** As a script it can be run at once. Stripping the types of so long a file would take longer. */
export function steppersFile(steppers: LoweredSteppers, { isScript = false } = {}): string {
  const { marches, trials, taylor, series, stateSwitches, forcings } = steppers;
  const { bells, outputForcings, outputBells, delays, r0At, rt } = steppers;
  const file = new SourceFile(isScript);
  const methods = (routines: Iterable<readonly [string, Routine]>): string[] =>
    [...routines].map(([name, routine]) => file.method(name, routine, 2));
  const printed = {
    marches: methods(marches),
    trials: methods(trials),
    taylor: taylor && {
      ...taylor,
      routines: methods(Object.entries({ pack: taylor.pack, ...taylor.routines })),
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
    delays: delays && {
      ...delays,
      remembered: slotsCode(delays.remembered, 2),
      routines: methods(delays.routines),
    },
    r0: r0At !== undefined && { at: r0At },
    rt: rt && rtCode(file, rt),
  };
  return file.render("steppers.ts", printed);
}
