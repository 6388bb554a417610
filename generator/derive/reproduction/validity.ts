// The values for which the formulas hold.
import { sub, sumOf } from "../../algebra/arithmetic.js";
import { asPower, type Expr, isNegated, isZero, ONE, symbol } from "../../algebra/expression.js";
import { call } from "../../algebra/functions.js";
import { initialName } from "../../algebra/indices.js";
import { namesIn, nodesOf } from "../../algebra/traverse.js";
import { toText } from "../../print/text.js";
import { hasGuards } from "../guards.js";
import { isPositiveAtom } from "../proofs/signs.js";
import type { SymbolicAnalysis } from "../symbolic-analysis.js";

/** Undefined where the parameters decide which of several disease-free states counts. */
export function generalFormula(symbolic: SymbolicAnalysis): Expr | undefined {
  const { diseaseFree, formula } = symbolic.nextGeneration() ?? {};
  const isSingle = diseaseFree?.candidates?.length === 1 && !diseaseFree.chosen!.roots.length;
  return isSingle ? formula : undefined;
}

/** Whether some rate's denominator is 0 at the disease-free state. */
function mayDieOut(symbolic: SymbolicAnalysis): boolean {
  const { context } = symbolic;
  const atPoint = context.at(symbolic.nextGeneration()!.diseaseFree.formulas!.entries());
  const divisors = nodesOf(context.rhs)
    .map(asPower)
    .filter(([, exponent]) => isNegated(exponent));
  return divisors.some(([base]) => isZero(atPoint(base)));
}

/** The least of all that the formula and the proofs take to be positive. */
export function marginOf(symbolic: SymbolicAnalysis): Expr | undefined {
  const r0 = generalFormula(symbolic);
  if (!r0 || !symbolic.isAlwaysThreshold() || mayDieOut(symbolic)) return undefined;
  if (symbolic.withDiseaseFree().seasons) return undefined;
  const { context } = symbolic;
  const used = namesIn([...context.rhs, r0, ...symbolic.withDiseaseFree().stated.values()]);
  const starts = new Set(context.states.map(initialName));
  const positive = [...used]
    .filter((name) => !context.states.includes(name) && !starts.has(name))
    .map(symbol)
    .filter((atom) => isPositiveAtom(context, atom));
  const rests = symbolic.shares.map((group) => sub(ONE, sumOf(group)));
  const exponents = symbolic.vanishingExponents().map((exponent) => sub(exponent, ONE));
  // Two rates that happen to be equal may conserve a total that the infected belong to.
  const keepsTotals = symbolic.nextGeneration()!.diseaseFree.chosen!.kept.length > 0;
  const gaps = keepsTotals
    ? symbolic.withBranches().assumed.filter(({ kind }) => kind === "sum")
    : [];
  return call(
    "min",
    ONE,
    ...positive,
    ...rests,
    ...exponents,
    ...gaps.map((gap) => call("abs", gap)),
  );
}

const ON_BRANCH =
  "The formulas are for the branch of each min, max or if that holds next to the disease-free " +
  "state at these values.";

/** Says for which values the formulas of R0 and the equilibria hold, where that is not all. */
export function limitsOfFormulas(symbolic: SymbolicAnalysis): string[] {
  const { context } = symbolic;
  const steps = symbolic.nextGeneration();
  const special = context.reading.special?.map((pair) =>
    pair.map((side) => toText(side)).join(" = "),
  );
  const exponents = steps ? symbolic.vanishingExponents().map((one) => `${toText(one)} > 1`) : [];
  const limits = [
    special && `The formulas are for ${special.join(", ")}, where the general ones do not apply.`,
    exponents.length > 0 && `The formulas are for ${[...new Set(exponents)].join(", ")}.`,
    steps?.formula && hasGuards(context.rhs, context.holdsState) && ON_BRANCH,
  ];
  return limits.filter((limit) => typeof limit === "string");
}
