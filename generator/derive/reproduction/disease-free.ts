import { listed } from "../../../runtime/core/suggest.js";
import { sub } from "../../algebra/arithmetic.js";
import { type Expr, isUndefined, isZero, symbol, ZERO } from "../../algebra/expression.js";
import { fingerprinter, vanishes } from "../../algebra/fingerprint.js";
import { dependence, namesIn, substituter } from "../../algebra/traverse.js";
import { fail } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import type { Context } from "../context.js";
import { type Law, weighted } from "../equilibria/conservation.js";
import { type Solution, solveFor } from "../equilibria/solutions.js";

const WORK = 600_000;

export interface Candidate extends Solution {
  /** Whether conservation laws were needed to single it out. */
  readonly usesLaws: boolean;
  /** The free states that keep their initial values. */
  readonly kept: readonly number[];
}

export const infectedSpan = ({ system }: Context): Span => system.model.infected[0]!.span;

export const fixedCoordinates = (context: Context): Map<number, Expr> =>
  new Map(
    [...context.system.diseaseFree].map(([name, { value }]) => [
      context.states.indexOf(name),
      context.holdTime(value),
    ]),
  );

/** The free states that no other coordinate follows. */
function idleStates(
  context: Context,
  { free, point, roots }: Solution,
  rates: readonly Expr[],
): number[] {
  const others = [
    ...point.filter((_, state) => !free.includes(state)),
    ...roots.flatMap(({ coefficients }) => coefficients),
  ];
  return free.filter(
    (state) => isZero(rates[state]!) || !others.some(dependence([context.states[state]!])),
  );
}

/**
 * Sets the infected states to 0 and solves the rest. Where a family remains, conservation laws pin down what they can
 * and idle states keep their initial values. `special` holds values of parameters that change the structure.
 */
export function diseaseFreeCandidates(
  context: Context,
  laws: readonly Law[],
  special: ReadonlyMap<string, Expr>,
): Candidate[] | "not rational" | "too large" {
  const { active, states } = context;
  const fixed = fixedCoordinates(context);
  for (const state of context.infected) {
    if (!isZero(fixed.get(state) ?? ZERO)) {
      fail(
        "disease-free-state",
        context.system.diseaseFree.get(states[state]!)!.span,
        `\`${states[state]}\` is infected, so it is 0 without disease`,
        "Remove this statement.",
      );
    }
  }
  const known = new Map([...fixed, ...context.infected.map((state) => [state, ZERO] as const)]);
  const atKnown = context.at(known);
  const specialise = substituter(special);
  const rates = context.rhs
    .map((rate) => specialise(atKnown(rate)))
    .map((rate) => (vanishes(rate) ? ZERO : rate));
  if (active.some((state) => isUndefined(rates[state]!))) return [];
  const unknowns = active.filter((state) => !known.has(state));
  const equations = active.map((state) => rates[state]!);
  const general = solveFor(context, { equations, unknowns, known, work: WORK });
  if (typeof general === "string") return general;

  const candidates: Candidate[] = [];
  let undecided: readonly number[] = [];
  for (const family of general.solutions) {
    if (family.free.length === 0) {
      candidates.push({ ...family, usesLaws: false, kept: [] });
      continue;
    }
    const idle = idleStates(context, family, rates);
    const freeIn = (law: Law, among: readonly number[]): number[] =>
      among.filter((state) => !isZero(law.weights[state]!));
    const isBroken = (law: Law): boolean => freeIn(law, [...fixed.keys()]).length > 0;
    const pinning = laws.filter(
      (law) =>
        !isBroken(law) && freeIn(law, idle).length <= 1 && freeIn(law, family.free).length > 0,
    );
    const kept = idle.filter((state) => !pinning.some((law) => freeIn(law, [state]).length > 0));
    const unknown = (state: number): Expr => symbol(states[state]!);
    const conditions = [
      ...unknowns.map((state) => sub(unknown(state), family.point[state]!)),
      ...pinning.map((law) =>
        atKnown(weighted(law, (state) => sub(unknown(state), context.initial(state)))),
      ),
      ...kept.map((state) => sub(unknown(state), context.initial(state))),
    ];
    const pinned = solveFor(context, {
      equations: [...equations, ...conditions],
      unknowns,
      known,
      work: WORK,
    });
    if (typeof pinned === "string") return pinned;
    for (const solution of pinned.solutions) {
      if (solution.free.length > 0)
        undecided = unknowns.filter((state) => context.holdsState(solution.point[state]!));
      else candidates.push({ ...solution, usesLaws: pinning.length > 0, kept });
    }
  }
  if (undecided.length > 0) {
    const names = undecided.map((state) => states[state]!);
    const message = `the disease-free state is not unique, and it matters which of ${listed(names)} is taken as given`;
    fail(
      "disease-free-state",
      infectedSpan(context),
      message,
      `Add a statement such as \`dfe ${names[0]} = ${names[0]}(0)\`.`,
    );
  }
  const fingerprint = fingerprinter();
  const identity = ({ point, roots }: Solution): string =>
    [...point, ...roots.flatMap(({ coefficients }) => coefficients)].map(fingerprint).join();
  return [...new Map(candidates.map((candidate) => [identity(candidate), candidate])).values()];
}

/** The parameters of the right sides that are 0 in the spec. */
export function zeroParameters({ rhs, system }: Context): Map<string, Expr> {
  return new Map(
    [...namesIn(rhs)].flatMap((name) => (system.values(name) === 0 ? [[name, ZERO] as const] : [])),
  );
}
