import type { Span } from "../../diagnostics/source.js";

/** A command, a character, a group or an environment, at its place in the author's files. */
export interface Node extends Span {
  /** A run of spaces is " ", an empty line `\par`, a group `{}` and an environment `\begin`. */
  readonly text: string;
  readonly children?: readonly Node[];
  /** Without its star. Mathematics in a sentence is `math`, and `\[ \]` is `displaymath`. */
  readonly environment?: string;
  /** A command that `\let` has copied keeps its standard meaning. */
  readonly isStandard?: boolean;
}

export type Nodes = readonly Node[];

export const wordSet = (words: string): ReadonlySet<string> => new Set(words.trim().split(/\s+/));

export const commandSet = (names: string): ReadonlySet<string> =>
  new Set([...wordSet(names)].map((name) => `\\${name}`));

export const tokenAt = ({ source, start, end }: Span, text: string): Node => ({
  source,
  start,
  end,
  text,
});

export const isGroup = (node: Node | undefined): boolean => node?.text === "{}";
export const isSpace = (node: Node): boolean => node.text === " " || node.text === "\\par";
const endsInWord = (node: Node | undefined): boolean =>
  !!node && !node.children && /\\[a-z]+$/i.test(node.text);

/** The stretch that nodes cover in the file of the first. */
export function spanOf(nodes: readonly Span[]): Span {
  const { source } = nodes[0]!;
  let { start, end } = nodes[0]!;
  for (const node of nodes) {
    if (node.source !== source) continue;
    start = Math.min(start, node.start);
    end = Math.max(end, node.end);
  }
  return source.span(start, end);
}

/** As `push`, for more items than a call takes. */
export function append<T>(list: T[], items: readonly T[]): void {
  for (const item of items) list.push(item);
}

export const trimmed = (nodes: Nodes, isBlank: (node: Node) => boolean = isSpace): Nodes =>
  nodes.slice(
    Math.max(
      0,
      nodes.findIndex((node) => !isBlank(node)),
    ),
    nodes.findLastIndex((node) => !isBlank(node)) + 1,
  );

export const contains = (nodes: Nodes, test: (node: Node) => boolean): boolean =>
  nodes.some((node) => test(node) || (!!node.children && contains(node.children, test)));

export function printNode({ text, children, environment }: Node): string {
  if (!children) return text === "\\par" ? " " : text;
  if (environment === "math") return `$${print(children)}$`;
  if (environment) return `\\begin{${environment}}${joined(children)}\\end{${environment}}`;
  return `${text === "{}" ? "" : text}{${joined(children)}}`;
}

function joined(nodes: Nodes): string {
  const texts = nodes.map((node, at) => {
    const wouldRunOn = /^[a-z]/i.test(node.text) && endsInWord(nodes[at - 1]);
    return wouldRunOn ? ` ${node.text}` : printNode(node);
  });
  return texts.join("");
}

/** As LaTeX on one line. */
export const print = (nodes: Nodes): string => joined(nodes).replace(/ {2,}/g, " ").trim();
