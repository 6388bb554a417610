import { type Expr, same } from "../../algebra/expression.js";
import { nodesOf } from "../../algebra/traverse.js";
import type { Target } from "../../model/model.js";
import { loop } from "../build.js";
import type { References } from "../references.js";
import type { Statement } from "../routine.js";
import { formulasIn } from "../walk.js";
import type { Draft } from "./draft.js";

const loopsOf = ({ variables }: Draft): string => variables.map(({ key }) => key).join();

const areOtherElements = (a: Target | undefined, b: Target | undefined): boolean =>
  a !== undefined && b !== undefined && a.name === b.name && !same(a, b);

/** A draft may join a loop unless it touches another element of what the loop writes. */
function canJoin(group: readonly Draft[], draft: Draft): boolean {
  if (draft.variables.length === 0 || loopsOf(group[0]!) !== loopsOf(draft)) return false;
  if (group.some(({ result }) => areOtherElements(result, draft.result))) return false;
  const isUnfinished = (part: Expr): boolean =>
    part.kind === "element" && group.some(({ defines }) => areOtherElements(defines, part));
  return !nodesOf(draft.reads ?? formulasIn(draft.body)).some(isUnfinished);
}

/** Puts each draft inside its loops, which neighbours share where they can. */
export function inLoops(references: References, drafts: readonly Draft[]): Statement<Expr>[] {
  const groups: Draft[][] = [];
  for (const draft of drafts) {
    const group = groups.at(-1);
    if (group && canJoin(group, draft)) group.push(draft);
    else groups.push([draft]);
  }
  return groups.flatMap((group) =>
    group[0]!.variables.reduceRight(
      (body, variable) => [loop(references.rangeOf(variable), body)],
      group.flatMap(({ body }) => body),
    ),
  );
}
