import { scaleLinear } from "d3-scale";
import { range } from "../algebra/matrix.js";
import { type Axis, drawChart, type Series } from "./chart.js";
import { textWidth, tickText } from "./labels.js";
import { type Position, rectangle, type Scene, type Shape } from "./scene.js";

/** Stops of the viridis scale, whose lightness rises evenly. */
const RAMP = ["#440154", "#414487", "#2a788e", "#22a884", "#7ad151", "#fde725"];
const FAILED = "#cccccc";
const CONTOUR = "#ff3b30";
const FONT = 13;
const BAR_TOP = 34;
const BAR_WIDTH = 14;
const BAR_HEIGHT = 230;
const BAR_STEPS = 46;

export interface Side extends Axis {
  /** Ascending. */
  readonly values: readonly number[];
}

/** A value for each pair of positions on the two sides. */
export type Surface = (i: number, j: number) => number;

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

/** Where a surface crosses 1 on the edges of a triangle of grid positions. */
function crossingsOf(surface: Surface, corners: readonly Position[]): Position[] {
  return corners.flatMap((from, k): Position[] => {
    const to = corners[(k + 1) % 3]!;
    const a = surface(...from) - 1;
    const b = surface(...to) - 1;
    const changesSign = a < 0 ? b >= 0 : b < 0;
    if (!changesSign || !Number.isFinite(a + b)) return [];
    const between = (start: number, end: number): number => start + ((end - start) * a) / (a - b);
    return [[between(from[0], to[0]), between(from[1], to[1])]];
  });
}

function trianglesOf(i: number, j: number): Position[][] {
  const [first, right, last, above] = rectangle(i, j, 1, 1);
  return [
    [first!, above!, last!],
    [first!, right!, last!],
  ];
}

/** Where a surface crosses 1, as a segment in each triangle of the grid. */
function contourOf(x: Side, y: Side, surface: Surface): Series[] {
  const triangles = range(x.values.length - 1).flatMap((i) =>
    range(y.values.length - 1).flatMap((j) => trianglesOf(i, j)),
  );
  return triangles
    .map((corners) => crossingsOf(surface, corners))
    .filter((ends) => ends.length === 2)
    .map((ends) => ({
      colour: CONTOUR,
      x: ends.map(([i]) => valueAt(x, i)),
      y: ends.map(([, j]) => valueAt(y, j)),
    }));
}

export function heatMap(
  x: Side,
  y: Side,
  name: string,
  surface: Surface,
  r0: Surface | undefined,
): Scene {
  const cells = range(x.values.length).flatMap((i) =>
    range(y.values.length).map((j) => ({ i, j, value: surface(i, j) })),
  );
  const known = cells.map(({ value }) => value).filter(Number.isFinite);
  const least = known.reduce((a, b) => Math.min(a, b), Infinity);
  const most = known.reduce((a, b) => Math.max(a, b), -Infinity);
  const scale = scaleLinear([least, most], [0, 1]);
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
  const contour = r0 ? contourOf(x, y, r0) : [];
  if (contour[0]) contour[0] = { ...contour[0], label: "R0 = 1" };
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
    size: FONT,
  });
  const bar = range(BAR_STEPS).map((k): Shape => ({
    kind: "path",
    fill: colourAt(1 - k / (BAR_STEPS - 1)),
    points: rectangle(
      width,
      BAR_TOP + (k * BAR_HEIGHT) / BAR_STEPS,
      BAR_WIDTH,
      BAR_HEIGHT / BAR_STEPS + 0.5,
    ),
  }));
  const ticks = known.length
    ? scale
        .ticks(5)
        .map((value) => label(tickText(value), 20, BAR_TOP + BAR_HEIGHT * (1 - scale(value))))
    : [];
  return {
    width: width + Math.max(100, textWidth(name, FONT) + 10),
    height,
    shapes: [...shapes, ...bar, label(name, 0, BAR_TOP - 16), ...ticks],
  };
}
