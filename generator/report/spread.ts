// Many curves at the same times, as bands and a few paths.
import type { Series } from "../plot/chart.js";
import { quantile } from "../sweep/statistics.js";

const SHOWN_PATHS = 5;
/** Fewer runs are all drawn, since their quantiles would say little. */
const MIN_BANDED_RUNS = 10;
const BANDS = [
  { label: "95%", low: 0.025, high: 0.975, opacity: 0.14 },
  { label: "50%", low: 0.25, high: 0.75, opacity: 0.24 },
];
/** The bands of several columns overlap, and must not hide the lines. */
const SHARED_FADING = 0.5;
const KEY_COLOUR = "#555555";
const PATH = { width: 0.7, opacity: 0.65 };

export interface Spread {
  readonly label: string;
  readonly x: ArrayLike<number>;
  /** One for each run. */
  readonly curves: readonly ArrayLike<number>[];
}

function seriesOf({ label, x, curves }: Spread, colour: number, fading: number): Series[] {
  if (curves.length < MIN_BANDED_RUNS) {
    const looks = curves.length > 1 ? { width: 1 } : {};
    return curves.map((y, run) => ({ label: run ? undefined : label, x, y, colour, ...looks }));
  }
  const times = Array.from(x);
  const sorted = times.map((_, row) => Float64Array.from(curves, (y) => y[row]!).sort());
  const curveAt = (share: number): number[] => sorted.map((values) => quantile(values, share));
  const bands = BANDS.map(({ low, high, opacity }): Series => ({
    style: "area",
    colour,
    opacity: opacity * fading,
    x: [...times, ...times.toReversed()],
    y: [...curveAt(low), ...curveAt(high).reverse()],
  }));
  const paths = curves.slice(0, SHOWN_PATHS).map((y) => ({ x, y, colour, ...PATH }));
  return [...bands, ...paths, { label, x, y: curveAt(0.5), colour }];
}

/** Entries of the legend alone. */
function keyOf(runs: number, fading: number): Series[] {
  if (runs < MIN_BANDED_RUNS) return [];
  const blank = { x: [], y: [], colour: KEY_COLOUR };
  return [
    { ...blank, label: `median of ${runs} runs` },
    ...BANDS.map(({ label, opacity }, at): Series => {
      // The inner band lies on the outer one.
      return {
        ...blank,
        label,
        style: "area",
        opacity: (opacity + at * BANDS[0]!.opacity) * fading,
      };
    }),
    { ...blank, label: "single runs", ...PATH },
  ];
}

/** Each spread takes the colour of its position. */
export function spreadSeries(spreads: readonly Spread[]): Series[] {
  const fading = spreads.length > 1 ? SHARED_FADING : 1;
  return [
    ...spreads.flatMap((spread, colour) => seriesOf(spread, colour, fading)),
    ...keyOf(spreads[0]?.curves.length ?? 0, fading),
  ];
}
