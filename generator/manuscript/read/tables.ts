// The cells of a table.
import { splitWhere } from "../../syntax/latex/split.js";
import { bodyOf, TABLES } from "./environments.js";
import { skipRowSpacing, TEXTS } from "./looks.js";
import { append, contains, isGroup, isSpace, type Node, type Nodes } from "./nodes.js";
import { print, tokenAt, trimmed } from "./nodes.js";
import { isMath, spoken } from "./prose.js";
import { isRowEnd } from "./rows.js";
import { signatures, Stream } from "./stream.js";
import { mathOf } from "./tree.js";

export interface Grid {
  readonly rows: readonly (readonly Nodes[])[];
  /** A `longtable` holds its own. */
  readonly caption: Nodes | undefined;
}

const MAX_COLUMN_SPAN = 20;

const RULES = signatures({
  "": "hline hdashline botrule colrule br mr",
  o: "toprule midrule bottomrule addlinespace",
  m: "cline hhline Xhline cdashline",
  opm: "cmidrule",
  mmm: "specialrule",
});
/** The cell's text is the argument after these. */
const BOXES = signatures({
  omomo: "multirow",
  so: "makecell thead shortstack",
  om: "parbox",
});
const PARTS = /^\\end(?:firsthead|head|foot|lastfoot)$/;

/** Takes the width and the columns from the start of a table, and gives the columns. */
function readColumns(stream: Stream): Nodes {
  stream.option();
  if (/^[ts]$/.test(stream.upcoming()?.text ?? "")) {
    // As in `to \linewidth`.
    while (stream.peek() && !isGroup(stream.peek())) stream.next();
  }
  const first = stream.argument();
  if (!/^[\d. ]*(?:\\[a-z]+|cm|mm|in|pt|em|pc)$/.test(print(first))) return first;
  stream.option();
  return stream.argument();
}

/** Without the boxes and inner tables that break a cell's lines. */
function unboxed(cell: Nodes): Nodes {
  const stream = new Stream(cell);
  const result: Node[] = [];
  for (let node; (node = stream.next());) {
    if (BOXES.has(node.text)) {
      stream.skip(BOXES.get(node.text)!);
      stream.putBack(stream.argument());
    } else if (TABLES.has(node.environment ?? "")) {
      for (const inner of gridOf(node).rows.flat()) append(result, [...inner, tokenAt(node, " ")]);
    } else if (node.environment && !isMath(node)) stream.putBack(bodyOf(node));
    else result.push(node);
  }
  const content = trimmed(spoken(result));
  return content.length === 1 && isGroup(content[0]) ? unboxed(content[0]!.children!) : content;
}

/** A `\multicolumn` is not set as its column is. */
function cellsOf(row: Nodes, isMathColumn: (column: number) => boolean): Nodes[] {
  const cells: Nodes[] = [];
  for (const cell of splitWhere(row, ({ text }) => text === "&")) {
    const at = cell.findIndex(({ text }) => text === "\\multicolumn");
    if (at < 0) {
      cells.push(isMathColumn(cells.length) ? mathCell(cell) : unboxed(cell));
      continue;
    }
    const stream = new Stream(cell.slice(at + 1));
    const count = Math.min(Number(print(stream.argument())) || 1, MAX_COLUMN_SPAN);
    stream.skip("m");
    cells.push(unboxed([...stream.argument(), ...stream.rest()]));
    for (let extra = 1; extra < count; extra++) cells.push([]);
  }
  return cells;
}

/** A cell of an `array` is mathematics, but for its `\text`. */
function mathCell(cell: Nodes): Nodes {
  const content = trimmed(cell);
  if (content.length === 2 && TEXTS.has(content[0]!.text) && isGroup(content[1]))
    return unboxed(content[1]!.children!);
  return content.length === 0 || content.some(isMath) ? content : [mathOf(content, content)];
}

/** Which columns are set as mathematics by `>{$}c<{$}`. */
function mathColumns(columns: Nodes): boolean[] {
  const flags: boolean[] = [];
  let isMathColumn = false;
  columns.forEach((node, at) => {
    if (columns[at - 1]?.text === ">") isMathColumn = contains([node], ({ text }) => text === "$");
    if (!/^[a-z]$/i.test(node.text)) return;
    flags.push(isMathColumn);
    isMathColumn = false;
  });
  return flags;
}

export function gridOf(table: Node): Grid {
  const stream = new Stream(table.children!);
  const isMathColumn = mathColumns(readColumns(stream));
  const content: Node[] = [];
  let caption: Nodes | undefined;
  let partStart = 0;
  let hasHead = false;
  for (let node; (node = stream.next());) {
    const { text } = node;
    if (RULES.has(text)) stream.skip(RULES.get(text)!);
    else if (text === "\\caption") {
      stream.skip("so");
      const words = stream.argument();
      caption ??= words;
    } else if (PARTS.test(text)) {
      // A long table repeats its head, and its feet only say that it goes on.
      if (hasHead || text.endsWith("foot")) content.length = partStart;
      hasHead ||= text.endsWith("head");
      partStart = content.push(tokenAt(node, "\\\\"));
    } else if (isRowEnd(node) || text === "\\tabularnewline" || text === "\\cr") {
      skipRowSpacing(stream);
      content.push(tokenAt(node, "\\\\"));
    } else content.push(node);
  }
  const rows = splitWhere(content, isRowEnd).map((row) =>
    cellsOf(row, (column) => table.environment === "array" || !!isMathColumn[column]),
  );
  return { rows: rows.filter((row) => row.some((cell) => cell.length > 0)), caption };
}

/** The `array` that is all of some mathematics, if it is a table and not a system. */
export function arrayTableIn(math: Node): Node | undefined {
  const [array, ...others] = spoken(math.children!).filter(
    (node) => !isSpace(node) && !/^[.,]$/.test(node.text),
  );
  if (array?.environment !== "array" || others.length > 0) return undefined;
  const rows = splitWhere(array.children!, isRowEnd).filter((row) =>
    row.some(({ text }) => text === "&"),
  );
  const equations = rows.filter((row) => contains(row, ({ text }) => text === "="));
  const isRuled = array.children!.some(({ text }) => RULES.has(text));
  const isTable = isRuled ? equations.length < rows.length / 2 : equations.length === 0;
  return rows.length > 1 && isTable ? array : undefined;
}
