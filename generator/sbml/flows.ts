import { div, mul, neg, productOf, sumOf } from "../algebra/arithmetic.js";
import {
  type Expr,
  factorsOf,
  isNegated,
  isZero,
  ONE,
  same,
  termsOf,
} from "../algebra/expression.js";
import { namesIn, nodesOf } from "../algebra/traverse.js";
import { type Effect, effectsOf, scaleOf } from "./effects.js";
import type { Item } from "./inventory.js";
import type { Translation } from "./translation.js";
import { attributeOf, flagOf, labelOf } from "./xml.js";

export interface End {
  readonly name: string;
  readonly count: Expr;
}

export interface ImportedFlow {
  readonly takes: readonly End[];
  readonly gives: readonly End[];
  readonly rate: Expr;
  readonly reaction: Item;
}

export interface ImportedFlows {
  readonly flows: readonly ImportedFlow[];
  /** Why they are not the events of the file's stochastic process, if they are not. */
  readonly notEvents: string | undefined;
}

type Doubt = (reason: string) => void;

function flowOf(changes: readonly End[], rate: Expr, reaction: Item): ImportedFlow {
  const losses = changes.filter(({ count }) => isNegated(count));
  const takes = losses.map(({ name, count }) => ({ name, count: neg(count) }));
  return { takes, gives: changes.filter((end) => !losses.includes(end)), rate, reaction };
}

/**
 * A reaction as one flow, if it changes anything. A size that its species share divides the rate.
 */
function flowsOfReaction(translation: Translation, reaction: Item, doubt: Doubt): ImportedFlow[] {
  const { now, numberOf } = translation;
  const effects = effectsOf(translation, reaction, now).filter(({ count }) => !isZero(count));
  if (effects.length === 0) return [];
  const law = translation.formulaOf(translation.variables.get(reaction)!, now);
  const nameOf = ({ variable }: Effect): string => variable.holder!.name;
  const diluted = effects.find(({ volume }) => numberOf(volume) !== 1);
  if (diluted) doubt(`${nameOf(diluted)} is a concentration, and no count`);
  const { volume } = effects[0]!;
  const shared = effects.every((own) => same(own.volume, volume)) ? volume : ONE;
  const changes = effects.map((own) => ({
    name: nameOf(own),
    count: mul(own.count, scaleOf(own), shared),
  }));
  return [flowOf(changes, div(law, shared), reaction)];
}

/** Whether a law subtracts something that moves, so that it may be a net rate. */
function isNetRate(translation: Translation, reaction: Item): boolean {
  const law = translation.writtenOut.of(reaction.id, reaction.element);
  const subtracted = nodesOf([law]).flatMap((part) => termsOf(part).filter(isNegated));
  return [...namesIn(subtracted)].some((name) => translation.moves(name));
}

/** A reversible rate of the form c·(forward − backward) is two flows. */
function bothWays(translation: Translation, flow: ImportedFlow, doubt: Doubt): ImportedFlow[] {
  const { takes, gives, rate, reaction } = flow;
  if (!flagOf(reaction.element, "reversible", true)) return [flow];
  const net = `${labelOf(reaction.element)} is reversible, and its law gives only the net rate`;
  const factors = factorsOf(rate);
  const sums = factors.filter(({ kind }) => kind === "sum");
  const terms = sums.length === 1 ? termsOf(sums[0]!) : [];
  const forward = terms.filter((term) => !isNegated(term));
  const backward = terms.filter(isNegated);
  const isDifference = forward.length === 1 && backward.length === 1;
  const common = productOf(factors.filter((factor) => factor !== sums[0]));
  const ways = [
    { ...flow, rate: mul(common, sumOf(forward)) },
    { ...flow, takes: gives, gives: takes, rate: mul(common, neg(sumOf(backward))) },
  ];
  const usesItsReactants = (way: ImportedFlow): boolean => {
    const used = [...namesIn([way.rate])].map((name) => translation.holderOf(name));
    return way.takes.every(({ name }) => used.includes(name));
  };
  if (isDifference && ways.every(usesItsReactants)) return ways;
  if (isNetRate(translation, reaction)) doubt(net);
  const isOfProducts = terms.every(({ kind }) => kind === "product");
  return isDifference && isOfProducts && !isNegated(terms[0]!) ? ways : [flow];
}

/** The one state of a side that moves one of it. */
const single = ([end, other]: readonly End[]): string | undefined =>
  end && !other && same(end.count, ONE) ? end.name : undefined;

/**
 * Some files have one reaction for all that leaves a species, and another for what enters the next.
 * Where an inflow is a term of just one outflow, or of just one from an uninfected species, the two
 * become one flow.
 */
function joined(
  flows: readonly ImportedFlow[],
  infected: readonly string[],
  doubt: Doubt,
): ImportedFlow[] {
  const outflows = flows.filter(({ takes, gives }) => single(takes) && gives.length === 0);
  const inflows = flows.filter(({ takes, gives }) => takes.length === 0 && single(gives));
  const left = new Map(outflows.map((flow) => [flow, flow.rate]));
  const holds = (rate: Expr, part: Expr): boolean =>
    same(rate, part) || termsOf(rate).some((term) => same(term, part));
  const moves = flows.map((flow) => {
    const isAlone = inflows.filter((other) => same(other.rate, flow.rate)).length === 1;
    if (!isAlone || !inflows.includes(flow)) return flow;
    const sources = outflows.filter(
      (other) => single(other.takes) !== single(flow.gives) && holds(left.get(other)!, flow.rate),
    );
    const [source, rival] =
      sources.length > 1
        ? sources.filter(({ takes }) => !infected.includes(single(takes)!))
        : sources;
    if (!source || rival) return flow;
    left.set(source, sumOf(termsOf(left.get(source)!).filter((term) => !holds(flow.rate, term))));
    if (source.reaction !== flow.reaction)
      doubt(
        `the reactions ${source.reaction.id} and ` +
          `${flow.reaction.id} are joined to one flow, for R0`,
      );
    return { ...flow, takes: source.takes };
  });
  return moves
    .map((flow) => ({ ...flow, rate: left.get(flow) ?? flow.rate }))
    .filter(({ rate }) => !isZero(rate));
}

export function flowsOf(translation: Translation, infected: readonly string[]): ImportedFlows {
  const { own, isCounted } = translation.inventory;
  let notEvents = attributeOf(own, "deterministic");
  const doubt: Doubt = (reason) => {
    notEvents ??= reason.replaceAll("`", "");
  };
  const written = [...translation.locals.keys()].flatMap((reaction) =>
    flowsOfReaction(translation, reaction, doubt),
  );
  // An exported spec has its flows as they were meant.
  if (own) return { flows: written, notEvents };
  const keepsEvents = isCounted && infected.length === 0;
  const moves = keepsEvents ? written : joined(written, infected, doubt);
  const flows = moves.flatMap((flow) => bothWays(translation, flow, doubt));
  return { flows, notEvents };
}
