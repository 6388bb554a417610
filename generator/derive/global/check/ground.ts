// What both theorems need: solutions stay non-negative and bounded, and without infection they
// tend to the disease-free state.
import { diagonalBlocks } from "../../../../runtime/numerics/eigen.js";
import { add, div, mul, neg, sub } from "../../../algebra/arithmetic.js";
import { differentiate, jacobianOf } from "../../../algebra/differentiate.js";
import { type Expr, isUndefined, isZero, symbol } from "../../../algebra/expression.js";
import type { Fraction } from "../../../algebra/fraction.js";
import { linearParts } from "../../../algebra/linear-parts.js";
import { mapMatrix, submatrix } from "../../../algebra/matrix.js";
import { substitute } from "../../../algebra/traverse.js";
import type { Ground } from "../certificate.js";
import { type Dynamics, listedStates, withZeros } from "../dynamics.js";
import { demand, type Exact } from "../exact.js";

export const isWeight = (dynamics: Dynamics, exact: Exact, weight: Expr): boolean =>
  !dynamics.holdsState(weight) && exact.isPositive(weight);

/** Whether it is a sum of states with positive weights. */
export function isForm(dynamics: Dynamics, exact: Exact, form: Expr): boolean {
  const states = dynamics.statesIn(form);
  const weights = states.map((name) => differentiate(form, name));
  return (
    weights.every((weight) => isWeight(dynamics, exact, weight)) &&
    exact.isZero(withZeros(form, states))
  );
}

/** Whether it is rational in the states, with a denominator that is least where they are 0. */
function isTame(dynamics: Dynamics, exact: Exact, amount: Fraction): boolean {
  const { field } = exact;
  const atoms = [...amount.powers.keys()].flatMap(({ polynomial }) => [
    ...polynomial.degrees.keys(),
  ]);
  const isPlain = (atom: Expr): boolean => atom.kind === "symbol" || !dynamics.holdsState(atom);
  const below = field.write(amount.part((_, k) => k < 0).power(-1));
  const least = withZeros(below, dynamics.states);
  return (
    atoms.every((at) => isPlain(field.atoms[at]!)) &&
    exact.isPositive(least) &&
    exact.isAtLeastZero(sub(below, least))
  );
}

/**
 * Whether a form's rate is at most a constant less a multiple of each state that is not `known`.
 */
export function staysBounded(
  dynamics: Dynamics,
  exact: Exact,
  form: Expr,
  known: ReadonlySet<string>,
): boolean {
  const { field } = exact;
  const { functions, rows } = linearParts(field, [dynamics.along(form)], dynamics.holdsState);
  const terms = functions.map((amount, at) => ({ amount, coefficient: rows[0]![at]! }));
  const isMultiple = (amount: Fraction, of: Expr): boolean => amount.over(field.from(of)).isNumber;
  const loses = (of: Expr): boolean =>
    terms.some((one) => isMultiple(one.amount, of) && exact.isPositive(one.coefficient.negated()));
  const open = dynamics
    .statesIn(form)
    .filter((name) => !known.has(name))
    .map(symbol);
  // Crowding outgrows any linear gain.
  const crowded = open.filter((state) => loses(mul(state, state)));
  const isBounded = (amount: Fraction): boolean =>
    isTame(dynamics, exact, amount) &&
    dynamics.statesIn(field.write(amount.part((_, k) => k > 0))).every((name) => known.has(name));
  const isHarmless = ({ amount, coefficient }: (typeof terms)[number]): boolean =>
    exact.isAtMostZero(amount.times(coefficient)) ||
    isBounded(amount) ||
    crowded.some((state) => isMultiple(amount, state));
  return terms.every(isHarmless) && open.every((state) => loses(state) || crowded.includes(state));
}

function checkBounded(dynamics: Dynamics, exact: Exact, forms: readonly Expr[]): void {
  const known = new Set(dynamics.conserved.flatMap((form) => dynamics.statesIn(form)));
  for (const form of forms) {
    demand(
      isForm(dynamics, exact, form) && staysBounded(dynamics, exact, form, known),
      "a bound is wrong",
    );
    for (const name of dynamics.statesIn(form)) known.add(name);
  }
  const open = dynamics.states.filter((name) => !known.has(name));
  demand(open.length === 0, `no bound on ${listedStates(open)} was found`);
}

/** Whether a form obeys N' = Λ − μN. */
export function settles(dynamics: Dynamics, exact: Exact, form: Expr): boolean {
  const [first] = dynamics.statesIn(form);
  const rate = dynamics.along(form);
  const loss = exact.field.from(neg(div(differentiate(rate, first!), differentiate(form, first!))));
  const written = exact.field.write(loss);
  if (dynamics.holdsState(written) || !exact.isPositive(loss)) return false;
  return !dynamics.holdsState(exact.field.write(exact.field.from(add(rate, mul(written, form)))));
}

