import { add, div, mul, neg, sub } from "../algebra/arithmetic.js";
import { differentiate } from "../algebra/differentiate.js";
import { type Expr, isUndefined, isZero, ONE, same, symbol, ZERO } from "../algebra/expression.js";
import { call, COMPARISONS } from "../algebra/functions.js";
import {
  dependence,
  memoisedFold,
  namesIn,
  nodesOf,
  substitute,
  withArgs,
} from "../algebra/traverse.js";
import type { Reporter } from "../diagnostics/diagnostic.js";
import { hasMath } from "./inventory.js";
import { allOf, anyOf, asTest } from "./operators.js";
import type { Translation } from "./translation.js";
import { attributeOf, childOf, type Element, flagOf, labelOf, listIn } from "./xml.js";

export interface ImportedChange {
  readonly event: Element;
  readonly time: Expr;
  /** The new value of each holder. */
  readonly values: ReadonlyMap<string, Expr>;
}

interface Firing {
  readonly time: Expr;
  /** A test of the parameters. */
  readonly guard: Expr;
}

const MIRRORED: Readonly<Record<string, string>> = {
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
  "==": "==",
  "!=": "!=",
};
const usesTime = dependence(["t"]);

/** Whether `t relation edge` holds just before (−1), at (0) or just after (1) a time. */
function holdsNear(relation: string, edge: Expr, time: Expr, side: number): Expr {
  if (side !== 0 && (relation === "==" || relation === "!=")) return relation === "==" ? ZERO : ONE;
  const exact =
    side === 0 ? relation : relation[0] === "<" ? (side < 0 ? "<=" : "<") : side < 0 ? ">" : ">=";
  return sub(time, edge).kind === "number"
    ? call(exact, sub(time, edge), ZERO)
    : call(exact, time, edge);
}

/** The times at which a trigger turns true. Undefined unless it only compares time with constants. */
function firingsOf(
  translation: Translation,
  trigger: Expr,
  startsTrue: boolean,
): Firing[] | undefined {
  const { numberOf, start } = translation;
  const edges = new Map<string, { relation: string; edge: Expr }>();
  for (const test of nodesOf([trigger])) {
    if (test.kind !== "call" || !COMPARISONS.includes(test.name) || !usesTime(test)) continue;
    const gap = sub(test.args[0]!, test.args[1]!);
    const slope = differentiate(gap, "t");
    if (
      usesTime(slope) ||
      !numberOf(slope) ||
      nodesOf([gap]).some((part) => part.kind === "call" && usesTime(part))
    )
      return undefined;
    const offset = (side: Expr): Expr => substitute(side, [["t", ZERO]]);
    edges.set(test.key, {
      relation: numberOf(slope) > 0 ? test.name : MIRRORED[test.name]!,
      edge:
        numberOf(slope) > 0
          ? div(sub(offset(test.args[1]!), offset(test.args[0]!)), slope)
          : div(sub(offset(test.args[0]!), offset(test.args[1]!)), neg(slope)),
    });
  }
  const near = (time: Expr, side: number): Expr =>
    memoisedFold<Expr>((part, args) =>
      edges.has(part.key)
        ? holdsNear(edges.get(part.key)!.relation, edges.get(part.key)!.edge, time, side)
        : withArgs(part, args),
    )(trigger);
  const times = new Map([...edges.values()].map(({ edge }) => [edge.key, edge]));
  const turnsTrue = (from: Expr, to: Expr): Expr =>
    same(from, to) ? ZERO : allOf([call("not", from), to]);
  const later = [...times.values()].map((time) => {
    const [before, at, after] = [-1, 0, 1].map((side) => near(time, side)) as [Expr, Expr, Expr];
    return {
      time,
      guard: anyOf([
        numberOf(time) === numberOf(start) ? ZERO : turnsTrue(before, at),
        turnsTrue(at, after),
      ]),
    };
  });
  const first =
    !startsTrue && numberOf(near(start, 0))
      ? [
          {
            time: [...times.values()].find((time) => numberOf(time) === numberOf(start)) ?? start,
            guard: ONE,
          },
        ]
      : [];
  return [...first, ...later].filter(({ guard }) => !isZero(guard));
}

