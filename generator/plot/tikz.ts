import type { Position, Scene, Shape } from "./scene.js";
import { texText } from "./tex-text.js";

/** Points a unit, which makes a chart a little narrower than the text. */
const SCALE = 0.72;
const TEXT_WIDTH = 450;
const ANCHORS = { start: "west", middle: "center", end: "east" };

const colourOf = (hex: string): string =>
  `{rgb,255:red,${parseInt(hex.slice(1, 3), 16)};green,${parseInt(hex.slice(3, 5), 16)};blue,${parseInt(hex.slice(5), 16)}}`;
const position = ([x, y]: Position): string => `(${x.toFixed(1)},${y.toFixed(1)})`;

function shapeTikz(shape: Shape, scale: number): string {
  const pt = (length: number): string => `${(scale * length).toFixed(2)}pt`;
  if (shape.kind === "text") {
    const options = `anchor=${ANCHORS[shape.anchor]},inner sep=0,font=\\sffamily\\fontsize{${pt(shape.size)}}{${pt(shape.size)}}\\selectfont${shape.isUpright ? ",rotate=90" : ""}`;
    return `\\node[${options}] at ${position(shape.at)} {${texText(shape.text)}};`;
  }
  if (shape.kind === "dot") {
    return `\\path[draw=${colourOf(shape.colour)},fill=${shape.isHollow ? "white" : colourOf(shape.colour)},line width=${pt(1.4)}] ${position(shape.at)} circle[radius=${pt(shape.radius)}];`;
  }
  const { stroke, fill, points } = shape;
  const dashes = stroke?.dash
    ?.map((length, at) => `${at % 2 ? "off" : "on"} ${pt(length)}`)
    .join(" ");
  const options = [
    stroke && `draw=${colourOf(stroke.colour)},line width=${pt(stroke.width)}`,
    dashes && `dash pattern=${dashes}`,
    fill && `fill=${colourOf(fill)}`,
  ];
  return points.length
    ? `\\path[${options.filter(Boolean).join(",")}] plot coordinates {${points.map(position).join(" ")}};`
    : "";
}

export function toTikz({ width, height, shapes }: Scene): string {
  const scale = Math.min(SCALE, TEXT_WIDTH / width, 560 / height);
  const frame = `\\useasboundingbox (0,0) rectangle ${position([width, height])};`;
  return [
    `\\begin{tikzpicture}[x=${scale.toFixed(4)}pt,y=-${scale.toFixed(4)}pt,line join=round]`,
    frame,
    ...shapes.map((shape) => shapeTikz(shape, scale)),
    "\\end{tikzpicture}",
  ].join("\n");
}
