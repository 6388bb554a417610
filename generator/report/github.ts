import type { Document } from "../document/document.js";
import { type MarkdownMath, toMarkdown } from "../document/markdown.js";
import { plainText } from "../document/terminal.js";
import { MARK } from "../run/files.js";
import { displayLines } from "./display.js";
import { toSvg } from "./svg.js";

const LATEX: MarkdownMath = {
  inline: ({ latex }) => `$\`${latex}\`$`,
  fence: "math",
  display: (_, block) =>
    `\\begin{aligned}\n${displayLines(block, 44)
      .map((line) => `& ${line}`)
      .join(" \\\\\n")}\n\\end{aligned}`,
};

export const svgFile = (svg: string): string => `<!-- ${MARK}. -->\n${svg}\n`;

/** GitHub shows no inline SVG, so the figures are files in a folder beside the page. */
export function toGithubMarkdown(document: Document, folder: string): { page: string; figures: Map<string, string> } {
  const figures = document.blocks.flatMap((block) =>
    block.kind === "figure"
      ? [[`${folder}/${block.name}.svg`, svgFile(toSvg(block.scene, plainText(document, block.caption)))] as const]
      : [],
  );
  const page = toMarkdown(document, LATEX, folder).replaceAll(
    "\n\\end{aligned}\n```\n\n```math\n\\begin{aligned}\n",
    " \\\\\n",
  );
  return { page: `<!-- ${MARK}. -->\n\n${page}`, figures: new Map(figures) };
}
