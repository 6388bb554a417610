import { MARK, sealed } from "../../formats/mark.js";
import { render } from "../../host/templates.js";
import { texText } from "../../plot/tex-text.js";
import { toTikz } from "../../plot/tikz.js";
import { piecesOf, widthOf } from "../../print/latex-lines.js";
import { type Block, type Document, type Inline, isExpr, type Prose } from "../document.js";
import { displayIn } from "./latex-display.js";

/** The width of the text, in ems. */
const WIDTH = 42;

/** The usual widths of a character of text and of code, and of the gap between columns, in ems. */
const TEXT_CHARACTER = 0.52;
const CODE_CHARACTER = 0.55;
const COLUMN_GAP = 1.2;
const NARROWEST_COLUMN = 3;

function inlineTex(part: Inline, limit: number): string {
  if (typeof part === "string") return texText(part);
  if (isExpr(part)) {
    const pieces = piecesOf(part, limit).map(({ latex }) => latex);
    return `$${pieces.join(" \\allowbreak ")}$`;
  }
  return "code" in part ? `\\texttt{${texText(part.code)}}` : `$${part.latex}$`;
}

const proseTex = (prose: Prose, limit = WIDTH - 4): string =>
  prose.map((part) => inlineTex(part, limit)).join("");

function tableTex(document: Document, { head, rows }: Extract<Block, { kind: "table" }>): string {
  const widthOfPart = (part: Inline): number => {
    if (typeof part === "string") return TEXT_CHARACTER * part.length;
    if (isExpr(part)) return widthOf(document.math(part).latex);
    return "code" in part ? CODE_CHARACTER * part.code.length : widthOf(part.latex);
  };
  const widthOfCell = (cell: Prose): number =>
    cell.reduce((sum, part) => sum + widthOfPart(part), 1);
  const natural = head.map((_, column) =>
    Math.max(...[head, ...rows].map((row) => widthOfCell(row[column]!))),
  );
  const widthWith = (most: number): number =>
    natural.reduce((sum, width) => sum + Math.min(width, most) + COLUMN_GAP, 0);
  // The widest columns give way first.
  let cap = WIDTH;
  while (widthWith(cap) > WIDTH + 1 && cap > NARROWEST_COLUMN) cap--;
  const columns = natural.map((width) =>
    width > cap ? `>{\\raggedright\\arraybackslash}p{${cap}em}` : "l",
  );
  const line = (row: readonly Prose[]): string =>
    `${row.map((cell) => proseTex(cell, cap)).join(" & ")} \\\\`;
  return [
    `\\begin{longtable}{${columns.join("")}}`,
    "\\hline",
    line(head),
    "\\hline\\endhead",
    ...rows.map(line),
    "\\hline",
    "\\end{longtable}",
  ].join("\n");
}

/** A label in a formula may hold characters that pdflatex cannot read as they stand. */
const withLabelsSet = (latex: string): string =>
  latex.replace(/\\text\{[^}]*\}/g, (label) => label.replace(/[^ -~]+/g, texText));

export function toTex(document: Document): string {
  const blockTex = (block: Block): string => {
    switch (block.kind) {
      case "heading":
        return `\\${block.level === 1 ? "section" : "subsection"}{${texText(block.text)}}`;
      case "paragraph":
        return proseTex(block.prose);
      case "list":
        return [
          "\\begin{itemize}",
          ...block.items.map((item) => `\\item ${proseTex(item)}`),
          "\\end{itemize}",
        ].join("\n");
      case "table":
        return tableTex(document, block);
      case "figure":
        return [
          "\\begin{inlinefigure}",
          toTikz(block.scene),
          `\\caption{${proseTex(block.caption)}}`,
          "\\end{inlinefigure}",
        ].join("\n");
      default:
        return displayIn("align*", block, WIDTH - 2);
    }
  };
  const body = document.blocks
    .map(blockTex)
    .map(withLabelsSet)
    .join("\n\n")
    .replaceAll("\n\\end{align*}\n\n\\begin{align*}\n", " \\\\\n")
    .replaceAll("\n\n\\begin{align*}", "\n\\begin{align*}");
  return sealed(render("report/report.tex", { mark: MARK, title: texText(document.title), body }));
}