function checkWithoutInfection(dynamics: Dynamics, exact: Exact): void {
  const { infected, uninfected, conserved, diseaseFree } = dynamics;
  const healthy = (name: string): Expr => withZeros(dynamics.rateOf(name), infected);
  demand(
    infected.every((name) => exact.isZero(healthy(name))),
    "infection enters from outside",
  );
  const A = mapMatrix(jacobianOf(uninfected.map(healthy), uninfected), (entry) =>
    exact.field.write(exact.field.from(entry)),
  );
  demand(!A.flat().some(dynamics.holdsState), "without infection the model is not linear");
  const isAtRest = (name: string): boolean =>
    exact.isZero(substitute(healthy(name), diseaseFree)) &&
    (isZero(diseaseFree.get(name)!) || exact.isPositive(diseaseFree.get(name)!));
  demand(uninfected.every(isAtRest), "the disease-free state is not shown to be non-negative");
  // All of a conserved total must drain towards one state, which the total then fixes.
  const pivots = conserved.map((form) =>
    dynamics.statesIn(form).find((name) => !isZero(diseaseFree.get(name)!)),
  );
  const free = [...uninfected.keys()].filter((at) => !pivots.includes(uninfected[at]));
  const isMetzler = A.every((row, i) => row.every((one, j) => i === j || exact.isAtLeastZero(one)));
  demand(
    isMetzler && !pivots.includes(undefined) && exact.isDecaying(submatrix(A, free)),
    "without infection the model is not shown to tend to one state",
  );
}

/** R0 < 1 exactly where F − V is stable, by van den Driessche and Watmough's theorem. */
function checkNextGeneration(dynamics: Dynamics, exact: Exact): void {
  const { infected, F, V } = dynamics;
  const J = jacobianOf(
    infected.map((name) => dynamics.rateOf(name)),
    infected,
  );
  const atRest = (entry: Expr): Expr => dynamics.withRestFormulas(dynamics.atRest(entry));
  const isSplit = J.every((row, i) =>
    row.every((entry, j) => exact.isZero(sub(atRest(entry), sub(F[i]![j]!, V[i]![j]!)))),
  );
  demand(
    isSplit &&
      F.flat().every((entry) => exact.isAtLeastZero(entry)) &&
      exact.isDecaying(mapMatrix(V, neg)),
    "the conditions on F and V are not proved for all values",
  );
}

export function checkGround(dynamics: Dynamics, exact: Exact, { bounded, settling }: Ground): void {
  const { states, conserved } = dynamics;
  for (const name of states) {
    const rate = withZeros(dynamics.rateOf(name), [name]);
    demand(
      exact.prover.sign(rate)! >= 0,
      `${listedStates([name])} is not shown to stay non-negative`,
    );
  }
  const isKept = (form: Expr): boolean =>
    isForm(dynamics, exact, form) && exact.isZero(dynamics.along(form));
  const members = [...conserved, ...settling].flatMap((form) => dynamics.statesIn(form));
  demand(
    conserved.every(isKept) && new Set(members).size === members.length,
    "what is conserved is no plain total",
  );
  demand(
    settling.every((form) => isForm(dynamics, exact, form) && settles(dynamics, exact, form)),
    "a total does not settle",
  );
  checkWithoutInfection(dynamics, exact);
  checkNextGeneration(dynamics, exact);
  checkBounded(dynamics, exact, bounded);
}

/** The groups of infected states, by position, that can keep an infection going by themselves. */
export function reproducingBlocks({ F, V }: Dynamics): number[][] {
  const feeds = (i: number, j: number): boolean => !isZero(F[i]![j]!) || !isZero(V[i]![j]!);
  const reproduces = (block: number[]): boolean =>
    submatrix(F, block)
      .flat()
      .some((one) => !isZero(one));
  return diagonalBlocks(F.length, feeds)
    .filter(reproduces)
    .map((block) => block.toSorted((a, b) => a - b));
}

/** The states that are positive on any whole orbit on which those `given` are. */
function positiveWith(dynamics: Dynamics, exact: Exact, given: readonly string[]): Set<string> {
  const positive = new Set(given);
  const absent = (): string[] => dynamics.states.filter((name) => !positive.has(name));
  for (let before = 0; before < positive.size;) {
    before = positive.size;
    for (const name of absent()) {
      const rate = withZeros(withZeros(dynamics.rateOf(name), [name]), absent());
      if (!isUndefined(rate) && exact.prover.sign(rate) === 1) positive.add(name);
    }
  }
  // A conserved total is held by one of its states at least.
  const unmet = dynamics.conserved
    .map((form) => dynamics.statesIn(form))
    .find((members) => !members.some((name) => positive.has(name)));
  if (!unmet) return positive;
  const cases = unmet.map((name) => positiveWith(dynamics, exact, [...positive, name]));
  return new Set(dynamics.states.filter((name) => cases.every((own) => own.has(name))));
}

/** Whether there is one infection, which reaches every state from any of its own. */
export function spreadsEverywhere(dynamics: Dynamics, exact: Exact): boolean {
  const [block, another] = reproducingBlocks(dynamics);
  const reachesAll = (at: number): boolean =>
    positiveWith(dynamics, exact, [dynamics.infected[at]!]).size === dynamics.states.length;
  return !!block && !another && block.every(reachesAll);
}

/** Makes a function that removes one state for each total that has its starred value. */
export function onTotals(
  dynamics: Dynamics,
  forms: readonly Expr[],
  starred: (expr: Expr) => Expr,
): (expr: Expr) => Expr {
  const removals = forms.map((form) => {
    const last = dynamics.statesIn(form).at(-1)!;
    return [
      last,
      div(sub(starred(form), withZeros(form, [last])), differentiate(form, last)),
    ] as const;
  });
  return (expr) => substitute(expr, removals);
}
