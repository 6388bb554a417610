// What the signs of a formula do to its structure.
import { commandSet, type Node, type Nodes } from "./nodes.js";

const spellings = (relation: string, texts: string): [string, string][] =>
  texts.split(" ").map((text) => [text, relation]);

const RELATIONS = new Map([
  ...spellings("=", "= ≡ ≔ \\equiv \\coloneqq \\coloneq \\eqqcolon \\triangleq \\doteq \\defeq"),
  ...spellings("~=", "≈ \\approx \\simeq \\cong \\thickapprox \\approxeq"),
  ...spellings("<", "< \\lt"),
  ...spellings(">", "> \\gt"),
  ...spellings("<=", "<= ≤ \\le \\leq \\leqslant \\leqq"),
  ...spellings(">=", ">= ≥ \\ge \\geq \\geqslant \\geqq"),
]);

/** These make a statement too, but not one whose sides can be compared. */
const OTHER_RELATIONS = commandSet(`in notin ne neq not sim propto ll gg to rightarrow mapsto
  longrightarrow subset subseteq`);
const OPERATORS = new Set([
  ..."+-−*/×·",
  ...commandSet("times cdot pm mp div ast big/ Big/ bigg/ Bigg/"),
]);

export const relationOf = (node: Node | undefined): string | undefined =>
  RELATIONS.get(node?.text ?? "");
export const isOtherRelation = (node: Node): boolean => OTHER_RELATIONS.has(node.text);
export const isRelation = (node: Node | undefined): boolean =>
  !!node && (RELATIONS.has(node.text) || isOtherRelation(node));
export const isOperator = (node: Node | undefined): boolean => OPERATORS.has(node?.text ?? "");

/** 1 for an opening bracket, -1 for a closing one. */
export function bracketStep({ text }: Node): number {
  if (/(?:[([]|\\\{|\\l(?:brace|brack|angle))$/.test(text)) return 1;
  return /(?:[)\]]|\\\}|\\r(?:brace|brack|angle))$/.test(text) ? -1 : 0;
}

/** How many brackets are open after some nodes. */
export const depthAfter = (nodes: Nodes, depth = 0): number =>
  nodes.reduce((open, node) => Math.max(0, open + bracketStep(node)), depth);

/** The nodes outside all brackets. */
export function outermost(nodes: Nodes): Node[] {
  let depth = 0;
  return nodes.filter((node) => {
    depth = Math.max(0, depth + bracketStep(node));
    return depth === 0;
  });
}

/** Makes one token of `:=`, `=:`, `<=`, `>=` and `\overset{def}{=}`. */
export function withWholeRelations(nodes: Nodes): Node[] {
  const result: Node[] = [];
  for (let at = 0; at < nodes.length; at++) {
    const node = nodes[at]!;
    const pair = node.text + (nodes[at + 1]?.text ?? "");
    const under = nodes[at + 2];
    const sign = under?.children?.length === 1 ? under.children[0] : under;
    if (/^\\(?:overset|stackrel)$/.test(node.text) && relationOf(sign)) {
      result.push(sign!);
      at += 2;
    } else if (/^(?::=|=:|\\colon=|<=|>=)$/.test(pair)) {
      result.push({ ...node, text: /[<>]/.test(pair) ? pair : "=" });
      at++;
    } else if (node.text === "{}" && node.children!.length === 1 && relationOf(node.children![0]))
      result.push(node.children![0]!);
    else result.push(node);
  }
  return result;
}
