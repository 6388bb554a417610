// What reactions do to species.
import { div, mul, neg, sub, sumOf } from "../algebra/arithmetic.js";
import { type Expr, ONE } from "../algebra/expression.js";
import { hasMath, type Item } from "./inventory.js";
import type { Meanings } from "./read-math.js";
import type { Variable, Variables } from "./variables.js";
import { attributeOf, childOf, type Element, listIn } from "./xml.js";

/** One event of a reaction changes a holder by `count × conversion / volume`. */
export interface Effect {
  readonly variable: Variable;
  readonly count: Expr;
  readonly conversion: Expr;
  /** It is 1 where the holder keeps an amount. */
  readonly volume: Expr;
}

export const scaleOf = ({ conversion, volume }: Effect): Expr => div(conversion, volume);

function stoichiometryOf(translation: Variables, reference: Element, meanings: Meanings): Expr {
  const { inventory, math } = translation;
  const formula = childOf(reference, "stoichiometryMath");
  if (hasMath(formula)) return math.formulaIn(formula, meanings)!;
  const id = attributeOf(reference, "id");
  const item = id === undefined ? undefined : inventory.item(id, reference);
  if (item && (inventory.changes(item) || (item.initialAssignment ?? item.assignmentRule)))
    return meanings.of(item.id, reference);
  return translation.attributeValue(reference, "stoichiometry") ?? ONE;
}

export function effectsOf(translation: Variables, reaction: Item, meanings: Meanings): Effect[] {
  const counts = new Map<Variable, Expr[]>();
  for (const list of ["listOfReactants", "listOfProducts"]) {
    for (const reference of listIn(reaction.element, list)) {
      const variable = translation.variable(attributeOf(reference, "species"), reference);
      const count = stoichiometryOf(translation, reference, meanings);
      const signed = list === "listOfReactants" ? neg(count) : count;
      if (variable.item.reacts) counts.set(variable, [...(counts.get(variable) ?? []), signed]);
    }
  }
  return [...counts].map(([variable, own]) => {
    const { item, volume, holdsAmount } = variable;
    const conversion =
      attributeOf(item.element, "conversionFactor") ??
      attributeOf(translation.inventory.model, "conversionFactor");
    return {
      variable,
      count: sumOf(own),
      conversion: conversion ? meanings.of(conversion, item.element) : ONE,
      volume: volume && !holdsAmount ? meanings.of(volume.id, item.element) : ONE,
    };
  });
}

export function rateOf(
  translation: Variables,
  variable: Variable,
  at: Element,
  meanings: Meanings,
): Expr {
  const { item, holder, holdsAmount, volume } = variable;
  if (!holder)
    return translation.inventory.file.refuse(
      at,
      `\`${item.id}\` has a formula of its own, so SBML gives it no rate`,
    );
  if (item.rateRule) return translation.math.formulaIn(item.rateRule, meanings)!;
  const terms = [...translation.locals.keys()].flatMap((reaction) =>
    effectsOf(translation, reaction, meanings).flatMap((effect) =>
      effect.variable === variable
        ? [mul(effect.count, scaleOf(effect), meanings.of(reaction.id, at))]
        : [],
    ),
  );
  if (!holdsAmount) return sumOf(terms);
  const dilution = mul(meanings.of(item.id, at), meanings.rateOf(volume!.id, at));
  return div(sub(sumOf(terms), dilution), meanings.of(volume!.id, at));
}
