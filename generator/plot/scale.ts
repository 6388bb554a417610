import { scaleLinear, scaleLog } from "d3-scale";
import { tickText } from "./labels.js";

/** A logarithmic axis shows at most this many powers of ten. */
const MAX_DECADES = 14;
const MAX_LOG_TICKS = 7;
const LINEAR_TICKS = 6;
/** Values that differ by less than this share count as one. */
const ROUNDING = 1e-9;

export interface Axis {
  readonly label: string;
  readonly isLog?: boolean | undefined;
  readonly range?: readonly [number, number];
  /** Names for the values 0, 1, 2, … */
  readonly categories?: readonly string[];
}

interface Scale {
  readonly place: (value: number) => number;
  readonly ticks: readonly { readonly value: number; readonly text: string }[];
}

function extentOf(
  { range, isLog }: Axis,
  columns: readonly ArrayLike<number>[],
): readonly [number, number] {
  if (range) return range;
  let low = Infinity;
  let high = -Infinity;
  for (const value of columns.flatMap((column) => Array.from(column))) {
    if (!Number.isFinite(value) || (isLog && value <= 0)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  if (high - low > ROUNDING * Math.abs(high)) return [low, high];
  // One value, or none, gets some room around it.
  if (low > 0 && low < Infinity) return [low / 2, 2 * low];
  return [isLog ? 0.1 : Math.min(2 * low, -1), 1];
}

/**
 * A long logarithmic axis shows some powers of ten, a shorter one 1, 2 and 5, and a very short one
 * all.
 */
function isLogTickShown(value: number, decades: number): boolean {
  if (decades <= 2) return decades < 0.8 || /^[125]e/.test(value.toExponential());
  const strides = Math.log10(value) / Math.ceil(decades / MAX_LOG_TICKS);
  return Math.abs(strides - Math.round(strides)) < ROUNDING;
}

/** Places the columns' values between two `ends`. A rounded axis reaches on to round numbers. */
export function scaleFor(
  axis: Axis,
  columns: readonly ArrayLike<number>[],
  ends: readonly [number, number],
  isRounded: boolean,
): Scale {
  const [low, high] = extentOf(axis, columns);
  const scale = axis.isLog
    ? scaleLog([Math.max(low, high / 10 ** MAX_DECADES), high], ends)
    : scaleLinear([low, high], ends);
  if (isRounded && !axis.range) scale.nice();
  if (axis.categories)
    return { place: scale, ticks: axis.categories.map((text, value) => ({ value, text })) };
  const [first, last] = scale.domain().map(Math.log10) as [number, number];
  const values = axis.isLog
    ? scale.ticks(MAX_DECADES + 2).filter((value) => isLogTickShown(value, last - first))
    : scale.ticks(LINEAR_TICKS);
  const isScientific = values.some((value) => tickText(value).includes("e"));
  const ticks = values.map((value) => ({ value, text: tickText(value, isScientific) }));
  return { place: scale, ticks };
}
