import { div, neg, sub } from "../algebra/arithmetic.js";
import { differentiate } from "../algebra/differentiate.js";
import { distinct, type Expr, isZero, type Node, ONE, same, ZERO } from "../algebra/expression.js";
import { call, COMPARISONS } from "../algebra/functions.js";
import { dependence, memoisedFold, nodesOf, substitute, withArgs } from "../algebra/traverse.js";
import { allOf, anyOf } from "./operators.js";
import type { Translation } from "./translation.js";

export interface Firing {
  readonly time: Expr;
  /** A test of the parameters. */
  readonly guard: Expr;
}

/** The test `t relation time`. */
interface Edge {
  readonly relation: string;
  readonly time: Expr;
}

type Side = "before" | "at" | "after";

const MIRRORED: Readonly<Record<string, string>> = {
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
  "==": "==",
  "!=": "!=",
};

export const usesTime: (expr: Expr) => boolean = dependence(["t"]);

/** The relation that a time itself must have, for a relation to hold on one side of it. */
function relationOn(side: Side, relation: string): string {
  if (side === "at") return relation;
  if (relation.startsWith("<")) return side === "before" ? "<=" : "<";
  return side === "before" ? ">" : ">=";
}

/** Whether an edge's test holds just before, at or just after a time. */
function holdsNear(edge: Edge, time: Expr, side: Side): Expr {
  if (side !== "at" && edge.relation === "==") return ZERO;
  if (side !== "at" && edge.relation === "!=") return ONE;
  const relation = relationOn(side, edge.relation);
  const gap = sub(time, edge.time);
  return gap.kind === "number" ? call(relation, gap, ZERO) : call(relation, time, edge.time);
}

/** Solves a comparison for t, if it is linear in t. */
function edgeOf({ numberOf }: Translation, test: Node<"call">): Edge | undefined {
  const gap = sub(test.args[0]!, test.args[1]!);
  const slope = differentiate(gap, "t");
  const callsTime = nodesOf([gap]).some((part) => part.kind === "call" && usesTime(part));
  if (usesTime(slope) || !numberOf(slope) || callsTime) return undefined;
  const left = substitute(test.args[0]!, [["t", ZERO]]);
  const right = substitute(test.args[1]!, [["t", ZERO]]);
  return numberOf(slope) > 0
    ? { relation: test.name, time: div(sub(right, left), slope) }
    : { relation: MIRRORED[test.name]!, time: div(sub(left, right), neg(slope)) };
}

const turnsTrue = (from: Expr, to: Expr): Expr =>
  same(from, to) ? ZERO : allOf([call("not", from), to]);

/**
 * The times at which a trigger turns true. Undefined unless it only compares time with constants.
 */
export function firingsOf(
  translation: Translation,
  trigger: Expr,
  startsTrue: boolean,
): Firing[] | undefined {
  const { numberOf, start } = translation;
  const edges = new Map<string, Edge>();
  for (const test of nodesOf([trigger])) {
    if (test.kind !== "call" || !COMPARISONS.includes(test.name) || !usesTime(test)) continue;
    const edge = edgeOf(translation, test);
    if (!edge) return undefined;
    edges.set(test.key, edge);
  }
  const triggerNear = (time: Expr, side: Side): Expr =>
    memoisedFold<Expr>((part, args) => {
      const edge = edges.get(part.key);
      return edge ? holdsNear(edge, time, side) : withArgs(part, args);
    })(trigger);
  const isStart = (time: Expr): boolean => numberOf(time) === numberOf(start);

  const times = distinct([...edges.values()].map(({ time }) => time));
  const firings = times.map((time): Firing => {
    const at = triggerNear(time, "at");
    const onArrival = isStart(time) ? ZERO : turnsTrue(triggerNear(time, "before"), at);
    return { time, guard: anyOf([onArrival, turnsTrue(at, triggerNear(time, "after"))]) };
  });
  if (!startsTrue && numberOf(triggerNear(start, "at")))
    firings.unshift({ time: times.find(isStart) ?? start, guard: ONE });
  return firings.filter(({ guard }) => !isZero(guard));
}
