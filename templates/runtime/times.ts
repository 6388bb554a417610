import { OptionError } from "./errors.js";
import type { Settings } from "./options.js";

export const MAX_OUTPUT_VALUES = 1e8;

export function endOf(start: number, specEnd: number, { to, at }: Settings): number {
  let last = -Infinity;
  for (let i = 0; at && i < at.length; i++) {
    const time = at[i]!;
    if (time > last) last = time;
    if (typeof time === "number" && time >= start && time <= (to ?? Number.MAX_VALUE)) continue;
    throw new OptionError(
      `the output time ${time} lies outside the run`,
      `Ask for times from ${start}${to === undefined ? " on" : ` to ${to}`}.`,
    );
  }
  if (at && !at.length) throw new OptionError("`at` holds no times", "Give an array of at least one.");
  const end = at ? last : (to ?? specEnd);
  if (Number.isNaN(end))
    throw new OptionError("the run has no end", "Add `time 0 to 100` to the spec, or give `to`.", "missing-value");
  if (!(end >= start)) throw new OptionError(`the end ${end} is before the start ${start}`, "Give a later `to`.");
  return end;
}

/** A round spacing that gives 50 to 125 intervals. */
export function defaultSpacing(span: number): number {
  const power = Math.floor(Math.log10(span / 50));
  const digit = span / 50 / 10 ** power;
  return span > 0 ? Number(`${digit >= 5 ? 5 : digit >= 2 ? 2 : 1}e${power}`) : 1;
}

/** The number of output times: the multiples of the spacing, and the end. */
export const countOf = (span: number, every: number): number => Math.ceil((span / every) * (1 - 1e-12)) + 1;

/** Fills in evenly spaced times, as 0.3 and not 0.30000000000000004. */
export function spread(times: Float64Array, count: number, start: number, end: number, every: number): void {
  let scale = 1;
  const isWhole = (value: number): boolean => Math.round(value * scale) / scale === value;
  while (scale < 1e9 && !(isWhole(start) && isWhole(every))) scale *= 10;
  if (scale === 1e9) for (let i = 0; i < count; i++) times[i] = start + i * every;
  else {
    const first = Math.round(start * scale);
    const stride = Math.round(every * scale);
    for (let i = 0; i < count; i++) times[i] = (first + i * stride) / scale;
  }
  times[count - 1] = end;
}
