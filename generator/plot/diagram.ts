import { curveBasis, line } from "d3-shape";
import { neg, sumOf } from "../algebra/arithmetic.js";
import type { Expr } from "../algebra/expression.js";
import type { Context } from "../derive/context.js";
import { monomialsOf } from "../derive/transfers.js";
import { printerFor } from "../print/spec-printer.js";
import { INK } from "./chart.js";
import { Graph, layout, type Placed } from "./graph-layout.js";
import { pretty, textWidth } from "./labels.js";
import { type Position, rectangle, type Scene, type Shape } from "./scene.js";

const MAX_ARROWS = 70;
const MAX_LABEL = 30;
const FONT = 13;
const STUB = 34;

interface Arrow {
  readonly from: string | undefined;
  readonly to: string | undefined;
  readonly rate: Expr;
}

/** The flows, and for equations the terms that leave one and enter another. */
function arrowsOf(context: Context): Arrow[] {
  const { system, states } = context;
  const open =
    monomialsOf(
      context,
      system.states.map(({ rhs, equation }) => (equation ? rhs : sumOf([]))),
    ) ?? [];
  const isPaired = new Set<object>();
  const read = open.flatMap((loss): Arrow[] => {
    const gain = loss.isLoss
      ? open.find(
          (other) =>
            !other.isLoss &&
            !isPaired.has(other) &&
            other.state !== loss.state &&
            other.term.key === neg(loss.term).key,
        )
      : undefined;
    if (gain) isPaired.add(gain);
    return loss.isLoss
      ? [{ from: states[loss.state], to: gain && states[gain.state], rate: neg(loss.term) }]
      : [];
  });
  const inflows = open
    .filter((term) => !term.isLoss && !isPaired.has(term))
    .map(({ state, term }) => ({ from: undefined, to: states[state], rate: term }));
  const like = new Map<string, Arrow>();
  for (const arrow of [...system.flows, ...read, ...inflows]) {
    const earlier = like.get(`${arrow.from} ${arrow.to}`);
    like.set(
      `${arrow.from} ${arrow.to}`,
      earlier ? { ...arrow, rate: sumOf([earlier.rate, arrow.rate]) } : arrow,
    );
  }
  return [...like.values()].map((arrow) => ({
    ...arrow,
    rate: arrow.rate.kind === "sum" ? context.simplify(arrow.rate) : arrow.rate,
  }));
}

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
    for (let k = 1; k <= 8; k++) to(at(k / 8, x0, x1, x2, x), at(k / 8, y0, y1, y2, y));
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
    x - 9 * Math.cos(angle + turn),
    y - 9 * Math.sin(angle + turn),
  ];
  return [
    { kind: "path", points, stroke: { colour: INK, width: 1.2 } },
    { kind: "path", points: [[x, y], barb(0.38), barb(-0.38)], fill: INK },
  ];
}

/** The compartments from left to right, with births from above and deaths below. */
export function flowDiagram(context: Context): Scene | undefined {
  const { states, system } = context;
  const arrows = states.length > MAX_ARROWS / 2 ? [] : arrowsOf(context);
  if (arrows.length === 0 || arrows.length > MAX_ARROWS) return undefined;
  const labelOf = ({ rate }: Arrow): string => {
    const text = pretty(rate.size > 40 ? "…" : printerFor(system.model).print(rate));
    return text.length > MAX_LABEL ? `${text.slice(0, MAX_LABEL - 1)}…` : text;
  };
  const boxWidth = (name: string): number => Math.max(46, textWidth(pretty(name), 16) + 20);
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
      height: widths.length ? 40 + 2 * (STUB + 18) : 44,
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
      Math.abs(20 / (y - centre.y)),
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
      const ray: Position[] = [
        [x, y + side * 20],
        [x, y + side * (20 + STUB)],
      ];
      return [
        ...arrowShapes(stub.from ? ray : ray.reverse()),
        label(stub, [x, y + side * (30 + STUB)]),
      ];
    });
    const fill = system.infected.includes(name) ? "#fbe3d1" : "#dcecf7";
    const box: Shape = {
      kind: "path",
      points: rectangle(x - boxWidth(name) / 2, y - 20, boxWidth(name), 40),
      fill,
      stroke: { colour: INK, width: 1.2 },
    };
    return [
      ...stubs,
      box,
      { kind: "text", at: [x, y], text: pretty(name), anchor: "middle", size: 16 },
    ];
  });
  const { width, height } = graph.graph();
  return { width, height, shapes: [...links, ...boxes] };
}
