import { line } from "d3-shape";
import { MARK, sealed } from "../formats/mark.js";
import { markupText } from "../formats/markup.js";
import { DOT_OUTLINE, type Position, type Scene, type Shape } from "./scene.js";

const pathData = line<Position>().digits(1);
const short = (value: number): number => Math.round(10 * value) / 10;

/** Leaves out those without a value. A user's text must have been escaped. */
function attributes(values: Readonly<Record<string, string | number | undefined>>): string {
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  return given.map(([name, value]) => `${name}="${value}"`).join(" ");
}

function shapeSvg(shape: Shape): string {
  if (shape.kind === "path") {
    const { stroke, fill = "none", points, opacity } = shape;
    const looks = attributes({
      fill,
      opacity,
      stroke: stroke?.colour,
      "stroke-width": stroke?.width,
      "stroke-dasharray": stroke?.dash?.join(" "),
    });
    return `<path d="${pathData(points) ?? ""}" ${looks}/>`;
  }
  const [x, y] = shape.at.map(short);
  if (shape.kind === "dot") {
    const fill = shape.isHollow ? "#ffffff" : shape.colour;
    const looks = attributes({ fill, stroke: shape.colour, "stroke-width": DOT_OUTLINE });
    return `<circle cx="${x}" cy="${y}" r="${shape.radius}" ${looks}/>`;
  }
  const looks = attributes({
    dy: "0.35em",
    "font-size": shape.size,
    "text-anchor": shape.anchor,
    transform: shape.isUpright ? `rotate(-90 ${x} ${y})` : undefined,
  });
  return `<text x="${x}" y="${y}" ${looks}>${markupText(shape.text)}</text>`;
}

export function toSvg(scene: Scene, description: string): string {
  const width = Math.ceil(scene.width);
  const height = Math.ceil(scene.height);
  const root = attributes({
    xmlns: "http://www.w3.org/2000/svg",
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    role: "img",
    "aria-label": markupText(description),
    "font-family": "Helvetica, Arial, sans-serif",
    fill: "#222222",
    "stroke-linejoin": "round",
  });
  const background = `<rect width="${width}" height="${height}" fill="#ffffff"/>`;
  return [`<svg ${root}>`, background, ...scene.shapes.map(shapeSvg), "</svg>"].join("\n");
}

export const svgFile = (svg: string): string => sealed(`<!-- ${MARK}. -->\n${svg}\n`);
