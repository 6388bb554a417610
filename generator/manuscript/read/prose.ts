// The words of a manuscript, with the mathematics among them.
import { bare, DECORATIONS, skipRowSpacing, WRAPPERS } from "./looks.js";
import { append, isSpace, type Node, type Nodes, tokenAt, trimmed } from "./nodes.js";
import { depthAfter, isOperator, isRelation } from "./signs.js";
import { signatures, Stream } from "./stream.js";
import { mathOf } from "./tree.js";

const UNSPOKEN = new Map([
  ...DECORATIONS,
  ...signatures({ m: "label bibliography bibliographystyle", sm: "hspace", om: "author todo" }),
]);
const MAX_GLUE = 5;
const ABBREVIATION =
  /(?:^|[^a-z])(?:e\.g|i\.e|al|cf|eqn?s?|figs?|tab|refs?|sec|vs|resp|approx|no|ca)\.$/i;

export const isMath = (node: Node | undefined): boolean => node?.environment === "math";

/** Whether the author has left mathematics only for a moment, as in `$(S$, $I)$` or `$a$ = $b$`. */
function isOneFormula(first: Nodes, depth: number, glue: Nodes, second: Nodes): boolean {
  const signs = trimmed(glue);
  if (signs.length > 1) return false;
  if (signs[0]) return signs[0].text === "," ? depth > 0 : /^[=+<>]$/.test(signs[0].text);
  const ends = [first.findLast((node) => !isSpace(node)), trimmed(second)[0]];
  const isStarred = ends[0]?.text === "*";
  return (
    depth > 0 ||
    ends.some(isRelation) ||
    (!isStarred && isOperator(ends[0])) ||
    ends[1]?.text === "+"
  );
}

/** A piece of inline mathematics, with those after it that go on with it. */
function wholeMath(first: Node, stream: Stream): Node {
  const children = [...first.children!];
  let depth = depthAfter(children);
  let last = first;
  for (;;) {
    const ahead = Array.from({ length: MAX_GLUE }, (_, at) => stream.peek(at));
    const distance = ahead.findIndex(isMath);
    const glue = ahead.slice(0, distance) as Node[];
    if (distance < 0 || !isOneFormula(children, depth, glue, ahead[distance]!.children!)) break;
    last = ahead[distance]!;
    append(children, [...glue, ...last.children!]);
    depth = depthAfter(last.children!, depth);
    for (let count = 0; count <= distance; count++) stream.next();
  }
  return mathOf([first, last], children);
}

/** Without what only changes looks. It does not go into groups and environments. */
export function spoken(nodes: Nodes): Node[] {
  const stream = new Stream(nodes);
  const result: Node[] = [];
  for (let node; (node = stream.next());) {
    const { text } = node;
    if (UNSPOKEN.has(text)) stream.skip(UNSPOKEN.get(text)!);
    else if (WRAPPERS.has(text)) {
      stream.skip(WRAPPERS.get(text)!);
      stream.putBack(stream.argument());
    } else if (text === "\\\\" || text === "\\newline") {
      skipRowSpacing(stream);
      result.push(tokenAt(node, " "));
    } else if (text === "~" || text === "\\ ") result.push(tokenAt(node, " "));
    else if (isMath(node)) result.push(wholeMath(node, stream));
    else if (text !== "$" && !/^\\[be]group$/.test(text)) result.push(node);
  }
  return result;
}

/** As a passage shows them, at any depth. */
export const shown = (nodes: Nodes): Nodes =>
  nodes.map((node) => {
    if (!node.children) return node;
    return { ...node, children: isMath(node) ? bare(node.children) : shown(spoken(node.children)) };
  });

/** The pieces of inline mathematics, at any depth. */
export const mathsIn = (nodes: Nodes): Node[] =>
  nodes.flatMap((node) => (isMath(node) ? node : mathsIn(spoken(node.children ?? []))));

/** Whether the space after some words ends their sentence. */
export function endsSentence(words: Nodes, following: Node | undefined): boolean {
  const last = words.at(-1);
  if (!last || /^\p{Ll}$/u.test(following?.text ?? "")) return false;
  if (isMath(last)) return trimmed(last.children!).at(-1)?.text === ".";
  if (!/^[.?!]$/.test(last.text)) return false;
  const ending = words.slice(-8).map(({ text }) => text);
  return !ABBREVIATION.test(ending.join(""));
}
