import { curveBasis, line } from "d3-shape";
import type { Context } from "../derive/context.js";
import { printerFor } from "../print/spec-printer.js";
import { type Arrow, arrowsOf } from "./arrows.js";
import { INK } from "./chart.js";
import { Graph, layout, type Placed } from "./graph-layout.js";
import { pretty, textWidth } from "./labels.js";
import { type Position, rectangle, type Scene, type Shape } from "./scene.js";

const MAX_ARROWS = 70;
const MAX_BOXES = 35;
const MAX_LABEL_LENGTH = 30;
/** A rate with more names and numbers than this is not even begun. */
const MAX_RATE_SIZE = 40;
const FONT = 13;
const BOX_FONT = 16;
const BOX_HEIGHT = 40;
/** The length of an arrow with only one end. */
const STUB = 34;
const BARB = { length: 9, angle: 0.38 };
const OUTLINE = { colour: INK, width: 1.2 };
const FILLS = { infected: "#fbe3d1", other: "#dcecf7" };
const CURVE_STEPS = 8;

/** A smooth curve near the points, as a fine polyline. */
function smoothed(points: readonly Position[]): Position[] {
  const curve: Position[] = [];
  const to = (x: number, y: number): number => curve.push([x, y]);
  const bezierCurveTo = (
    x1: number,
    y1: number,
    x2: number,
    y2: number,
    x: number,
    y: number,
  ): void => {
    const [x0, y0] = curve.at(-1)!;
    const at = (s: number, a: number, b: number, c: number, d: number): number =>
      (1 - s) ** 3 * a + 3 * s * (1 - s) * ((1 - s) * b + s * c) + s ** 3 * d;
    for (let k = 1; k <= CURVE_STEPS; k++)
      to(at(k / CURVE_STEPS, x0, x1, x2, x), at(k / CURVE_STEPS, y0, y1, y2, y));
  };
  line<Position>()
    .curve(curveBasis)
    .context({ moveTo: to, lineTo: to, bezierCurveTo, closePath() {} } as never)(points);
  return curve;
}

function arrowShapes(points: readonly Position[]): Shape[] {
  const [x, y] = points.at(-1)!;
  const [x0, y0] = points.at(-2)!;
  const angle = Math.atan2(y - y0, x - x0);
  const barb = (turn: number): Position => [
    x - BARB.length * Math.cos(angle + turn),
    y - BARB.length * Math.sin(angle + turn),
  ];
  return [
    { kind: "path", points, stroke: OUTLINE },
    { kind: "path", points: [[x, y], barb(BARB.angle), barb(-BARB.angle)], fill: INK },
  ];
}

/** The compartments from left to right, with births from above and deaths below. */
export function flowDiagram(context: Context): Scene | undefined {
  const { states, system } = context;
  const arrows = states.length > MAX_BOXES ? [] : arrowsOf(context);
  if (arrows.length === 0 || arrows.length > MAX_ARROWS) return undefined;
  const labelOf = ({ rate }: Arrow): string => {
    const text = pretty(rate.size > MAX_RATE_SIZE ? "…" : printerFor(system.model).print(rate));
    return text.length > MAX_LABEL_LENGTH ? `${text.slice(0, MAX_LABEL_LENGTH - 1)}…` : text;
  };
  const boxWidth = (name: string): number => Math.max(46, textWidth(pretty(name), BOX_FONT) + 20);
  const stubsOf = (name: string): Arrow[] =>
    arrows.filter(({ from, to }) => (from ?? to) === name && !(from && to));
  const graph = new Graph().setGraph({
    rankdir: "LR",
    nodesep: 14,
    ranksep: 44,
    edgesep: 12,
    marginx: 8,
    marginy: 6,
  });
  states.forEach((name, at) => {
    const widths = stubsOf(name).map((stub) => textWidth(labelOf(stub), FONT));
    graph.setNode(String(at), {
      width: Math.max(boxWidth(name), ...widths.map((width) => width - 16)),
      height: widths.length ? BOX_HEIGHT + 2 * (STUB + 18) : BOX_HEIGHT + 4,
    });
  });
  const inner = arrows.filter(({ from, to }) => from && to && from !== to);
  const ends = ({ from, to }: Arrow): [string, string] => [
    String(states.indexOf(from!)),
    String(states.indexOf(to!)),
  ];
  for (const arrow of inner)
    graph.setEdge(...ends(arrow), {
      width: textWidth(labelOf(arrow), FONT),
      height: 34,
      labelpos: "c",
      weight: system.infected.includes(arrow.to!) ? 8 : 1,
    });
  layout(graph);

  const centreOf = (name: string): Placed => graph.node(String(states.indexOf(name)));
  /** Where the line from a box's centre to a point leaves the box. */
  const onBox = (name: string, [x, y]: Position): Position => {
    const centre = centreOf(name);
    const share = Math.min(
      Math.abs(boxWidth(name) / 2 / (x - centre.x)),
      Math.abs(BOX_HEIGHT / 2 / (y - centre.y)),
    );
    return [centre.x + share * (x - centre.x), centre.y + share * (y - centre.y)];
  };
  const label = (arrow: Arrow, at: Position): Shape => ({
    kind: "text",
    at,
    text: labelOf(arrow),
    anchor: "middle",
    size: FONT,
  });
  const links = inner.flatMap((arrow) => {
    const edge = graph.edge(...ends(arrow));
    const middle = edge.points.slice(1, -1).map(({ x, y }): Position => [x, y]);
    const half = textWidth(labelOf(arrow), FONT) / 2 + 10;
    const direction = Math.sign(centreOf(arrow.to!).x - centreOf(arrow.from!).x);
    // The arrow runs level under its label.
    const route = middle.flatMap(([x, y]): Position[] =>
      Math.abs(x - edge.x) < 1
        ? [-1, -0.8, 0.8, 1].map((share): Position => [x + share * direction * half, y])
        : [[x, y]],
    );
    return [
      ...arrowShapes(
        smoothed([onBox(arrow.from!, route[0]!), ...route, onBox(arrow.to!, route.at(-1)!)]),
      ),
      label(arrow, [edge.x, edge.y - 11]),
    ];
  });
  const boxes = states.flatMap((name): Shape[] => {
    const { x, y } = centreOf(name);
    const stubs = stubsOf(name).flatMap((stub) => {
      const side = stub.from ? 1 : -1;
      const beyond = (gap: number): Position => [x, y + side * (BOX_HEIGHT / 2 + gap)];
      const ray = [beyond(0), beyond(STUB)];
      return [...arrowShapes(stub.from ? ray : ray.reverse()), label(stub, beyond(STUB + 10))];
    });
    const box: Shape = {
      kind: "path",
      points: rectangle(x - boxWidth(name) / 2, y - BOX_HEIGHT / 2, boxWidth(name), BOX_HEIGHT),
      fill: system.infected.includes(name) ? FILLS.infected : FILLS.other,
      stroke: OUTLINE,
    };
    return [
      ...stubs,
      box,
      { kind: "text", at: [x, y], text: pretty(name), anchor: "middle", size: BOX_FONT },
    ];
  });
  const { width, height } = graph.graph();
  return { width, height, shapes: [...links, ...boxes] };
}
