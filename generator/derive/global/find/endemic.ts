import { add, div, mul, sub } from "../../../algebra/arithmetic.js";
import { differentiate } from "../../../algebra/differentiate.js";
import type { Expr } from "../../../algebra/expression.js";
import { type Dynamics, formReplacer, withZeros } from "../dynamics.js";
import type { Exact } from "../exact.js";
import { quadraticDecomposition } from "./quadratic.js";
import { type Decomposition, VolterraSearch } from "./volterra.js";

/** The rates of the states on which new infections depend. */
function feedingBack(
  dynamics: Dynamics,
  exact: Exact,
  rates: ReadonlyMap<string, Expr>,
): Map<string, Expr> {
  const core = new Set(dynamics.sources());
  for (const name of core) {
    const rate = exact.field.write(exact.field.from(rates.get(name)!));
    for (const other of dynamics.statesIn(rate)) core.add(other);
  }
  return new Map(
    dynamics.states.filter((name) => core.has(name)).map((name) => [name, rates.get(name)!]),
  );
}

/** Writes what returns to the susceptibles as the total less the others, as in γI = γ(N − S). */
function withReturnsFromTotals(
  dynamics: Dynamics,
  exact: Exact,
  rates: ReadonlyMap<string, Expr>,
  totals: readonly Expr[],
): Map<string, Expr> {
  const rewritten = new Map(rates);
  for (const form of totals) {
    const members = dynamics.statesIn(form);
    const first = members.find((name) => !dynamics.infected.includes(name));
    if (first === undefined) continue;
    const rate = rates.get(first)!;
    const returnOf = (name: string): Expr => withZeros(differentiate(rate, name), [first]);
    const giver = members.findLast((name) => name !== first && exact.isPositive(returnOf(name)));
    if (giver === undefined) continue;
    const gap = div(sub(dynamics.atStar(form), form), differentiate(form, giver));
    rewritten.set(first, add(rate, mul(returnOf(giver), gap)));
  }
  return rewritten;
}

/** The rates as they may be read where some totals are fixed. */
export function readingsOf(
  dynamics: Dynamics,
  exact: Exact,
  totals: readonly Expr[],
): Map<string, Expr>[] {
  const withTotals = formReplacer(totals.map((form) => [form, dynamics.atStar(form)]));
  const plain = new Map([...dynamics.rates].map(([name, rate]) => [name, withTotals(rate)]));
  const all = totals.length
    ? [plain, withReturnsFromTotals(dynamics, exact, plain, totals)]
    : [plain];
  return all.map((rates) => feedingBack(dynamics, exact, rates));
}

/** The ways to look for a function, the plainest first. Each throws if it finds none. */
export function endemicSearches(
  dynamics: Dynamics,
  exact: Exact,
  settling: readonly Expr[],
): (() => Decomposition)[] {
  const totals = [...dynamics.conserved, ...settling];
  const readings = readingsOf(dynamics, exact, totals);
  const byVolterra = (rates: ReadonlyMap<string, Expr>) => (): Decomposition => {
    const search = new VolterraSearch(dynamics, exact, rates);
    return search.decomposition(search.weights());
  };
  return [
    ...readings.map(byVolterra),
    () => quadraticDecomposition(dynamics, exact, readings[0]!, totals),
  ];
}
