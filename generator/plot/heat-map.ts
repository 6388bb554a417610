import { scaleLinear } from "d3-scale";
import { range } from "../algebra/matrix.js";
import { type Axis, drawChart, type Series } from "./chart.js";
import { textWidth, tickText } from "./labels.js";
import { rectangle, type Scene, type Shape } from "./scene.js";

/** Stops of the viridis scale, whose lightness rises evenly. */
const RAMP = ["#440154", "#414487", "#2a788e", "#22a884", "#7ad151", "#fde725"];
const FAILED = "#cccccc";
const BAR_TOP = 34;
const BAR_HEIGHT = 230;
const BAR_STEPS = 46;

export interface Side extends Axis {
  /** Ascending. */
  readonly values: readonly number[];
}

/** A value for each pair of positions on the two sides. */
export type Field = (i: number, j: number) => number;

const rampAt = scaleLinear<string>(
  RAMP.map((_, k) => k / (RAMP.length - 1)),
  RAMP,
);
const colourAt = (share: number): string =>
  `#${rampAt(share)
    .match(/\d+/g)!
    .map((part) => Number(part).toString(16).padStart(2, "0"))
    .join("")}`;

/** The value at a position that may lie between two of the side's own. */
function valueAt({ values, isLog }: Side, position: number): number {
  const at = Math.max(0, Math.min(values.length - 1, position));
  const below = values[Math.floor(at)]!;
  const above = values[Math.ceil(at)]!;
  return isLog ? below * (above / below) ** (at % 1) : below + (above - below) * (at % 1);
}

/** Where a field crosses 1, as a segment in each triangle of the grid. */
function contourOf(x: Side, y: Side, field: Field): Series[] {
  const cells = range(x.values.length - 1).flatMap((i) =>
    range(y.values.length - 1).map((j) => [i, j] as const),
  );
  const triangles = cells.flatMap(([i, j]) =>
    [0, 1].map(
      (flip) =>
        [
          [i, j],
          [i + flip, j + 1 - flip],
          [i + 1, j + 1],
        ] as [number, number][],
    ),
  );
  return triangles.flatMap((corners) => {
    const crossings = corners.flatMap((from, k) => {
      const to = corners[(k + 1) % 3]!;
      const a = field(...from) - 1;
      const b = field(...to) - 1;
      return a < 0 !== b < 0 && Number.isFinite(a + b)
        ? [from.map((own, side) => own + ((to[side]! - own) * a) / (a - b))]
        : [];
    });
    return crossings.length === 2
      ? [
          {
            colour: "#ff3b30",
            x: crossings.map(([i]) => valueAt(x, i!)),
            y: crossings.map(([, j]) => valueAt(y, j!)),
          },
        ]
      : [];
  });
}

export function heatMap(
  x: Side,
  y: Side,
  name: string,
  field: Field,
  r0: Field | undefined,
): Scene {
  const cells = range(x.values.length).flatMap((i) =>
    range(y.values.length).map((j) => ({ i, j, value: field(i, j) })),
  );
  const known = cells.map(({ value }) => value).filter(Number.isFinite);
  const scale = scaleLinear(
    [
      known.reduce((a, b) => Math.min(a, b), Infinity),
      known.reduce((a, b) => Math.max(a, b), -Infinity),
    ],
    [0, 1],
  );
  const areas = cells.map(({ i, j, value }): Series => {
    // Cells overlap a little, which hides the seams between them.
    const corners = rectangle(i - 0.5, j - 0.5, 1.15, 1.15);
    return {
      style: "area",
      colour: Number.isFinite(value) ? colourAt(scale(value)) : FAILED,
      x: corners.map(([at]) => valueAt(x, at)),
      y: corners.map(([, at]) => valueAt(y, at)),
    };
  });
  const contour = r0
    ? contourOf(x, y, r0).map((segment, at) => (at ? segment : { ...segment, label: "R0 = 1" }))
    : [];
  const whole = (side: Side): Axis => ({ ...side, range: [side.values[0]!, side.values.at(-1)!] });
  const { width, height, shapes } = drawChart({
    x: whole(x),
    y: whole(y),
    series: [...areas, ...contour],
  });
  const label = (text: string, across: number, down: number): Shape => ({
    kind: "text",
    at: [width + across, down],
    text,
    anchor: "start",
    size: 13,
  });
  const bar = range(BAR_STEPS).map((k): Shape => ({
    kind: "path",
    fill: colourAt(1 - k / (BAR_STEPS - 1)),
    points: rectangle(
      width,
      BAR_TOP + (k * BAR_HEIGHT) / BAR_STEPS,
      14,
      BAR_HEIGHT / BAR_STEPS + 0.5,
    ),
  }));
  const ticks = known.length
    ? scale
        .ticks(5)
        .map((value) => label(tickText(value), 20, BAR_TOP + BAR_HEIGHT * (1 - scale(value))))
    : [];
  return {
    width: width + Math.max(100, textWidth(name, 13) + 10),
    height,
    shapes: [...shapes, ...bar, label(name, 0, BAR_TOP - 16), ...ticks],
  };
}
