import { div, mul } from "../algebra/arithmetic.js";
import { type Expr, isUndefined, isZero, same, symbol } from "../algebra/expression.js";
import { namesIn, substitute } from "../algebra/traverse.js";
import { hasMath } from "./inventory.js";
import { asTest } from "./operators.js";
import type { Meanings } from "./read-math.js";
import type { Translation, Variable } from "./translation.js";
import { attributeOf, childOf, type Element, flagOf, labelOf, listIn } from "./xml.js";

export interface Formulas {
  readonly test: Expr;
  readonly delay: Expr | undefined;
  readonly priority: Expr | undefined;
  /** The new value of each id. */
  readonly assigned: ReadonlyMap<Variable, Expr>;
  /** The new value of each holder. */
  readonly values: ReadonlyMap<string, Expr>;
}

/** Its own formulas are written out, and so show all that they depend on. */
export interface SbmlEvent extends Formulas {
  readonly element: Element;
  /** As the spec has them. */
  readonly written: Formulas;
  /** Whether its test counts as true before the start. */
  readonly startsTrue: boolean;
  readonly persists: boolean;
  readonly readsEarly: boolean;
}

/** What giving ids new values does to their holders. Sizes are those from before the event. */
export function holderValues(
  translation: Translation,
  assigned: Formulas["assigned"],
  meanings: Meanings,
): Map<string, Expr> {
  const sizeOf = ({ volume, item }: Variable): Expr => meanings.of(volume!.id, item.element);
  const values = new Map<string, Expr>();
  for (const [variable, value] of assigned)
    values.set(variable.holder!.name, variable.holdsAmount ? mul(value, sizeOf(variable)) : value);
  // A concentration with a rate rule keeps its amount when its compartment jumps.
  for (const variable of translation.variables.values()) {
    const { item, volume, name } = variable;
    const size = item.rateRule && volume && assigned.get(translation.variables.get(volume)!);
    if (size) values.set(name, div(mul(values.get(name) ?? symbol(name), sizeOf(variable)), size));
  }
  return values;
}

function formulasOf(translation: Translation, event: Element, meanings: Meanings): Formulas {
  const { math, inventory } = translation;
  const part = (name: string): Expr | undefined => math.formulaIn(childOf(event, name), meanings);
  const assigned = new Map<Variable, Expr>();
  for (const assignment of listIn(event, "listOfEventAssignments").filter(hasMath)) {
    const variable = translation.variable(attributeOf(assignment, "variable"), assignment);
    if (!variable.holder)
      inventory.file.invalid(
        assignment,
        `\`${variable.item.id}\` is set by both a rule and an event`,
      );
    assigned.set(variable, math.formulaIn(assignment, meanings)!);
  }
  const delay = part("delay");
  return {
    test: asTest(part("trigger")!),
    delay: delay && !isZero(delay) ? delay : undefined,
    priority: part("priority"),
    assigned,
    values: holderValues(translation, assigned, meanings),
  };
}

/** Undefined for an event without effect. */
export function readEvent(translation: Translation, element: Element): SbmlEvent | undefined {
  const { inventory, numberOf } = translation;
  const trigger = childOf(element, "trigger");
  if (!hasMath(trigger) || !listIn(element, "listOfEventAssignments").some(hasMath)) {
    inventory.note(element, `${labelOf(element)} has no effect, and is left out`);
    return undefined;
  }
  const formulas = formulasOf(translation, element, translation.writtenOut);
  const { test, delay } = formulas;
  if (isUndefined(test))
    inventory.file.refuse(element, `${labelOf(element)} has a trigger that is not a number`);
  if (delay && numberOf(delay) < 0 && areConstant(translation, [delay]))
    inventory.file.invalid(element, `${labelOf(element)} has a negative delay`);
  return {
    ...formulas,
    element,
    written: formulasOf(translation, element, translation.now),
    startsTrue: flagOf(trigger, "initialValue", true),
    persists: flagOf(trigger, "persistent", true),
    readsEarly: flagOf(element, "useValuesFromTriggerTime", true),
  };
}

export const areConstant = (translation: Translation, formulas: Iterable<Expr>): boolean =>
  [...namesIn([...formulas])].every((name) => translation.isConstant(name));

/** Whether an event sets something that some formulas use. */
export const affects = ({ values }: SbmlEvent, formulas: Iterable<Expr>): boolean =>
  [...namesIn([...formulas])].some((name) => values.has(name));

export const valueAtStart = ({ numberOf, start }: Translation, formula: Expr): number =>
  numberOf(substitute(formula, [["t", start]]));

/** Whether it needs the size of a compartment, which counts as it is when its turn comes. */
export const usesSizes = ({ assigned, values }: SbmlEvent): boolean =>
  values.size > assigned.size ||
  [...assigned].some(([{ holder }, value]) => !same(value, values.get(holder!.name)!));
