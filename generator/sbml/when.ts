// An event as a `when` statement.
import { type Expr, ONE, same, symbol, ZERO } from "../algebra/expression.js";
import { call } from "../algebra/functions.js";
import { affects, areConstant, holderValues, type SbmlEvent, valueAtStart } from "./read-event.js";
import { notesOf, type Statement } from "./spec-text.js";
import type { Translation } from "./translation.js";
import { attributeOf } from "./xml.js";

type Parts = Statement["parts"];

const ABOVE_ALL = "1e308";

export function changeLine(
  { element }: SbmlEvent,
  head: Parts,
  values: ReadonlyMap<string, Expr>,
): Statement {
  const title = attributeOf(element, "name") ?? attributeOf(element, "id");
  const assignments = [...values].flatMap(([name, value], at) => [
    `${at ? "," : ":"} ${name} = `,
    value,
  ]);
  return {
    comment: [title, notesOf(element)].filter(Boolean).join(". "),
    parts: [...head, ...assignments],
  };
}

/**
 * Early values would also take the size of a compartment early. So the event only keeps its values,
 * and a second change, which comes at once, turns them into amounts.
 */
function inTwoSteps(translation: Translation, event: SbmlEvent, head: Parts): Statement[] {
  const { names, now } = translation;
  const due = names.fresh("due");
  const kept = [...event.written.assigned].map(([variable, value]) => {
    return { variable, value, name: names.fresh(`${variable.name}_next`) };
  });
  const assigned = new Map(kept.map(({ variable, name }) => [variable, symbol(name)]));
  const keeping = new Map(kept.map(({ name, value }) => [name, value]));
  const applying = holderValues(translation, assigned, now);
  return [
    { parts: [`param ${[...keeping.keys(), due].map((name) => `${name} = 0`).join(", ")}`] },
    changeLine(event, head, keeping.set(due, ONE)),
    {
      ...changeLine(event, [`when ${due} > 0, priority ${ABOVE_ALL}`], applying.set(due, ZERO)),
      comment: "Those values meet the compartments as they are by then.",
    },
  ];
}

/** A clause that cannot make a difference among `all` the events is left out. */
export function whenLines(
  translation: Translation,
  event: SbmlEvent,
  all: readonly SbmlEvent[],
): Statement[] {
  const { test, delay, priority, values } = event.written;
  const others = all.filter((other) => other !== event);
  // In a cascade, an event may also wait behind an earlier turn of its own.
  const mayMove = (formulas: readonly Expr[]): boolean =>
    (!!delay && !areConstant(translation, formulas)) ||
    (others.length > 0 && all.some((one) => affects(one, formulas)));
  const readsEarly = event.readsEarly && mayMove([...event.assigned.values()]);
  const mayBeUndone =
    !event.persists && (!!delay || others.some((one) => affects(one, [event.test])));
  const holdsAtStart = valueAtStart(translation, event.test) !== 0;
  const head = [
    "when ",
    same(test, ONE) ? call(">=", symbol("t"), translation.start) : test,
    ...(delay ? [", after ", delay] : []),
    ...(priority ? [", priority ", priority] : []),
    mayBeUndone ? ", unless undone" : "",
    readsEarly ? ", with early values" : "",
    event.startsTrue ? "" : ", also at start",
    event.startsTrue && holdsAtStart ? ", not at start" : "",
  ];
  const ones = new Map([...event.assigned.keys()].map((variable) => [variable, ONE]));
  const sizes = [...holderValues(translation, ones, translation.writtenOut).values()];
  if (readsEarly && mayMove(sizes)) return inTwoSteps(translation, event, head);
  return [changeLine(event, head, values)];
}
