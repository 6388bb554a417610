import temml from "temml";
import { MARK, sealed } from "../../formats/mark.js";
import { markupText } from "../../formats/markup.js";
import { render, templateText } from "../../host/templates.js";
import { toSvg } from "../../plot/svg.js";
import { piecesOf } from "../../print/latex-lines.js";
import {
  type Block,
  type Document,
  type Figure,
  isExpr,
  LIVE_FIGURE,
  type MathBlock,
  type Prose,
} from "../document.js";
import { displayLines } from "./latex-display.js";
import { plainText } from "./terminal.js";

/** The width of the column, in ems. What is wider still scrolls. */
const WIDTH = 40;
const PHONE_WIDTH = 23;

const MAX_REMEMBERED = 5000;
/** Names recur all over a page, and so do lines that fit both widths. */
const remembered = new Map<string, string>();

function mathml(latex: string, isDisplayed = false): string {
  const source = isDisplayed ? `\\displaystyle ${latex}` : latex;
  if (remembered.size >= MAX_REMEMBERED) remembered.clear();
  if (!remembered.has(source)) {
    // Trimming makes V8 join the many small strings of the markup, which take far more room apart.
    remembered.set(source, temml.renderToString(source, { throwOnError: true }).trim());
  }
  return remembered.get(source)!;
}

function proseHtml(prose: Prose, inTable = false): string {
  return prose
    .map((part) => {
      if (typeof part === "string") return markupText(part);
      if (isExpr(part))
        return piecesOf(part, WIDTH / 2)
          .map(({ latex }) => mathml(latex, inTable))
          .join(" ");
      return "code" in part ? `<code>${markupText(part.code)}</code>` : mathml(part.latex);
    })
    .join("");
}

/** What does not fit a phone is set a second time, with more line breaks. */
function displayHtml(block: MathBlock): string {
  const wide = displayLines(block, WIDTH);
  const narrow = displayLines(block, PHONE_WIDTH);
  const set = (lines: readonly string[], kind: string): string => {
    const rows = lines.map((line) => `<div>${mathml(line, true)}</div>`);
    return `<div class="scroll formula${kind}">${rows.join("")}</div>`;
  };
  return wide.length === narrow.length
    ? set(wide, "")
    : set(wide, " wide") + set(narrow, " narrow");
}

function tableHtml({ head, rows }: Extract<Block, { kind: "table" }>): string {
  const heads = head.map((cell) => `<th scope="col">${proseHtml(cell, true)}</th>`);
  const rowHtml = (cells: readonly Prose[]): string =>
    `<tr>${cells.map((cell) => `<td>${proseHtml(cell, true)}</td>`).join("")}</tr>`;
  const top = `<thead><tr>${heads.join("")}</tr></thead>`;
  const body = `<tbody>${rows.map(rowHtml).join("\n")}</tbody>`;
  return `<div class="scroll"><table>${top}${body}</table></div>`;
}

function figureHtml(document: Document, { name, scene, caption }: Figure, number: number): string {
  const id = name === LIVE_FIGURE ? ' id="live"' : "";
  const drawing = `<div class="drawing">${toSvg(scene, plainText(document, caption))}</div>`;
  const below = `<figcaption><b>Figure ${number}.</b> ${proseHtml(caption)}</figcaption>`;
  return `<figure${id}>${drawing}${below}</figure>`;
}

/** `script` draws the controls of the live figure. */
export function toHtml(document: Document, script: string | undefined): string {
  const sections = document.blocks.filter(
    (block) => block.kind === "heading" && block.level === 1,
  ) as Extract<Block, { kind: "heading" }>[];
  const figures = document.blocks.filter(({ kind }) => kind === "figure");
  const blockHtml = (block: Block): string => {
    switch (block.kind) {
      case "heading":
        return block.level === 1
          ? `<h2 id="section-${sections.indexOf(block) + 1}">${markupText(block.text)}</h2>`
          : `<h3>${markupText(block.text)}</h3>`;
      case "paragraph":
        return `<p>${proseHtml(block.prose)}</p>`;
      case "list":
        return `<ul>${block.items.map((item) => `<li>${proseHtml(item)}</li>`).join("")}</ul>`;
      case "table":
        return tableHtml(block);
      case "figure":
        return figureHtml(document, block, figures.indexOf(block) + 1);
      default:
        return displayHtml(block);
    }
  };
  return sealed(
    render("report/report.html", {
      mark: MARK,
      title: markupText(document.title),
      style: templateText("report/report.css"),
      contents: sections.map(
        ({ text }, at) => `<li><a href="#section-${at + 1}">${markupText(text)}</a></li>`,
      ),
      body: document.blocks.map(blockHtml).join("\n"),
      // Nothing in a script may end its element or open a comment.
      script: script?.replace(/<(?=\/script|!--|script)/gi, "\\x3C") ?? false,
    }),
  );
}
