// The rows of a display, however its environments nest.
import { splitWhere } from "../../syntax/latex/split.js";
import { bodyOf, CASES, DISPLAYS, LAYOUTS } from "./environments.js";
import { takesArgument } from "./looks.js";
import { append, isGroup, isSpace, type Node, type Nodes, print } from "./nodes.js";
import { tokenAt, trimmed } from "./nodes.js";
import { bracketStep, isRelation, relationOf, withWholeRelations } from "./signs.js";
import { Stream } from "./stream.js";

export interface Row {
  readonly nodes: Nodes;
  readonly label: string | undefined;
  readonly isNumbered: boolean;
}

const OPENING_BRACE = /^\\(?:left|[bB]igg?l?)(?:\.|\\\{|\\lbrace)$/;
const CLOSING_BRACE = /^\\(?:right|[bB]igg?r?)(?:\.|\\\}|\\rbrace)$/;
const DERIVATIVE = /frac\{(?:d|\\mathrm)|\\[dD]ot|'|\\prime|D\}?[_^]|\/ ?d/;

export const isRowEnd = ({ text }: Node): boolean => text === "\\\\";
const isMark = ({ text }: Node): boolean => text === "\\label" || text === "\\nonumber";
export const isBlank = (node: Node): boolean =>
  isSpace(node) || isMark(node) || node.text === "&" || node.text === "\\quad";
const isEquals = (node: Node): boolean => relationOf(node) === "=";

/** Whether the left side of a statement looks like a derivative. */
export const isDerivative = (nodes: Nodes): boolean =>
  DERIVATIVE.test(print(splitWhere(nodes, isRelation)[0]!));

const isStack = ({ environment = "" }: Node): boolean =>
  environment === "array" ||
  environment === "matrix" ||
  [CASES, LAYOUTS, DISPLAYS].some((names) => names.has(environment));

/** Takes off braces that stand around whole equations or stacks of them, as some editors write. */
function ungrouped(nodes: Nodes): Node[] {
  const stream = new Stream(withWholeRelations(nodes));
  const result: Node[] = [];
  for (let node; (node = stream.next());) {
    const inner = isGroup(node) && !takesArgument(result) ? node.children! : undefined;
    const isScripted = /^[_^]$/.test(stream.upcoming()?.text ?? "");
    if (inner?.length === 0 && !isScripted) continue;
    if (inner?.some((child) => isEquals(child) || isStack(child)) && !isScripted)
      stream.putBack(withWholeRelations(inner));
    else if (node.text === "\\intertext" || node.text === "\\shortintertext") {
      stream.argument();
      result.push(tokenAt(node, "\\\\"));
    } else if (node.text !== "\\hline") result.push(node);
  }
  return result;
}

/** Whether a stack holds statements or lines of one. If not, it is a matrix or a value by cases. */
function holdsStatements(stack: Node, body: Nodes, before: Nodes): boolean {
  const rows = splitWhere(body, isRowEnd);
  const last = before.findLast((node) => !isBlank(node));
  const isBraced = CASES.has(stack.environment!) || /\\\{$|\\lbrace$/.test(last?.text ?? "");
  const statement = before.slice(before.findLastIndex(({ text }) => /^[,;]$/.test(text)) + 1);
  if (isBraced && statement.some(isRelation)) {
    const equations = rows.filter((row) => relationOf(row.find(isRelation)) === "=");
    return equations.filter(isDerivative).length > 1;
  }
  if (stack.environment !== "array" && stack.environment !== "matrix") return true;
  const isInBrackets = !!last && (bracketStep(last) > 0 || /\||vert$/i.test(last.text));
  return (
    body.some(isRelation) || (!isInBrackets && !!last && !body.some(({ text }) => text === "&"))
  );
}

/** How far back a stack looks for the start of its statement. */
const MAX_LOOK_BACK = 300;

function flattened(nodes: Nodes): Node[] {
  const stream = new Stream(ungrouped(nodes));
  const result: Node[] = [];
  for (let node; (node = stream.next());) {
    if (!isStack(node)) {
      result.push(node);
      continue;
    }
    const body = ungrouped(bodyOf(node));
    const recent = result.slice(-MAX_LOOK_BACK);
    const row = recent.slice(recent.findLastIndex(isRowEnd) + 1);
    if (!holdsStatements(node, body, row)) {
      const last = row.findLast((one) => !isBlank(one));
      // A brace before an array is `cases` by another name.
      const isCases = /^\\left\\(?:\{|lbrace)$/.test(last?.text ?? "") && stream.accept("\\right.");
      if (isCases) result.length = result.lastIndexOf(last!);
      result.push(isCases ? { ...node, environment: "cases", children: body } : node);
      continue;
    }
    const isSystem = body.some(isRelation) && !isRelation(body.find((one) => !isBlank(one)));
    if (isSystem) {
      const opener = row.findLast((one) => !isBlank(one));
      const isBraced = OPENING_BRACE.test(opener?.text ?? "");
      if (isBraced) result.splice(result.lastIndexOf(opener!), 1);
      // What stands before a system, such as `(M) =`, is its name.
      if (row.some((one) => !isBlank(one) && one !== opener) || (opener && !isBraced))
        result.push(tokenAt(node, "\\\\"), tokenAt(node, "\\implies"));
    }
    append(result, flattened(body));
    if (!isSystem) continue;
    while (stream.peek() && (isBlank(stream.peek()!) || isRowEnd(stream.peek()!)))
      result.push(stream.next()!);
    if (CLOSING_BRACE.test(stream.peek()?.text ?? "")) stream.next();
    result.push(tokenAt(node, ";"));
  }
  return result;
}

/** Without a brace that stands before everything, with no environment of its own. */
function unbraced(nodes: Nodes): Nodes {
  const inner = trimmed(nodes, isBlank);
  const isBraced = inner[0]?.text === "\\left\\{" && inner.at(-1)!.text === "\\right.";
  return isBraced ? nodes.filter((node) => node !== inner[0] && node !== inner.at(-1)) : nodes;
}

/** Of mathematics that is `bare` with its gaps. */
export function rowsOf(nodes: Nodes): Row[] {
  return splitWhere(unbraced(flattened(nodes)), isRowEnd).map((row) => {
    const label = row.find(({ text }) => text === "\\label");
    return {
      nodes: trimmed(row.filter((node) => !isMark(node))),
      label: label && print(label.children!),
      isNumbered: !row.some(({ text }) => text === "\\nonumber"),
    };
  });
}
