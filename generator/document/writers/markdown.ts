import { printable } from "../../diagnostics/diagnostic.js";
import {
  type Block,
  type Document,
  type Inline,
  isExpr,
  type MathBlock,
  type Notation,
  type Prose,
} from "../document.js";
import { formulaText, plainText } from "./terminal.js";

/** How mathematics is set: in the spec language, or as LaTeX. */
export interface MarkdownMath {
  inline(math: Notation): string;
  readonly fence: string;
  display(document: Document, block: MathBlock): string;
}

const codeSpan = (text: string): string => `\`${printable(text).replace(/`/g, "'")}\``;
const markdownText = (text: string): string =>
  printable(text).replace(/[\\`*_[\]<>#$~&!|]|(?<=\w):(?=\/)|(?<=^\d+)[.)]|^[-+]/g, "\\$&");

export const SPEC_NOTATION: MarkdownMath = {
  inline: ({ text }) => codeSpan(text),
  fence: "text",
  display: formulaText,
};

export function toMarkdown(document: Document, math: MarkdownMath, figureFolder = ""): string {
  const partText = (part: Inline): string => {
    if (typeof part === "string") return markdownText(part);
    if (isExpr(part)) return math.inline(document.math(part));
    return "code" in part ? codeSpan(part.code) : math.inline(part);
  };
  const inline = (prose: Prose): string => prose.map(partText).join("");
  const row = (cells: readonly Prose[]): string =>
    `| ${cells.map((cell) => inline(cell).replace(/(?<!\\)\|/g, "\\|")).join(" | ")} |`;
  const blockText = (block: Block): string => {
    switch (block.kind) {
      case "heading":
        return `${"#".repeat(block.level + 1)} ${markdownText(block.text)}`;
      case "paragraph":
        return inline(block.prose);
      case "figure": {
        const path = [figureFolder, `${block.name}.svg`].map((part) =>
          encodeURIComponent(part).replace(/[()]/g, (c) => `%${c.charCodeAt(0).toString(16)}`),
        );
        const description = markdownText(plainText(document, block.caption));
        return `![${description}](${path.join("/")})\n\n${inline(block.caption)}`;
      }
      case "list":
        return block.items.map((item) => `- ${inline(item)}`).join("\n");
      case "table":
        return [
          row(block.head),
          `|${" --- |".repeat(block.head.length)}`,
          ...block.rows.map(row),
        ].join("\n");
      default:
        return `\`\`\`${math.fence}\n${math.display(document, block)}\n\`\`\``;
    }
  };
  const text = [`# ${markdownText(document.title)}`, ...document.blocks.map(blockText)].join(
    "\n\n",
  );
  return `${text.replaceAll("\n```\n\n```text\n", "\n")}\n`;
}
