import { MARK, sealed } from "../../formats/mark.js";
import { svgFile, toSvg } from "../../plot/svg.js";
import type { Document } from "../document.js";
import { displayIn } from "./latex-display.js";
import { type MarkdownMath, toMarkdown } from "./markdown.js";
import { plainText } from "./terminal.js";

/** The width of a page, in ems. */
const WIDTH = 44;

const LATEX: MarkdownMath = {
  inline: ({ latex }) => `$\`${latex}\`$`,
  fence: "math",
  display: (_, block) => displayIn("aligned", block, WIDTH),
};

/** GitHub shows no inline SVG, so the figures are files in a folder beside the page. */
export function toGithubMarkdown(
  document: Document,
  folder: string,
): { page: string; figures: Map<string, string> } {
  const figures = new Map<string, string>();
  for (const { name, scene, caption } of document.blocks.filter((block) => block.kind === "figure"))
    figures.set(`${folder}/${name}.svg`, svgFile(toSvg(scene, plainText(document, caption))));
  const page = toMarkdown(document, LATEX, folder).replaceAll(
    "\n\\end{aligned}\n```\n\n```math\n\\begin{aligned}\n",
    " \\\\\n",
  );
  return { page: sealed(`<!-- ${MARK}. -->\n\n${page}`), figures };
}
