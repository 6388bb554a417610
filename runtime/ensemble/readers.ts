import { OptionError } from "../core/errors.js";
import { unknownName } from "../core/options.js";
import { type Measures, Peak } from "./measures.js";

export const REDUCTIONS = ["final", "max", "argmax", "min", "argmin", "integral"] as const;
export type Measure<Column extends string = string> =
  "R0" | `${(typeof REDUCTIONS)[number]}(${Column})`;

/** Writes one measure of the run that has just ended. */
export type Reader = (into: Float64Array, run: number) => void;

function peakOf({ peaks }: Measures, column: number, sign: number): Peak {
  const known = peaks.find((peak) => peak.column === column && peak.sign === sign);
  if (!known) peaks.push(new Peak(column, sign));
  return known ?? peaks.at(-1)!;
}

/** Reads a measure such as `max(I)`, and has what it needs followed during each run. */
export function readerOf(
  measure: string,
  measures: Measures,
  states: readonly string[],
  outputs: readonly string[],
): Reader {
  const [, word, name = ""] = /^(\w+)\((.+)\)$/.exec(measure) ?? [];
  const reduction = REDUCTIONS.find((known) => known === word);
  if (!reduction) throw unknownName("measure", word ?? measure, [...REDUCTIONS, "R0"]);
  const columns = [...states, ...outputs];
  const column = columns.indexOf(name);
  if (column < 0) throw unknownName("state or output", name, columns);
  measures.usesOutputs ||= column >= states.length;

  if (reduction === "final") return (into, run) => void (into[run] = measures.row[column]!);
  if (measures.problem.kernel.rt?.jumping.includes(column - states.length)) {
    throw new OptionError(
      `\`${reduction}\` cannot follow a formula that jumps with Rt, such as a test of it`,
      "For the time at which Rt is nearest to 1, take `argmin` of `abs(Rt - 1)`.",
    );
  }
  if (reduction === "integral") {
    if (!measures.integrated.includes(column)) measures.integrated.push(column);
    return (into, run) => void (into[run] = measures.integrals[column]!);
  }
  const sign = reduction.endsWith("max") ? 1 : -1;
  const peak = peakOf(measures, column, sign);
  if (reduction.startsWith("arg")) return (into, run) => void (into[run] = peak.time);
  return (into, run) => void (into[run] = sign * peak.value);
}
