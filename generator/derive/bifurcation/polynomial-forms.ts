// The forms that the endemic polynomial may take, and the choice among them.
import { polynomialAt } from "../../../runtime/numerics/roots.js";
import { neg, overAndUnder, productOf } from "../../algebra/arithmetic.js";
import { evaluator, type Values } from "../../algebra/evaluate.js";
import { isZero, symbol, ZERO } from "../../algebra/expression.js";
import { equationsOf, isolated, withTotals } from "../equilibria/elimination.js";
import type { Solution } from "../equilibria/solutions.js";
import { solveFor } from "../equilibria/solve.js";
import type { Threshold } from "../reproduction/thresholds.js";
import type { SymbolicAnalysis } from "../symbolic-analysis.js";
import {
  type Candidate,
  heldForces,
  polynomialsAtValues,
  polynomialsInForce,
} from "./force-of-infection.js";
import { lengthOf } from "./null-vectors.js";

const WORK = 30_000;
/** No other form is sought of a polynomial this short. */
const SHORT = 50;
const CLEARLY_SHORTER = 0.8;

/** What a polynomial is held against. */
export interface BranchCheck {
  readonly parameter: string;
  readonly threshold: Threshold | undefined;
  /** The parameters at R0 = 1, and just below it. */
  readonly atThreshold: Values;
  readonly below: Values;
  /** The states and parameters at a point of the endemic branch. */
  readonly onBranch: Values;
}

function candidatesIn(
  symbolic: SymbolicAnalysis,
  { roots, point }: Solution,
  pivot: number,
): Candidate[] {
  const { active, infected, states } = symbolic.context;
  if (isZero(point[pivot]!) || roots.length > 1) return [];
  const coordinates = active.map((state) => point[state]!);
  const [root] = roots;
  if (root) {
    const unknown = symbol(states[root.state]!);
    return infected.includes(root.state)
      ? [{ unknown, coefficients: root.coefficients, coordinates }]
      : [];
  }
  // A coordinate that is a quotient solves a linear equation.
  const { F } = symbolic.nextGeneration()!;
  const infectious = infected.filter(
    (state, j) => !isZero(point[state]!) && F.some((row) => !isZero(row[j]!)),
  );
  return infectious.map((state) => {
    const [over, under] = overAndUnder(point[state]!);
    const coefficients = [neg(productOf(over)), productOf(under)];
    return { unknown: symbol(states[state]!), coefficients, coordinates, root: point[state]! };
  });
}

/** Eliminates towards the pivot, without the strains that are absent from the branch. */
function candidatesAlone(
  symbolic: SymbolicAnalysis,
  pivot: number,
  { onBranch }: BranchCheck,
): Candidate[] {
  const { context } = symbolic;
  const levelOf = (state: number): number => Math.abs(onBranch(context.states[state]!)!);
  const absent = context.infected.filter((state) => levelOf(state) < 1e-14 * levelOf(pivot));
  const known = new Map(absent.map((state) => [state, ZERO]));
  const laws = withTotals(context, symbolic.withDiseaseFree().laws, symbolic.nextGeneration());
  const solved = solveFor(context, {
    equations: equationsOf(context, laws).map(context.at(known)),
    unknowns: context.active.filter((state) => !known.has(state)),
    known,
    last: pivot,
    work: WORK,
  });
  return typeof solved === "string"
    ? []
    : isolated(solved).flatMap((one) => candidatesIn(symbolic, one, pivot));
}

/** Whether its constant vanishes at R0 = 1, and a point of the branch is a root. */
function describesBranch({ unknown, coefficients }: Candidate, check: BranchCheck): boolean {
  const valueOf = evaluator(check.onBranch);
  const values = coefficients.map(valueOf);
  const x = valueOf(unknown);
  const size = polynomialAt(values.map(Math.abs), Math.abs(x));
  const [critical, below] = [check.atThreshold, check.below].map((at) =>
    evaluator(at)(coefficients[0]!),
  );
  return (
    Math.abs(critical!) < 1e-3 * Math.abs(below!) && Math.abs(polynomialAt(values, x)) < 1e-4 * size
  );
}

/** Papers use the force of infection for standard incidence, and an infected state otherwise. */
export function chosenCandidate(
  symbolic: SymbolicAnalysis,
  pivot: number,
  check: BranchCheck,
): Candidate | string {
  const { context } = symbolic;
  const held = heldForces(symbolic);
  const eliminations = symbolic.eliminations();
  const inStates = (): Candidate[] =>
    (typeof eliminations === "string" ? [] : eliminations)
      .flatMap(isolated)
      .flatMap((one) => candidatesIn(symbolic, one, pivot));
  const inForce = (keepsSums: boolean) => (): Candidate[] =>
    held ? polynomialsInForce(context, held, keepsSums) : [];
  const isStandard = held?.forces.some((force) =>
    overAndUnder(force)[1].some((one) => context.holdsState(one)),
  );
  const ways = isStandard
    ? [inForce(false), inForce(true), inStates]
    : [inStates, inForce(false), inForce(true)];
  const sizeOf = (one: Candidate | undefined): number =>
    one ? lengthOf(one.coefficients) : Infinity;
  let best: Candidate | undefined;
  for (const way of ways) {
    if (sizeOf(best) <= SHORT) break;
    for (const candidate of way().filter((one) => describesBranch(one, check)))
      if (sizeOf(candidate) < CLEARLY_SHORTER * sizeOf(best)) best = candidate;
  }
  const atValues = (): Candidate[] =>
    held && context.hasValues ? polynomialsAtValues(context, held, check.parameter) : [];
  const alone = (): Candidate[] =>
    typeof eliminations === "string" ? [] : candidatesAlone(symbolic, pivot, check);
  for (const way of [alone, atValues]) best ??= way().find((one) => describesBranch(one, check));
  return (
    best ??
    (typeof eliminations === "string"
      ? eliminations
      : "elimination gives none in an infected state")
  );
}
