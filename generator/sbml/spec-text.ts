import type { Expr } from "../algebra/expression.js";
import type { Rational } from "../algebra/rational.js";
import { atom, type Printed } from "../print/layout.js";
import { TextPrinter } from "../print/text.js";
import type { Item } from "./inventory.js";
import { attributeOf, childOf, type Element } from "./xml.js";

const COMMENT_WIDTH = 110;

/** A line of a spec, with a comment above it. */
export interface Statement {
  readonly parts: readonly (string | Expr)[];
  readonly comment?: string;
}

/** Keeps numbers as the decimals they were: 2.8, not 14/5. */
export class DecimalPrinter extends TextPrinter {
  protected override decimal(value: Rational): Printed | undefined {
    const text = value.toDecimal();
    const isPlain = text !== undefined && !text.includes("e");
    return super.decimal(value) ?? (isPlain ? atom(text) : undefined);
  }
}

const oneLine = (text: string): string => text.replace(/[\s\p{Cc}]+/gu, " ").trim();
export const quoted = (text: string): string => `"${oneLine(text).replaceAll('"', "'")}"`;

/** Blocks of XHTML may touch, so each element's text is set apart. */
function textOf(element: Element | undefined): string {
  const texts: string[] = [];
  const stack = element ? [...element.childNodes].reverse() : [];
  while (stack.length > 0) {
    const node = stack.pop()!;
    if (node.nodeType === node.TEXT_NODE) texts.push(node.nodeValue!);
    else if (node.localName !== "style") stack.push(...[...node.childNodes].reverse());
  }
  return oneLine(texts.join(" "));
}

export const notesOf = (element: Element): string => textOf(childOf(element, "notes"));

export const commentLines = (text: string): string[] =>
  (oneLine(text).match(new RegExp(`\\S.{0,${COMMENT_WIDTH}}(?= |$)|\\S+`, "g")) ?? []).map(
    (line) => `# ${line}`,
  );

/** Adds an item's name as the description, and its notes as a comment. */
export function described<T extends Statement>(line: T, { element, id }: Item): T {
  const { parts } = line;
  const name = attributeOf(element, "name");
  return {
    ...line,
    parts: name && name !== id ? [...parts, ` ${quoted(name)}`] : parts,
    comment: notesOf(element),
  };
}

export function spec(
  head: readonly (readonly string[])[],
  sections: readonly (readonly Statement[])[],
  printer: TextPrinter,
): string {
  const linesOf = ({ parts, comment = "" }: Statement): string[] => [
    ...commentLines(comment),
    parts.map((part) => (typeof part === "string" ? part : printer.print(part))).join(""),
  ];
  const blocks = [...head, ...sections.map((section) => section.flatMap(linesOf))];
  const paragraphs = blocks.filter((lines) => lines.length > 0).map((lines) => lines.join("\n"));
  return `${paragraphs.join("\n\n")}\n`;
}

export const formulasOf = (statements: readonly Statement[]): Expr[] =>
  statements.flatMap(({ parts }) => parts.filter((part) => typeof part !== "string"));
