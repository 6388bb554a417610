import temml from "temml";
import { MARK } from "../../formats/mark.js";
import { markupText } from "../../formats/markup.js";
import { render, templateText } from "../../host/templates.js";
import { toSvg } from "../../plot/svg.js";
import { piecesOf } from "../../print/latex-lines.js";
import {
  type Block,
  type Document,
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

const mathml = (latex: string, isDisplayed = false): string =>
  temml.renderToString(isDisplayed ? `\\displaystyle ${latex}` : latex, { throwOnError: true });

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
  const [wide, narrow] = [WIDTH, PHONE_WIDTH].map((width) => displayLines(block, width)) as [
    string[],
    string[],
  ];
  const set = (lines: readonly string[], kind: string): string =>
    `<div class="scroll formula${kind}">${lines.map((line) => `<div>${mathml(line, true)}</div>`).join("")}</div>`;
  return wide.length === narrow.length
    ? set(wide, "")
    : set(wide, " wide") + set(narrow, " narrow");
}

/** `script` draws the controls of the live figure. */
export function toHtml(document: Document, script: string | undefined): string {
  const sections = document.blocks.filter(
    (block) => block.kind === "heading" && block.level === 1,
  ) as Extract<Block, { kind: "heading" }>[];
  const figures = document.blocks.filter(({ kind }) => kind === "figure");
  const row = (cells: readonly Prose[], tag: string): string =>
    `<tr>${cells.map((cell) => `<${tag}>${proseHtml(cell, true)}</${tag.slice(0, 2)}>`).join("")}</tr>`;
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
        return `<div class="scroll"><table><thead>${row(block.head, 'th scope="col"')}</thead><tbody>${block.rows.map((cells) => row(cells, "td")).join("\n")}</tbody></table></div>`;
      case "figure": {
        const caption = `<figcaption><b>Figure ${figures.indexOf(block) + 1}.</b> ${proseHtml(block.caption)}</figcaption>`;
        return `<figure${block.name === LIVE_FIGURE ? ' id="live"' : ""}><div class="drawing">${toSvg(block.scene, plainText(document, block.caption))}</div>${caption}</figure>`;
      }
      default:
        return displayHtml(block);
    }
  };
  return render("report/report.html", {
    mark: MARK,
    title: markupText(document.title),
    style: templateText("report/report.css"),
    contents: sections.map(
      ({ text }, at) => `<li><a href="#section-${at + 1}">${markupText(text)}</a></li>`,
    ),
    body: document.blocks.map(blockHtml).join("\n"),
    // Nothing in a script may end its element or open a comment.
    script: script?.replace(/<(?=\/script|!--|script)/gi, "\\x3C") ?? false,
  });
}
