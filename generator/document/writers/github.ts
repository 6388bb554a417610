import { MARK } from "../../formats/mark.js";
import { svgFile, toSvg } from "../../plot/svg.js";
import type { Document } from "../document.js";
import { displayLines } from "./latex-display.js";
import { type MarkdownMath, toMarkdown } from "./markdown.js";
import { plainText } from "./terminal.js";

const LATEX: MarkdownMath = {
  inline: ({ latex }) => `$\`${latex}\`$`,
  fence: "math",
  display: (_, block) =>
    `\\begin{aligned}\n${displayLines(block, 44)
      .map((line) => `& ${line}`)
      .join(" \\\\\n")}\n\\end{aligned}`,
};

/** GitHub shows no inline SVG, so the figures are files in a folder beside the page. */
export function toGithubMarkdown(
  document: Document,
  folder: string,
): { page: string; figures: Map<string, string> } {
  const figures = document.blocks.flatMap((block) =>
    block.kind === "figure"
      ? [
          [
            `${folder}/${block.name}.svg`,
            svgFile(toSvg(block.scene, plainText(document, block.caption))),
          ] as const,
        ]
      : [],
  );
  const page = toMarkdown(document, LATEX, folder).replaceAll(
    "\n\\end{aligned}\n```\n\n```math\n\\begin{aligned}\n",
    " \\\\\n",
  );
  return { page: `<!-- ${MARK}. -->\n\n${page}`, figures: new Map(figures) };
}
