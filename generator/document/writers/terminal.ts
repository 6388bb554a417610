import { printable } from "../../diagnostics/diagnostic.js";
import {
  type Block,
  type Document,
  type Inline,
  isExpr,
  type MathBlock,
  type Prose,
} from "../document.js";

const WIDTH = 100;
/** A formula is cut inside at most this many levels of brackets. */
const MAX_CUT_DEPTH = 6;
/** A cell this long does not widen its column. */
const LONG_CELL = 60;

function wrapped(pieces: readonly string[], first: string, later: string): string {
  const lines = [first + (pieces[0] ?? "")];
  for (const piece of pieces.slice(1)) {
    if (lines.at(-1)!.length + piece.length < WIDTH) lines[lines.length - 1] += ` ${piece}`;
    else lines.push(later + piece);
  }
  return lines.join("\n");
}

/**
 * Cuts a formula before its outermost signs, and deeper only where a piece is still too long for a
 * line.
 */
function piecesOf(formula: string, level = 0): string[] {
  const pieces = [""];
  let depth = 0;
  for (const part of formula.split(/ (?=[-+=] )/)) {
    if (depth <= level && pieces[0]) pieces.push(part);
    else pieces[pieces.length - 1] += (pieces[0] ? " " : "") + part;
    depth += part.split("(").length - part.split(")").length;
  }
  return pieces.flatMap((piece) =>
    piece.length > WIDTH - 10 && level < MAX_CUT_DEPTH ? piecesOf(piece, level + 1) : [piece],
  );
}

const wrappedFormula = (formula: string): string => wrapped(piecesOf(formula), "", "    ");

function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0]!.map((_, column) =>
    rows.reduce(
      (most, row) => (row[column]!.length < LONG_CELL ? Math.max(most, row[column]!.length) : most),
      0,
    ),
  );
  return rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column]!)).join("   "));
}

export function plainText(document: Document, prose: Prose): string {
  const partText = (part: Inline): string => {
    if (typeof part === "string") return part;
    if (isExpr(part)) return document.printer.print(part);
    return "code" in part ? `\`${part.code}\`` : part.text;
  };
  return printable(prose.map(partText).join(""));
}

/** A formula or matrix in the spec language. Long lines go on as they would in a spec. */
export function formulaText(document: Document, block: MathBlock): string {
  const { printer } = document;
  if (block.kind === "formula") {
    const line = [block.left?.text, printer.print(block.expr), block.right?.text]
      .filter(Boolean)
      .join(" ");
    return wrappedFormula(line);
  }
  const cells = block.rows.map((row) => row.map((entry) => printer.print(entry)));
  const lines = aligned(cells);
  const name = block.left.text;
  if (lines.every((line) => line.length < WIDTH && line.length === lines[0]!.length))
    return [`${name} =`, ...lines.map((line) => `  [ ${line} ]`)].join("\n");
  const entries = cells.flatMap((row, i) =>
    row.flatMap((cell, j) =>
      cell === "0" ? [] : [wrappedFormula(`${name}[${i + 1},${j + 1}] = ${cell}`)],
    ),
  );
  return [
    ...entries,
    ...(entries.length < cells.flat().length ? [`All other entries of ${name} are 0.`] : []),
  ].join("\n");
}

const isUnbroken = (part: Inline): boolean =>
  typeof part === "object" && "code" in part && !!part.isUnbroken;

function blockText(document: Document, block: Block): string {
  const text = (prose: Prose): string => plainText(document, prose);
  switch (block.kind) {
    case "heading":
      return block.level === 1
        ? `${printable(block.text)}\n${"-".repeat(block.text.length)}`
        : `${printable(block.text)}:`;
    case "paragraph":
      if (block.prose.some(isUnbroken)) return text(block.prose);
      return wrapped(text(block.prose).split(" "), "", "");
    case "figure":
      return text(block.caption);
    case "list":
      return block.items.map((item) => wrapped(text(item).split(" "), "  - ", "    ")).join("\n");
    case "table":
      return aligned([block.head, ...block.rows].map((row) => row.map(text)))
        .map((line) => `  ${line}`.trimEnd())
        .join("\n");
    default:
      return formulaText(document, block).replace(/^/gm, "  ");
  }
}

export function toTerminal(document: Document): string {
  const { blocks, title } = document;
  const isTight = (block: Block, before: Block | undefined): boolean =>
    (block.kind === "formula" && before?.kind !== "matrix") ||
    before?.kind === "heading" ||
    (block.kind === "paragraph" && block.prose[0] === "where");
  const body = blocks.map(
    (block, at) => (isTight(block, blocks[at - 1]) ? "\n" : "\n\n") + blockText(document, block),
  );
  return `${printable(title)}\n${"=".repeat(Math.min(title.length, WIDTH))}${body.join("")}\n`;
}
