import { MARK } from "../../formats/mark.js";
import { render } from "../../host/templates.js";
import { texText } from "../../plot/tex-text.js";
import { toTikz } from "../../plot/tikz.js";
import { piecesOf, widthOf } from "../../print/latex-lines.js";
import { type Block, type Document, type Inline, isExpr, type Prose } from "../document.js";
import { displayLines } from "./latex-display.js";

/** The width of the text, in ems. */
const WIDTH = 42;

function inlineTex(part: Inline, limit: number): string {
  if (typeof part === "string") return texText(part);
  if (isExpr(part))
    return `$${piecesOf(part, limit)
      .map(({ latex }) => latex)
      .join(" \\allowbreak ")}$`;
  return "code" in part ? `\\texttt{${texText(part.code)}}` : `$${part.latex}$`;
}

const proseTex = (prose: Prose, limit = WIDTH - 4): string =>
  prose.map((part) => inlineTex(part, limit)).join("");

function tableTex(document: Document, { head, rows }: Extract<Block, { kind: "table" }>): string {
  const widthOfPart = (part: Inline): number =>
    typeof part === "string"
      ? 0.52 * part.length
      : isExpr(part)
        ? widthOf(document.math(part).latex)
        : "code" in part
          ? 0.55 * part.code.length
          : widthOf(part.latex);
  const natural = head.map((_, column) =>
    Math.max(
      ...[head, ...rows].map((row) =>
        row[column]!.reduce((sum, part) => sum + widthOfPart(part), 1),
      ),
    ),
  );
  // The widest columns give way first.
  let cap = WIDTH;
  while (natural.reduce((sum, width) => sum + Math.min(width, cap) + 1.2, 0) > WIDTH + 1 && cap > 3)
    cap--;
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
        return `\\begin{align*}\n${displayLines(block, WIDTH - 2)
          .map((line) => `& ${line}`)
          .join(" \\\\\n")}\n\\end{align*}`;
    }
  };
  const body = document.blocks
    .map(blockTex)
    .join("\n\n")
    .replaceAll("\n\\end{align*}\n\n\\begin{align*}\n", " \\\\\n")
    .replaceAll("\n\n\\begin{align*}", "\n\\begin{align*}");
  return render("report/report.tex", { mark: MARK, title: texText(document.title), body });
}
