// Cuts a row wherever a statement might end.
import { bare, TEXTS } from "./looks.js";
import {
  append,
  isSpace,
  type Node,
  type Nodes,
  print,
  tokenAt,
  trimmed,
  wordSet,
} from "./nodes.js";
import { bracketStep, isRelation, outermost, withWholeRelations } from "./signs.js";

/** A `gap` is `&` or `\quad`. A `stop` is a word, a semicolon or an arrow of implication. */
export type Cut = "row" | "gap" | "comma" | "stop";

export interface Clause {
  /** What stands before it. A gap gives way to any other cut. */
  readonly cut: Cut;
  /** The comma before it, with any space. */
  readonly comma: Nodes;
  readonly nodes: Nodes;
  readonly hasRelation: boolean;
}

const STOPS =
  /^(?:;|\\(?:implies|iff|(?:Longr|R|Leftr|Longleftr)ightarrow|therefore|forall|land|wedge))$/;
const CONNECTIVES = wordSet(`and And or where Where with With for For if If when whenever then so
  thus hence since provided such subject otherwise in on at i.e. s.t. et avec und mit con com para
  donde onde`);
const BARE_CONNECTIVE = /^(?:and|where|with|for)(?= |$)/;
const GAPS = /^(?:&|\\quad)$/;

const isText = (node: Node): boolean => TEXTS.has(node.text);

/** How many nodes from a place on are words between statements, and the mathematics among them. */
function wordsAt(nodes: Nodes, at: number): { length: number; math: Node[] } | undefined {
  const node = nodes[at]!;
  const before = nodes[at - 1];
  if (before && /^[_^]$/.test(before.text)) return undefined;
  if (isText(node)) {
    const words = print(node.children!);
    const first = /[a-z]\.[a-z]\.|\p{L}+/u.exec(words)?.[0] ?? "";
    if (!CONNECTIVES.has(first) && !words.endsWith(":")) return undefined;
    const maths = node.children!.filter(({ environment }) => environment === "math");
    const math = maths.flatMap((one) => [tokenAt(one, ";"), ...bare(one.children!)]);
    return { length: 1, math: withWholeRelations(math) };
  }
  if (node.text === "\\mathrm" && BARE_CONNECTIVE.test(print(nodes[at + 1]?.children ?? [])))
    return { length: 2, math: [] };
  if (!/^[awf]$/.test(node.text) || /^[a-z]$/i.test(before?.text ?? "")) return undefined;
  const ahead = nodes.slice(at, at + 6).map(({ text }) => (GAPS.test(text) ? " " : text));
  const word = BARE_CONNECTIVE.exec(ahead.join(""))?.[0];
  return word ? { length: word.length, math: [] } : undefined;
}

/** Words give way to a semicolon, and to the mathematics that they hold. */
function withoutWords(nodes: Nodes): Node[] {
  const result: Node[] = [];
  for (let at = 0; at < nodes.length;) {
    const words = wordsAt(nodes, at);
    if (words) append(result, [tokenAt(nodes[at]!, ";"), ...words.math]);
    else result.push(nodes[at]!);
    at += words?.length ?? 1;
  }
  return result;
}

/** A condition such as `(i = 1, 2)` loses its brackets. */
function unbracketed(nodes: Nodes): Nodes {
  const isBracketed = nodes[0]?.text.endsWith("(") && outermost(nodes).length === 1;
  const inner = nodes.slice(1, -1);
  return isBracketed && outermost(inner).some(isRelation) ? trimmed(inner) : nodes;
}

/** `depth` is the number of brackets that the rows before have left open. */
export function clausesOf(row: Nodes, depth: number): Clause[] {
  const clauses: Clause[] = [];
  let cut: Cut = "row";
  let comma: Nodes = [];
  let nodes: Node[] = [];
  let hasRelation = false;
  const finish = (): void => {
    const whole = trimmed(nodes);
    const inner = cut === "row" ? whole : unbracketed(whole);
    if (whole.length > 0) {
      clauses.push({ cut, comma, nodes: inner, hasRelation: hasRelation || inner !== whole });
      cut = "gap";
    }
    nodes = [];
    hasRelation = false;
  };
  const all = withoutWords(row);
  all.forEach((node, at) => {
    const { text } = node;
    const following = all[at + 1];
    depth = Math.max(0, depth + bracketStep(node));
    const endsSentence = text === "." && isFollowedByGap(all, at);
    if (depth > 0) nodes.push(GAPS.test(text) ? tokenAt(node, " ") : node);
    else if (GAPS.test(text)) finish();
    else if (STOPS.test(text) || endsSentence) {
      finish();
      cut = "stop";
    } else if (text === ",") {
      finish();
      if (cut === "gap") cut = "comma";
      comma = following && /^\d$/.test(following.text) ? [node] : [node, tokenAt(node, " ")];
    } else {
      nodes.push(node);
      hasRelation ||= isRelation(node);
    }
  });
  finish();
  return clauses;
}

/** A dot between factors is a product. One before a gap or the row's end closes a sentence. */
function isFollowedByGap(nodes: Nodes, at: number): boolean {
  const following = nodes.slice(at + 1, at + 4).find((node) => !isSpace(node));
  return !following || GAPS.test(following.text) || following.text === ";";
}

/** Whether nodes are only words, or the number of an equation. */
export const isRemark = (nodes: Nodes): boolean =>
  (nodes.some(isText) && nodes.every((node) => isText(node) || /^[ ().:]$/.test(node.text))) ||
  /^\(\d+(?:\.\d+)*[a-z]?\)$/.test(print(nodes));
