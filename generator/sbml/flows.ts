import { mul, neg, productOf, sumOf } from "../algebra/arithmetic.js";
import {
  type Expr,
  factorsOf,
  isNegated,
  isZero,
  num,
  same,
  termsOf,
} from "../algebra/expression.js";
import { Rational } from "../algebra/rational.js";
import type { Item } from "./inventory.js";
import type { Translation } from "./translation.js";
import { flagOf } from "./xml.js";

export interface ImportedFlow {
  readonly from: string | undefined;
  readonly to: string | undefined;
  readonly rate: Expr;
  readonly reaction: Item;
}

/** Pairs what a reaction takes with what it gives, as far as the amounts match. */
function flowsOfReaction(translation: Translation, reaction: Item): ImportedFlow[] {
  const effects = translation
    .effectsOf(reaction, translation.now)
    .filter(({ count }) => !isZero(count));
  if (effects.length === 0) return [];
  const law = translation.formulaOf(translation.variables.get(reaction)!, translation.now);
  const ends = effects.map(({ variable, count, scale }) => {
    const name = variable.holder!.name;
    const isSource = isNegated(count);
    if (count.kind === "number") return { name, isSource, left: count.value.abs(), unit: scale };
    return { name, isSource, left: Rational.ONE, unit: mul(isSource ? neg(count) : count, scale) };
  });
  const flows: ImportedFlow[] = [];
  for (const source of ends.filter(({ isSource }) => isSource)) {
    for (const sink of ends.filter(({ isSource, unit }) => !isSource && same(unit, source.unit))) {
      const moved = source.left.compare(sink.left) < 0 ? source.left : sink.left;
      source.left = source.left.minus(moved);
      sink.left = sink.left.minus(moved);
      if (moved.sign)
        flows.push({
          from: source.name,
          to: sink.name,
          rate: mul(num(moved), law, source.unit),
          reaction,
        });
    }
  }
  const unpaired = ends
    .filter(({ left }) => left.sign)
    .map(({ name, isSource, left, unit }) => ({
      from: isSource ? name : undefined,
      to: isSource ? undefined : name,
      rate: mul(num(left), law, unit),
      reaction,
    }));
  return [...flows, ...unpaired];
}

/** A reversible rate of the form c·(forward − backward) is two flows. */
function bothWays(flow: ImportedFlow): ImportedFlow[] {
  const factors = factorsOf(flow.rate);
  const sums = factors.filter(({ kind }) => kind === "sum");
  const terms = sums.length === 1 ? termsOf(sums[0]!) : [];
  const isDifference =
    terms.length === 2 &&
    !isNegated(terms[0]!) &&
    isNegated(terms[1]!) &&
    terms.every(({ kind }) => kind === "product");
  if (!isDifference || !flagOf(flow.reaction.element, "reversible", true)) return [flow];
  const common = productOf(factors.filter((factor) => factor !== sums[0]));
  return [
    { ...flow, rate: mul(common, terms[0]!) },
    { ...flow, from: flow.to, to: flow.from, rate: mul(common, neg(terms[1]!)) },
  ];
}

/**
 * Some files have one reaction for all that leaves a species, and another for what enters the next.
 * Where an inflow is a term of just one outflow, or of just one from an uninfected species, the two
 * become one flow.
 */
function joined(flows: readonly ImportedFlow[], infected: readonly string[]): ImportedFlow[] {
  const outflows = flows.filter(({ to }) => !to);
  const left = new Map(outflows.map((flow) => [flow, flow.rate]));
  const holds = (rate: Expr, part: Expr): boolean =>
    same(rate, part) || termsOf(rate).some((term) => same(term, part));
  const moves = flows.map((flow) => {
    const isAlone =
      !flow.from &&
      !flows.some((other) => other !== flow && !other.from && same(other.rate, flow.rate));
    const sources = isAlone
      ? outflows.filter((other) => other.from !== flow.to && holds(left.get(other)!, flow.rate))
      : [];
    const [source, rival] =
      sources.length > 1 ? sources.filter(({ from }) => !infected.includes(from!)) : sources;
    if (!source || rival) return flow;
    left.set(source, sumOf(termsOf(left.get(source)!).filter((term) => !holds(flow.rate, term))));
    return { ...flow, from: source.from };
  });
  return moves
    .map((flow) => ({ ...flow, rate: left.get(flow) ?? flow.rate }))
    .filter(({ rate }) => !isZero(rate));
}

export function flowsOf(translation: Translation, infected: readonly string[]): ImportedFlow[] {
  const flows = [...translation.locals.keys()].flatMap((reaction) =>
    flowsOfReaction(translation, reaction),
  );
  // An exported spec has its flows as they were meant.
  return translation.inventory.own ? flows : joined(flows, infected).flatMap(bothWays);
}
