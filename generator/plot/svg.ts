import { line } from "d3-shape";
import { MARK } from "../formats/mark.js";
import { markupText } from "../formats/markup.js";
import type { Position, Scene, Shape } from "./scene.js";

const pathData = line<Position>().digits(1);
const short = (value: number): number => Math.round(10 * value) / 10;

function shapeSvg(shape: Shape): string {
  if (shape.kind === "path") {
    const { stroke, fill = "none", points } = shape;
    const outline = stroke
      ? ` stroke="${stroke.colour}" stroke-width="${stroke.width}"${stroke.dash ? ` stroke-dasharray="${stroke.dash.join(" ")}"` : ""}`
      : "";
    return `<path d="${pathData(points) ?? ""}" fill="${fill}"${outline}/>`;
  }
  const [x, y] = shape.at.map(short);
  if (shape.kind === "dot") {
    return `<circle cx="${x}" cy="${y}" r="${shape.radius}" fill="${shape.isHollow ? "#ffffff" : shape.colour}" stroke="${shape.colour}" stroke-width="1.4"/>`;
  }
  const turn = shape.isUpright ? ` transform="rotate(-90 ${x} ${y})"` : "";
  return `<text x="${x}" y="${y}" dy="0.35em" font-size="${shape.size}" text-anchor="${shape.anchor}"${turn}>${markupText(shape.text)}</text>`;
}

export function toSvg({ width, height, shapes }: Scene, description: string): string {
  const [w, h] = [width, height].map(Math.ceil);
  const root = `xmlns="http://www.w3.org/2000/svg" width="${w}" height="${h}" viewBox="0 0 ${w} ${h}" role="img" aria-label="${markupText(description)}"`;
  const style = 'font-family="Helvetica, Arial, sans-serif" fill="#222222" stroke-linejoin="round"';
  return [
    `<svg ${root} ${style}>`,
    `<rect width="${w}" height="${h}" fill="#ffffff"/>`,
    ...shapes.map(shapeSvg),
    "</svg>",
  ].join("\n");
}

export const svgFile = (svg: string): string => `<!-- ${MARK}. -->\n${svg}\n`;
