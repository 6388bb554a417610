import { type Expr, ONE } from "../algebra/expression.js";
import { namesIn } from "../algebra/traverse.js";
import { described, formulasOf, type Statement } from "./spec-text.js";
import type { Translation, Variable } from "./translation.js";
import { labelOf } from "./xml.js";

export interface Declaration extends Statement {
  readonly section: "param" | "state" | "formula" | "past";
}

function formulaLine(translation: Translation, variable: Variable): Declaration {
  const keyword = variable.item.kind === "reaction" ? "let" : "output";
  const formula = translation.formulaOf(variable, translation.now);
  return { section: "formula", parts: [`${keyword} ${variable.name} = `, formula] };
}

function firstValueOf(translation: Translation, variable: Variable): Expr | undefined {
  const value = translation.initialOf(variable);
  if (value) return value;
  const { element, kind } = variable.item;
  const remedy = kind === "compartment" ? ", so its size is taken as 1" : "";
  translation.inventory.note(element, `${labelOf(element)} has no value${remedy}`);
  return kind === "compartment" ? ONE : undefined;
}

function linesOf(translation: Translation, variable: Variable): Declaration[] {
  const { item, name, holder, isColumn } = variable;
  if (!holder) return [described(formulaLine(translation, variable), item)];
  const value = firstValueOf(translation, variable);
  const holdsItself = holder.name === name;
  const keyword = holder.role === "param" && holdsItself && isColumn ? "output param" : holder.role;
  const parts = [`${keyword} ${holder.name}`, ...(value ? [" = ", value] : [])];
  const line = described({ section: holder.role, parts }, item);
  return holdsItself ? [line] : [line, formulaLine(translation, variable)];
}

/** Whether only an expression may need it, as with a reaction's rate or an unused compartment. */
function isOptional(translation: Translation, variable: Variable): boolean {
  const { item, holder, isColumn } = variable;
  if (item.kind === "reaction") return true;
  if (holder?.role !== "param") return false;
  const isPlain = item.kind === "parameter" && translation.inventory.originalOf(item) === item;
  return isPlain ? !translation.initialOf(variable) : !isColumn;
}

/** What is optional is declared only if the `others`, or another declaration, use it. */
export function declarationsOf(
  translation: Translation,
  others: readonly Statement[],
): Declaration[] {
  const all = translation.all();
  const made = new Map<Variable, Declaration[]>();
  const declare = (variable: Variable): Declaration[] => {
    const lines = linesOf(translation, variable);
    made.set(variable, lines);
    return lines;
  };
  const needed = all.filter((variable) => !isOptional(translation, variable));
  const past = new Map<unknown, Declaration>();
  let fresh = [...others, ...needed.flatMap(declare)];
  while (fresh.length > 0) {
    const earlier = translation.past.statementsFor(formulasOf(fresh));
    for (const line of earlier) past.set(line.parts[0], { ...line, section: "past" });
    const used = namesIn(formulasOf([...fresh, ...earlier]));
    fresh = all.filter((own) => !made.has(own) && used.has(own.name)).flatMap(declare);
  }
  for (const variable of all) {
    const { element, kind } = variable.item;
    if (made.has(variable) || kind !== "parameter" || translation.initialOf(variable)) continue;
    const message = `${labelOf(element)} has no value and no use, and is left out`;
    translation.inventory.note(element, message);
  }
  return [...all.flatMap((variable) => made.get(variable) ?? []), ...past.values()];
}
