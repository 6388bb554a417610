import { diagonalBlocks } from "../../../runtime/numerics/eigen.js";
import { overAndUnder, productOf } from "../../algebra/arithmetic.js";
import { distributor } from "../../algebra/distribute.js";
import {
  asPower,
  type Expr,
  factorsOf,
  isNegated,
  termsOf,
  unnamed,
} from "../../algebra/expression.js";
import { namesIn } from "../../algebra/traverse.js";
import type { Context } from "../context.js";

/** A gain of one state that is due to another. With a `donor` it is an infection. */
interface Link {
  readonly from: number;
  readonly to: number;
  /** The state that is infected, or -1 for one that the model writes as a difference. */
  readonly donor: number | undefined;
}

function linksOf({ states, rhs, holdsState }: Context): Link[] {
  const isRemainder = (expr: Expr): boolean => {
    const inner = unnamed(expr);
    return (
      inner.kind === "sum" &&
      holdsState(inner) &&
      inner.args.some((term) => !holdsState(term)) &&
      inner.args.filter(holdsState).every(isNegated)
    );
  };
  const distribute = distributor((expr) => holdsState(expr) && !isRemainder(expr));
  const terms = rhs.map((rate) => termsOf(rate).flatMap((term) => distribute(term) ?? [term]));
  const statesIn = (exprs: readonly Expr[]): number[] =>
    [...namesIn(exprs)]
      .map((name) => states.indexOf(name))
      .filter((at) => at >= 0)
      .sort((a, b) => a - b);
  const amountOf = (term: Expr): string => productOf(factorsOf(term).filter(holdsState)).key;
  const loses = (state: number, term: Expr): boolean =>
    terms[state]!.some((own) => isNegated(own) && amountOf(own) === amountOf(term));

  return terms.flatMap((own, to) =>
    own
      .filter((term) => !isNegated(term))
      .flatMap((term): Link[] => {
        const [over] = overAndUnder(term);
        const plain = statesIn(over.filter((factor) => asPower(factor)[0].kind === "symbol"));
        const involved = statesIn(over.filter((factor) => !isRemainder(factor)));
        if (involved.length < 2 && !over.some(isRemainder))
          return involved.map((from) => ({ from, to, donor: undefined }));
        const donor =
          plain.find((state) => state !== to && loses(state, term)) ??
          (over.some(isRemainder) ? -1 : plain.find((state) => state !== to));
        const others = plain.filter((state) => state !== donor);
        const sources = others.length ? others : involved.filter((state) => state !== donor);
        // Crowded births, as in r*N*(1 - N/K), infect nobody.
        const isBirth =
          donor === -1 &&
          over.filter(isRemainder).some(
            (one) =>
              !unnamed(one)
                .args.filter(holdsState)
                .every((part) => factorsOf(part).length === 2),
          );
        return isBirth ? [] : sources.map((from) => ({ from, to, donor }));
      }),
  );
}

/** The states that lie on a cycle from one infection to the next. */
export function proposeInfected(context: Context): string[] {
  const links = linksOf(context);
  const pairs = new Set(links.map(({ from, to }) => `${from} ${to}`));
  const cycles = diagonalBlocks(context.states.length, (to, from) => pairs.has(`${from} ${to}`))
    .map((states) => {
      const inner = links.filter(({ from, to }) => states.includes(from) && states.includes(to));
      return { states, donors: inner.flatMap(({ donor }) => donor ?? []) };
    })
    .filter(({ donors }) => donors.length > 0);
  const all = cycles.flatMap(({ states }) => states);
  // What feeds only on the infected, as an immune response does, is no infection.
  const kept = cycles
    .filter(({ donors }) => donors.some((donor) => !all.includes(donor)))
    .flatMap(({ states }) => states);
  return context.states.filter((_, state) => kept.includes(state));
}
