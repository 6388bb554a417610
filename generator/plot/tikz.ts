import { DOT_OUTLINE, type Position, type Scene, type Shape } from "./scene.js";
import { texText } from "./tex-text.js";

/** Points a unit, which makes a chart a little narrower than the text. */
const SCALE = 0.72;
const TEXT_WIDTH = 450;
const TEXT_HEIGHT = 560;
const ANCHORS = { start: "west", middle: "center", end: "east" };

function colourOf(hex: string): string {
  const [red, green, blue] = hex.match(/\w\w/g)!.map((digits) => parseInt(digits, 16));
  return `{rgb,255:red,${red};green,${green};blue,${blue}}`;
}

const position = ([x, y]: Position): string => `(${x.toFixed(1)},${y.toFixed(1)})`;
const optionsOf = (...options: (string | false | undefined)[]): string =>
  options.filter(Boolean).join(",");

function shapeTikz(shape: Shape, scale: number): string {
  const pt = (length: number): string => `${(scale * length).toFixed(2)}pt`;
  if (shape.kind === "text") {
    const options = optionsOf(
      `anchor=${ANCHORS[shape.anchor]}`,
      "inner sep=0",
      `font=\\sffamily\\fontsize{${pt(shape.size)}}{${pt(shape.size)}}\\selectfont`,
      shape.isUpright && "rotate=90",
    );
    return `\\node[${options}] at ${position(shape.at)} {${texText(shape.text)}};`;
  }
  if (shape.kind === "dot") {
    const options = optionsOf(
      `draw=${colourOf(shape.colour)}`,
      `fill=${shape.isHollow ? "white" : colourOf(shape.colour)}`,
      `line width=${pt(DOT_OUTLINE)}`,
    );
    return `\\path[${options}] ${position(shape.at)} circle[radius=${pt(shape.radius)}];`;
  }
  const { stroke, fill, points, opacity } = shape;
  if (points.length === 0) return "";
  const dashes = stroke?.dash?.map((length, at) => `${at % 2 ? "off" : "on"} ${pt(length)}`);
  const options = optionsOf(
    stroke && `draw=${colourOf(stroke.colour)},line width=${pt(stroke.width)}`,
    dashes && `dash pattern=${dashes.join(" ")}`,
    fill && `fill=${colourOf(fill)}`,
    opacity !== undefined && `opacity=${opacity.toFixed(2)}`,
  );
  return `\\path[${options}] plot coordinates {${points.map(position).join(" ")}};`;
}

export function toTikz({ width, height, shapes }: Scene): string {
  const scale = Math.min(SCALE, TEXT_WIDTH / width, TEXT_HEIGHT / height);
  const frame = `\\useasboundingbox (0,0) rectangle ${position([width, height])};`;
  return [
    `\\begin{tikzpicture}[x=${scale.toFixed(4)}pt,y=-${scale.toFixed(4)}pt,line join=round]`,
    frame,
    ...shapes.map((shape) => shapeTikz(shape, scale)),
    "\\end{tikzpicture}",
  ].join("\n");
}
