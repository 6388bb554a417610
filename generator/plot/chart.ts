import { clamped, clipped, type Frame } from "./clip.js";
import { textWidth } from "./labels.js";
import { type Axis, scaleFor } from "./scale.js";
import { type Position, rectangle, type Scene, type Shape, type Stroke } from "./scene.js";

export type { Axis };

/** Okabe and Ito's colours, which people with any common colour blindness can tell apart. */
export const COLOURS: readonly string[] = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#000000",
];
export const INK = "#333333";
const GRID = "#e4e4e4";
const DASHES = [undefined, [7, 4], [2, 3], [9, 3, 2, 3]];
const FONT = 13;
const WIDTH = 560;
const PLOT_HEIGHT = 270;
const MAX_LEGEND_ENTRIES = 18;
const LEGEND_LINE = 19;
const SAMPLE_WIDTH = 22;
/** More dots than this are drawn small. */
const MANY_DOTS = 40;
/** Keeps rounding from cutting off what lies on the frame. */
const SLACK = 0.01;
const NO_FRAME: Frame = { left: -1e9, top: -1e9, right: 1e9, bottom: 1e9 };

export interface Series {
  /** Without one it is left out of the legend. */
  readonly label?: string | undefined;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** An "area" is the polygon through the points. */
  readonly style?: "line" | "dashed" | "dots" | "rings" | "area";
  /** A number picks from the palette. By default it is the series' position. */
  readonly colour?: number | string;
  readonly width?: number;
  readonly opacity?: number;
}

export interface Chart {
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
}

function looksOf({ colour: given, style = "line", width = 1.8 }: Series, position: number): Stroke {
  const choice = given ?? position;
  const colour = typeof choice === "string" ? choice : COLOURS[choice % COLOURS.length]!;
  const round = typeof choice === "string" ? 0 : Math.floor(choice / COLOURS.length);
  return { colour, width, dash: style === "dashed" ? [6, 4] : DASHES[round % DASHES.length] };
}

function marksOf(
  { style = "line", opacity }: Series,
  stroke: Stroke,
  points: readonly Position[],
  frame: Frame,
): Shape[] {
  const { colour } = stroke;
  if (style === "line" || style === "dashed")
    return clipped(points, frame).map((run) => ({ kind: "path", points: run, stroke, opacity }));
  if (style === "area") {
    const known = points.filter(([x, y]) => !Number.isNaN(x + y));
    const corners = known.map((point) => clamped(point, frame));
    return corners.length ? [{ kind: "path", points: corners, fill: colour, opacity }] : [];
  }
  const inside = points.filter((point) =>
    clamped(point, frame).every((value, at) => value === point[at]),
  );
  const radius = points.length > MANY_DOTS ? 2 : 3.5;
  return inside.map((at) => ({ kind: "dot", at, radius, colour, isHollow: style === "rings" }));
}

/** The points that show a series' looks in the legend. */
function sampleOf({ style }: Series, x: number, y: number): Position[] {
  if (style === "area") return rectangle(x, y - 5, SAMPLE_WIDTH, 10);
  if (style === "dots" || style === "rings") return [[x + SAMPLE_WIDTH / 2, y]];
  return [
    [x, y],
    [x + SAMPLE_WIDTH, y],
  ];
}

function legendOf(
  all: readonly Series[],
  left: number,
  top: number,
): { shapes: Shape[]; bottom: number } {
  const labelled = all.flatMap((series, position) =>
    series.label ? [{ series, stroke: looksOf(series, position) }] : [],
  );
  const entries = labelled.slice(0, MAX_LEGEND_ENTRIES);
  const omitted = labelled.length - entries.length;
  let x = left;
  let y = top;
  const shapes = entries.flatMap(({ series, stroke }, at): Shape[] => {
    const more = omitted && at === entries.length - 1 ? ` and ${omitted} more` : "";
    const text = series.label! + more;
    const width = 2 * SAMPLE_WIDTH + textWidth(text, FONT);
    if (x > left && x + width > WIDTH) {
      x = left;
      y += LEGEND_LINE;
    }
    const sample = marksOf(series, stroke, sampleOf(series, x, y), NO_FRAME);
    const label: Shape = {
      kind: "text",
      at: [x + SAMPLE_WIDTH + 6, y],
      text,
      anchor: "start",
      size: FONT,
    };
    x += width;
    return [...sample, label];
  });
  return { shapes, bottom: shapes.length ? y + 14 : top - 8 };
}

export function drawChart(chart: Chart): Scene {
  const top = 12;
  const right = WIDTH - 20;
  const { categories } = chart.y;
  const bottom = top + (categories ? Math.max(90, 22 * categories.length) : PLOT_HEIGHT);
  const xColumns = chart.series.map((series) => series.x);
  const yColumns = chart.series.map((series) => series.y);
  const y = scaleFor(chart.y, yColumns, [bottom, top], true);
  // The left margin holds the axis' name and its widest tick.
  const left = Math.round(34 + Math.max(16, ...y.ticks.map(({ text }) => textWidth(text, FONT))));
  const x = scaleFor(chart.x, xColumns, [left, right], chart.x.label !== "t");
  const frame = {
    left: left - SLACK,
    top: top - SLACK,
    right: right + SLACK,
    bottom: bottom + SLACK,
  };
  const line = (colour: string, ...points: Position[]): Shape => ({
    kind: "path",
    points,
    stroke: { colour, width: 1 },
  });
  const text = (at: Position, content: string, anchor: "middle" | "end" = "middle"): Shape => ({
    kind: "text",
    at,
    text: content,
    anchor,
    size: FONT,
  });
  const marks = (areFilled: boolean): Shape[] =>
    chart.series.flatMap((series, position) => {
      if ((series.style === "area") !== areFilled) return [];
      // A logarithmic axis has no 0, so an area that reaches it ends at the frame.
      const heightOf = (value: number): number =>
        areFilled && chart.y.isLog && value <= 0 ? bottom : y.place(value);
      const points = Array.from(series.x, (value, at): Position => [
        x.place(value),
        heightOf(series.y[at]!),
      ]);
      return marksOf(series, looksOf(series, position), points, frame);
    });
  const legend = legendOf(chart.series, left, bottom + 58);
  const shapes: Shape[] = [
    ...x.ticks.flatMap(({ value, text: label }) => [
      line(GRID, [x.place(value), top], [x.place(value), bottom]),
      text([x.place(value), bottom + 14], label),
    ]),
    ...y.ticks.flatMap(({ value, text: label }) => [
      line(GRID, [left, y.place(value)], [right, y.place(value)]),
      text([left - 6, y.place(value)], label, "end"),
    ]),
    ...marks(true),
    line(INK, [left, top], [left, bottom], [right, bottom]),
    ...marks(false),
    text([(left + right) / 2, bottom + 34], chart.x.label),
    {
      kind: "text",
      at: [12, (top + bottom) / 2],
      text: chart.y.label,
      anchor: "middle",
      size: FONT,
      isUpright: chart.y.label.length > 2,
    },
    ...legend.shapes,
  ];
  return { width: WIDTH, height: legend.bottom, shapes };
}
