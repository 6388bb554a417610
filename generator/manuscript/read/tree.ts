// Pairs braces, environments and dollars, once the macros that may hold them are expanded.
import { fail, type Reporter } from "../../diagnostics/diagnostic.js";
import { DISPLAYS, TABLES } from "./environments.js";
import { append, isGroup, type Node, type Nodes, spanOf } from "./nodes.js";

const MAX_DEPTH = 200;

const SHORTHANDS = new Map([
  ["\\[", "\\begin{displaymath}"],
  ["\\]", "\\end{displaymath}"],
  ["\\(", "\\begin{math}"],
  ["\\)", "\\end{math}"],
]);

const environmentOf = (name: string, ends: Nodes, children: Nodes): Node => ({
  ...spanOf(ends),
  text: "\\begin",
  environment: name,
  children,
});

export const mathOf = (ends: Nodes, children: Nodes): Node => environmentOf("math", ends, children);

/** Where the mathematics that starts at a place ends. A slip spoils only its paragraph or cell. */
function closingDollar(nodes: Nodes, from: number, isDisplay: boolean): number | undefined {
  for (let at = from; at < nodes.length; at++) {
    const { text } = nodes[at]!;
    if (text === "$") return !isDisplay || nodes[at + 1]?.text === "$" ? at : undefined;
    if (!isDisplay && (text === "\\par" || text === "&")) break;
    if (!isDisplay && DISPLAYS.has(nodes[at]!.environment ?? "")) break;
  }
  return undefined;
}

function withMath(nodes: Nodes, reporter: Reporter): Node[] {
  const result: Node[] = [];
  for (let at = 0; at < nodes.length; at++) {
    const node = nodes[at]!;
    const following = nodes[at + 1];
    const width = following?.text === "$" ? 2 : 1;
    const end = node.text === "$" ? closingDollar(nodes, at + width, width === 2) : undefined;
    if (end !== undefined) {
      const ends = [node, nodes[end + width - 1]!];
      const name = width === 2 ? "displaymath" : "math";
      result.push(environmentOf(name, ends, nodes.slice(at + width, end)));
      at = end + width - 1;
    } else if (node.text === "\\ensuremath" && isGroup(following)) {
      result.push(mathOf([node, following!], following!.children!));
      at++;
    } else {
      // A dollar by itself in braces belongs to the layout of a table's column.
      if (node.text === "$" && nodes.length > 2)
        reporter.report("manuscript-source", node, "this `$` has no partner");
      result.push(node);
    }
  }
  return result;
}

interface Open {
  /** An environment's name, or `{`. */
  readonly name: string;
  readonly token: Node;
  readonly children: Node[];
}

export function treeOf(tokens: Nodes, reporter: Reporter): Nodes {
  const root: Node[] = [];
  const open: Open[] = [];
  const current = (): Node[] => open.at(-1)?.children ?? root;

  const abandonDownTo = (depth: number): void => {
    while (open.length > depth) {
      const { name, token, children } = open.pop()!;
      if (DISPLAYS.has(name) || TABLES.has(name))
        reporter.report(
          "manuscript-source",
          token,
          `this \`${name}\` never ends, and was not read`,
        );
      append(current(), children);
    }
  };
  const close = (name: string, closer: Node): void => {
    const depth = open.findLastIndex((one) => one.name === name || one.name === "{");
    if (open[depth]?.name !== name) return;
    abandonDownTo(depth + 1);
    const { token, children } = open.pop()!;
    const inner = withMath(children, reporter);
    const ends = [token, closer];
    if (name === "{") current().push({ ...spanOf(ends), text: "{}", children: inner });
    else current().push(environmentOf(name, ends, inner));
  };

  for (const token of tokens) {
    const text = SHORTHANDS.get(token.text) ?? token.text;
    const [, side, name] = /^\\(begin|end)\{(.*?)\*?\}$/.exec(text) ?? [];
    if (text === "{" || side === "begin") open.push({ name: name ?? "{", token, children: [] });
    else if (text === "}" || side === "end") close(name ?? "{", token);
    else current().push(token);
    if (open.length > MAX_DEPTH)
      fail(
        "limit",
        token,
        `braces and environments may nest ${MAX_DEPTH} deep`,
        "Look for those that are never closed.",
      );
  }
  abandonDownTo(0);
  return withMath(root, reporter);
}
