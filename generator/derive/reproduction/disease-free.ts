import { listed } from "../../../runtime/core/suggest.js";
import { lawsBehindTotals } from "../../../runtime/equilibria/disease-free.js";
import { sub } from "../../algebra/arithmetic.js";
import { differentiator } from "../../algebra/differentiate.js";
import { type Expr, isUndefined, ONE, symbol, ZERO } from "../../algebra/expression.js";
import { fingerprinter, vanishes } from "../../algebra/fingerprint.js";
import { dependence } from "../../algebra/traverse.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { infectedSpan } from "../caveats.js";
import { Context } from "../context.js";
import { conservationLaws, type Law, statesOf, weighted } from "../equilibria/conservation.js";
import type { Solution } from "../equilibria/solutions.js";
import { solveFor, type Unsolved } from "../equilibria/solve.js";
import type { SymbolicSystem } from "../equilibria/symbolic-system.js";

const WORK = 600_000;

export interface Candidate extends Solution {
  /** Whether conservation laws were needed to single it out. */
  readonly usesLaws: boolean;
  /** The totals, mostly of one state, that are conserved only without disease. */
  readonly kept: readonly Law[];
}

/** The equations for the states that are neither infected nor stated. */
interface WithoutDisease {
  readonly known: ReadonlyMap<number, Expr>;
  readonly unknowns: readonly number[];
  readonly rates: readonly Expr[];
  readonly equations: readonly Expr[];
  readonly work: number;
}

function withoutDisease(context: Context, stated: ReadonlyMap<number, Expr>): WithoutDisease {
  const known = new Map([...stated, ...context.infected.map((state) => [state, ZERO] as const)]);
  const atKnown = context.at(known);
  const rates = context.rhs.map(atKnown).map((rate) => (vanishes(rate) ? ZERO : rate));
  return {
    known,
    unknowns: context.active.filter((state) => !known.has(state)),
    rates,
    equations: context.active.map((state) => rates[state]!),
    work: WORK,
  };
}

const totalOfOne = ({ states }: Context, pivot: number): Law => ({
  pivot,
  weights: states.map((_, state) => (state === pivot ? ONE : ZERO)),
});

/** Each free state that no total holds and no other coordinate follows, as a total of its own. */
function idleStates(context: Context, family: Solution, totals: readonly Law[]): Law[] {
  const { free, point, roots } = family;
  const held = new Set(totals.flatMap(statesOf));
  const others = [
    ...point.filter((_, state) => !free.includes(state)),
    ...roots.flatMap(({ coefficients }) => coefficients),
  ];
  return free
    .filter((state) => !held.has(state) && !others.some(dependence([context.states[state]!])))
    .map((pivot) => totalOfOne(context, pivot));
}

/** The points of a family at which the totals are as at the start. */
function pinned(
  context: Context,
  { laws, stated }: SymbolicSystem,
  question: WithoutDisease,
  family: Solution,
): Candidate[] | Unsolved {
  const conserved = conservationLaws(context, question.rates, question.unknowns);
  const totals = [...conserved, ...idleStates(context, family, conserved)];
  const behind = lawsBehindTotals(totals, laws, statesOf, (state) => stated.has(state));
  const unknown = (state: number): Expr => symbol(context.states[state]!);
  const change = (state: number): Expr =>
    sub(question.known.get(state) ?? unknown(state), context.initial(state));
  const equations = [
    ...question.equations,
    ...question.unknowns.map((state) => sub(unknown(state), family.point[state]!)),
    ...totals.map((total, at) => weighted(behind[at] ?? total, change)),
  ];
  const solved = solveFor(context, { ...question, equations });
  if (typeof solved === "string") return solved;
  const usesLaws = behind.some((law) => law !== undefined);
  const kept = totals.filter((_, at) => !behind[at]);
  return solved.solutions.map((solution) => ({ ...solution, usesLaws, kept }));
}

function refuseFamily(context: Context, { point }: Solution): never {
  const names = context.states.filter((_, state) => context.holdsState(point[state]!));
  const choice = `it matters which of ${listed(names)} is taken as given`;
  fail(
    "disease-free-state",
    infectedSpan(context.system.model),
    `the disease-free state is not unique, and ${choice}`,
    `Add a statement such as \`dfe ${names[0]} = ${names[0]}(0)\`.`,
  );
}

/** Where F and V are the same all along a family, its free states keep their initial values. */
function anyPointOf(context: Context, { F, V }: SymbolicSystem, family: Candidate): Candidate {
  const { point, free, roots } = family;
  if (free.length === 0) return family;
  const entries = [...F, ...V].flat().map(context.at(point.entries()));
  const isLevel = (state: number): boolean =>
    entries.map(differentiator(context.states[state]!)).every(vanishes);
  if (roots.length > 0 || !free.every(isLevel)) return refuseFamily(context, family);
  const atStart = context.at(free.map((state) => [state, context.initial(state)]));
  const own = free.map((pivot) => totalOfOne(context, pivot));
  return { ...family, point: point.map(atStart), free: [], kept: [...family.kept, ...own] };
}

function withoutRepeats(candidates: readonly Candidate[]): Candidate[] {
  const fingerprint = fingerprinter();
  const identity = ({ point, roots }: Solution): string =>
    [...point, ...roots.flatMap(({ coefficients }) => coefficients)].map(fingerprint).join();
  return [...new Map(candidates.map((candidate) => [identity(candidate), candidate])).values()];
}

/**
 * Sets the infected states to 0 and solves the rest. Where a family remains, what is conserved
 * keeps its initial value.
 */
export function diseaseFreeCandidates(
  context: Context,
  system: SymbolicSystem,
): Candidate[] | Unsolved {
  const question = withoutDisease(context, system.stated);
  if (question.equations.some(isUndefined)) return [];
  const general = solveFor(context, question);
  if (typeof general === "string") return general;
  const candidates: Candidate[] = [];
  for (const family of general.solutions) {
    const isPoint = family.free.length === 0;
    const found = isPoint
      ? [{ ...family, usesLaws: false, kept: [] }]
      : pinned(context, system, question, family);
    if (typeof found === "string") return found;
    candidates.push(...found);
  }
  return withoutRepeats(candidates.map((one) => anyPointOf(context, system, one)));
}