function assignmentsOf(translation: Translation, event: Element): Map<string, Expr> {
  const { math, now, inventory } = translation;
  const values = new Map<string, Expr>();
  const sizes = new Map<string, Expr>();
  for (const assignment of listIn(event, "listOfEventAssignments").filter(hasMath)) {
    const { holder, holdsAmount, volume, item } = translation.variable(
      attributeOf(assignment, "variable"),
      assignment,
    );
    const value = math.formulaIn(assignment, now)!;
    if (!holder)
      inventory.file.invalid(assignment, `\`${item.id}\` is set by both a rule and an event`);
    values.set(holder!.name, holdsAmount ? mul(value, now.of(volume!.id, assignment)) : value);
    sizes.set(item.id, value);
  }
  // A concentration with a rate rule keeps its amount when its compartment jumps.
  for (const { item, volume, name } of translation.variables.values()) {
    if (item.rateRule && volume && sizes.has(volume.id))
      values.set(
        name,
        div(mul(values.get(name) ?? symbol(name), now.of(volume.id, event)), sizes.get(volume.id)!),
      );
  }
  return values;
}

interface Timed extends ImportedChange {
  readonly priority: number;
  /** The holders that it reads after any earlier event at its time. */
  readonly reads: ReadonlySet<string>;
}

function changesOfEvent(translation: Translation, event: Element): Timed[] {
  const { math, writtenOut, inventory, numberOf } = translation;
  const refuse = (why: string): never =>
    inventory.file.refuse(
      event,
      `${labelOf(event)} ${why}, and a spec has only changes at fixed times`,
    );
  const moving = new Set(
    translation
      .all()
      .flatMap(({ holder, item }) =>
        holder && (holder.role === "state" || item.isAssignedByEvent) ? [holder.name] : [],
      ),
  );
  const movingIn = (exprs: readonly Expr[]): string | undefined =>
    [...namesIn(exprs)].find((name) => moving.has(name));
  const condition = childOf(event, "trigger");
  const values = assignmentsOf(translation, event);
  if (!hasMath(condition) || values.size === 0) {
    inventory.note(event, `${labelOf(event)} has no effect, and is left out`);
    return [];
  }
  const trigger = asTest(math.formulaIn(condition, writtenOut)!);
  if (isUndefined(trigger)) refuse("has a trigger that is not a number");
  if (movingIn([trigger])) refuse(`is triggered by \`${movingIn([trigger])}\`, which changes`);
  const firings =
    firingsOf(translation, trigger, flagOf(condition, "initialValue", true)) ??
    refuse("has a trigger that is not a plain comparison of time");
  if (firings.length === 0) inventory.note(event, `${labelOf(event)} never fires, and is left out`);
  const delay = math.formulaIn(childOf(event, "delay"), writtenOut) ?? ZERO;
  const formulas = listIn(event, "listOfEventAssignments").flatMap(
    (assignment) => math.formulaIn(assignment, writtenOut) ?? [],
  );
  const readsEarly = flagOf(event, "useValuesFromTriggerTime", true);
  if (movingIn([delay])) refuse("has a delay that changes");
  if (numberOf(delay) !== 0 && readsEarly && (movingIn(formulas) ?? formulas.some(usesTime)))
    refuse("applies values from before its delay");
  if (
    numberOf(delay) !== 0 &&
    !flagOf(condition, "persistent", true) &&
    !(
      trigger.kind === "call" &&
      /^[<>]/.test(trigger.name) &&
      firings.every(({ time }) =>
        numberOf(substitute(trigger, [["t", add(time, substitute(delay, [["t", time]]))]])),
      )
    )
  )
    refuse("may be cancelled during its delay");
  const priority = numberOf(
    math.formulaIn(childOf(event, "priority"), writtenOut) ?? div(ZERO, ZERO),
  );
  return firings.map(({ time, guard }) => ({
    event,
    time: add(time, substitute(delay, [["t", time]])),
    priority: same(guard, ONE) ? priority : NaN,
    reads: readsEarly ? new Set() : namesIn(formulas),
    values: new Map(
      [...values].map(([name, value]) => [name, call("if", guard, value, symbol(name))]),
    ),
  }));
}

/** In the order of their times. Of two that set one name at one time, the later line wins, as the lower priority does. */
export function changesOf(translation: Translation, reporter: Reporter): ImportedChange[] {
  const { numberOf, inventory } = translation;
  const changes = reporter
    .each(inventory.events, (event) => changesOfEvent(translation, event))
    .flat();
  changes.sort((a, b) => numberOf(a.time) - numberOf(b.time) || b.priority - a.priority || 0);
  reporter.each(changes, (own) => {
    const clashes = (other: Timed): boolean =>
      [...other.values].some(
        ([name, value]) =>
          own.reads.has(name) ||
          (own.values.has(name) &&
            !same(value, own.values.get(name)!) &&
            !Math.abs(own.priority - other.priority)),
      );
    const rival = changes.find(
      (other) =>
        other.event !== own.event && numberOf(other.time) === numberOf(own.time) && clashes(other),
    );
    if (rival)
      inventory.file.refuse(
        own.event,
        `${labelOf(own.event)} and ${labelOf(rival.event)} come at one time, and the result depends on their order`,
      );
  });
  return changes;
}
