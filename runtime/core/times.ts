import { OptionError } from "./errors.js";

export const MAX_OUTPUT_VALUES = 1e8;
const MIN_INTERVALS = 50;
/** Times with up to eight decimals are worked out as whole numbers. */
const MAX_SCALE = 1e9;

export function checkOutputSize(rows: number, width: number): void {
  if (rows * width <= MAX_OUTPUT_VALUES) return;
  throw new OptionError(
    `${rows} rows of ${width} numbers are past the limit of 100 million output values`,
    "Ask for fewer times.",
    "limit",
  );
}

export function endOf(start: number, specEnd: number, to?: number): number {
  const end = to ?? specEnd;
  if (Number.isNaN(end))
    throw new OptionError(
      "the run has no end",
      "Add `time 0 to 100` to the spec, or give `to`.",
      "no-end",
    );
  if (!(end >= start))
    throw new OptionError(`the end ${end} is before the start ${start}`, "Give a later `to`.");
  return end;
}

/** Copies the wanted times in order to the start of `times`, and returns the last. */
export function arrange(
  times: Float64Array,
  wanted: ArrayLike<number>,
  start: number,
  to = Number.MAX_VALUE,
): number {
  const count = wanted.length;
  let isSorted = true;
  for (let i = 0, last = -Infinity; i < count; i++) {
    const time = wanted[i]!;
    if (!(time >= last)) isSorted = false;
    times[i] = last = time;
  }
  if (!isSorted) times.subarray(0, count).sort();
  if (!count) throw new OptionError("`at` holds no times", "Give an array of at least one.");
  const last = times[count - 1]!;
  if (times[0]! >= start && last <= to) return last;
  const range = to < Number.MAX_VALUE ? `to ${to}` : "on";
  throw new OptionError(
    `the output time ${times[0]! < start ? times[0] : last} lies outside the run`,
    `Ask for times from ${start} ${range}.`,
  );
}

/** A round spacing that gives 50 to 125 intervals. */
export function defaultSpacing(span: number): number {
  if (!(span > 0)) return 1;
  const widest = span / MIN_INTERVALS;
  const power = Math.floor(Math.log10(widest));
  const leading = widest / 10 ** power;
  const digit = [5, 2].find((round) => leading >= round) ?? 1;
  return Number(`${digit}e${power}`);
}

/**
 * The number of output times: the multiples of the spacing short of the end by more than rounding,
 * and the end.
 */
export const countOf = (span: number, every: number): number =>
  Math.ceil((span / every) * (1 - 1e-12)) + 1;

/** Fills in evenly spaced times, as 0.3 and not 0.30000000000000004. */
export function spread(
  times: Float64Array,
  count: number,
  start: number,
  end: number,
  every: number,
): void {
  let scale = 1;
  const isWhole = (value: number): boolean => Math.round(value * scale) / scale === value;
  while (scale < MAX_SCALE && !(isWhole(start) && isWhole(every))) scale *= 10;
  if (scale === MAX_SCALE) for (let i = 0; i < count; i++) times[i] = start + i * every;
  else {
    const first = Math.round(start * scale);
    const stride = Math.round(every * scale);
    for (let i = 0; i < count; i++) times[i] = (first + i * stride) / scale;
  }
  times[count - 1] = end;
}
