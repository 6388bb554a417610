import { scaleLinear, scaleLog } from "d3-scale";
import { textWidth, tickText } from "./labels.js";
import { type Position, rectangle, type Scene, type Shape, type Stroke } from "./scene.js";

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
const MAX_LEGEND = 18;
/** A logarithmic axis shows at most this many powers of ten. */
const DECADES = 14;

export interface Axis {
  readonly label: string;
  readonly isLog?: boolean | undefined;
  readonly range?: readonly [number, number];
  /** Names for the values 0, 1, 2, … */
  readonly categories?: readonly string[];
}

export interface Series {
  /** Without one it is left out of the legend. */
  readonly label?: string | undefined;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** An "area" is the polygon through the points. */
  readonly style?: "line" | "dashed" | "dots" | "rings" | "area";
  /** A number picks from the palette. By default it is the series' position. */
  readonly colour?: number | string;
}

export interface Chart {
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
}

interface Scale {
  readonly place: (value: number) => number;
  readonly ticks: readonly { readonly value: number; readonly text: string }[];
}

function scaleFor(
  axis: Axis,
  columns: readonly ArrayLike<number>[],
  from: number,
  to: number,
  isRounded: boolean,
): Scale {
  let low = Infinity;
  let high = -Infinity;
  for (const column of columns) {
    for (const value of Array.from(column))
      if (Number.isFinite(value) && (value > 0 || !axis.isLog))
        [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  if (axis.range) [low, high] = axis.range;
  else if (!(high - low > 1e-9 * Math.abs(high)))
    [low, high] =
      low > 0 && low < Infinity
        ? [low / 2, 2 * low]
        : [axis.isLog ? 0.1 : Math.min(2 * low, -1), 1];
  const scale = (
    axis.isLog
      ? scaleLog().domain([Math.max(low, high / 10 ** DECADES), high])
      : scaleLinear().domain([low, high])
  ).range([from, to]);
  if (isRounded && !axis.range) scale.nice();
  const [first, last] = scale.domain().map(Math.log10) as [number, number];
  const stride = Math.ceil((last - first) / 7);
  const isShown = (value: number): boolean => {
    const power = Math.log10(value);
    return last - first > 2
      ? Math.abs(power / stride - Math.round(power / stride)) < 1e-9
      : last - first < 0.8 || /^[125]e/.test(value.toExponential());
  };
  const values = axis.isLog ? scale.ticks(DECADES + 2).filter(isShown) : scale.ticks(6);
  const isScientific = values.some((value) => tickText(value).includes("e"));
  return {
    place: scale,
    ticks:
      axis.categories?.map((text, value) => ({ value, text })) ??
      values.map((value) => ({ value, text: tickText(value, isScientific) })),
  };
}

/** The parts of a line that lie within the frame. Points that add nothing visible are dropped. */
function clipped(
  points: readonly Position[],
  [left, top, right, bottom]: readonly number[],
): Position[][] {
  const runs: Position[][] = [];
  let isOpen = false;
  points.slice(1).forEach(([x, y], at) => {
    const [x0, y0] = points[at]!;
    const entries = [(left! - x0) / (x - x0), (right! - x0) / (x - x0)].sort((a, b) => a - b);
    const heights = [(top! - y0) / (y - y0), (bottom! - y0) / (y - y0)].sort((a, b) => a - b);
    const enter = Math.max(0, entries[0]!, heights[0]!);
    const leave = Math.min(1, entries[1]!, heights[1]!);
    if (!(enter <= leave)) return void (isOpen = false);
    const along = (share: number): Position => [x0 + share * (x - x0), y0 + share * (y - y0)];
    if (!isOpen || enter > 0) runs.push([along(enter)]);
    const run = runs.at(-1)!;
    if (
      run.length > 1 &&
      Math.hypot(run.at(-1)![0] - run.at(-2)![0], run.at(-1)![1] - run.at(-2)![1]) < 1.5
    )
      run.pop();
    run.push(along(leave));
    isOpen = leave === 1;
  });
  return runs;
}

function looksOf({ colour: given, style = "line" }: Series, position: number): Stroke {
  const choice = given ?? position;
  const colour = typeof choice === "string" ? choice : COLOURS[choice % COLOURS.length]!;
  const round = typeof choice === "string" ? 0 : Math.floor(choice / COLOURS.length);
  return { colour, width: 1.8, dash: style === "dashed" ? [6, 4] : DASHES[round % DASHES.length] };
}

function marksOf(
  series: Series,
  stroke: Stroke,
  points: readonly Position[],
  frame: readonly number[],
): Shape[] {
  const { style = "line" } = series;
  const [left, top, right, bottom] = frame as [number, number, number, number];
  const within = ([x, y]: Position): Position => [
    Math.min(Math.max(x, left), right),
    Math.min(Math.max(y, top), bottom),
  ];
  if (style === "area")
    return [
      {
        kind: "path",
        points: points.filter(([x, y]) => !Number.isNaN(x + y)).map(within),
        fill: stroke.colour,
      },
    ];
  if (style === "line" || style === "dashed")
    return clipped(points, frame).map((run) => ({ kind: "path", points: run, stroke }));
  const inside = points.filter((point) => within(point).every((value, at) => value === point[at]));
  return inside.map((at) => ({
    kind: "dot",
    at,
    radius: points.length > 40 ? 2 : 3.5,
    colour: stroke.colour,
    isHollow: style === "rings",
  }));
}

function legendOf(
  all: readonly Series[],
  left: number,
  top: number,
): { shapes: Shape[]; bottom: number } {
  const labelled = all.flatMap((series, position) =>
    series.label ? [{ series, stroke: looksOf(series, position) }] : [],
  );
  let x = left;
  let y = top;
  const shapes = labelled.slice(0, MAX_LEGEND).flatMap(({ series, stroke }, at): Shape[] => {
    const text =
      at === MAX_LEGEND - 1 && labelled.length > MAX_LEGEND
        ? `${series.label} and ${labelled.length - MAX_LEGEND} more`
        : series.label!;
    const width = 44 + textWidth(text, FONT);
    if (x > left && x + width > WIDTH) [x, y] = [left, y + 19];
    const sample: Position[] =
      series.style === "area"
        ? rectangle(x, y - 5, 22, 10)
        : /dots|rings/.test(series.style ?? "")
          ? [[x + 11, y]]
          : [
              [x, y],
              [x + 22, y],
            ];
    const label: Shape = { kind: "text", at: [x + 28, y], text, anchor: "start", size: FONT };
    x += width;
    return [...marksOf(series, stroke, sample, [-1e9, -1e9, 1e9, 1e9]), label];
  });
  return { shapes, bottom: shapes.length ? y + 14 : top - 8 };
}

export function drawChart(chart: Chart): Scene {
  const top = 12;
  const right = WIDTH - 20;
  const bottom =
    top + (chart.y.categories ? Math.max(90, 22 * chart.y.categories.length) : PLOT_HEIGHT);
  const y = scaleFor(
    chart.y,
    chart.series.map((series) => series.y),
    bottom,
    top,
    true,
  );
  const left = Math.round(34 + Math.max(16, ...y.ticks.map(({ text }) => textWidth(text, FONT))));
  const x = scaleFor(
    chart.x,
    chart.series.map((series) => series.x),
    left,
    right,
    chart.x.label !== "t",
  );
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
      const points = Array.from(series.x, (value, at): Position => [
        x.place(value),
        y.place(series.y[at]!),
      ]);
      return (series.style === "area") === areFilled
        ? marksOf(series, looksOf(series, position), points, [
            left - 0.01,
            top - 0.01,
            right + 0.01,
            bottom + 0.01,
          ])
        : [];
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
