// Shuai and van den Driessche's method: x' = (F − V) x − g, with g ≥ 0 in a region.
import { add, div, sub } from "../../../algebra/arithmetic.js";
import { differentiate, jacobianOf } from "../../../algebra/differentiate.js";
import { type Expr, isZero, same, symbol, ZERO } from "../../../algebra/expression.js";
import { mapMatrix } from "../../../algebra/matrix.js";
import { substitute } from "../../../algebra/traverse.js";
import type { Comparison, DiseaseFreeCertificate, Ground, Shortfall } from "../certificate.js";
import {
  excessesOf,
  isInvariant,
  shortfallsOf,
  stateBelowStar,
  statesBelowStars,
} from "../check/disease-free.js";
import { type Dynamics, formReplacer, listedStates, withZeros } from "../dynamics.js";
import { demand, type Exact } from "../exact.js";
import { populationTotals } from "./ground.js";

const NONE: Comparison = { forms: [], A: [] };

function ofStates(dynamics: Dynamics, names: readonly string[]): Comparison {
  const J = jacobianOf(
    names.map((name) => dynamics.rateOf(name)),
    names,
  );
  return { forms: names.map(symbol), A: mapMatrix(J, dynamics.atRest) };
}

/** The states that stay below their stars together, of those that bear on the `wanted` ones. */
function boundedStates(dynamics: Dynamics, exact: Exact, wanted: readonly string[]): string[] {
  const kept = dynamics.conserved.flatMap((form) => dynamics.statesIn(form));
  const isCandidate = (name: string): boolean =>
    !isZero(dynamics.diseaseFree.get(name)!) && !kept.includes(name);
  const related = new Set(wanted.filter(isCandidate));
  for (const name of related) {
    const healthy = withZeros(dynamics.rateOf(name), dynamics.infected);
    for (const other of dynamics
      .statesIn(exact.field.write(exact.field.from(healthy)))
      .filter(isCandidate))
      related.add(other);
  }
  for (let names = dynamics.states.filter((name) => related.has(name)); ;) {
    const excesses = excessesOf(dynamics, ofStates(dynamics, names));
    const holding = names.filter((_, k) => exact.isAtMostZero(excesses[k]!));
    if (holding.length === names.length) return names;
    names = holding;
  }
}

/** N' ≤ −μ (N − N*), where μ is the loss of its first state that is present at rest. */
export function totalComparison(dynamics: Dynamics, form: Expr): Comparison {
  const present = dynamics.statesIn(form).find((name) => !isZero(dynamics.diseaseFree.get(name)!));
  const slope = present ? dynamics.atRest(differentiate(dynamics.along(form), present)) : ZERO;
  return { forms: [form], A: [[dynamics.context.simplify(slope)]] };
}

/** Adds the bound of each population that keeps one of the wanted states below its star. */
function withTotalsBounded(
  dynamics: Dynamics,
  exact: Exact,
  { forms, A }: Comparison,
  wanted: readonly string[],
): Comparison {
  for (const form of populationTotals(dynamics)) {
    const name = stateBelowStar(dynamics, form);
    const own = totalComparison(dynamics, form);
    if (!name || !wanted.includes(name) || !isInvariant(dynamics, exact, own)) continue;
    A = [...A.map((row) => [...row, ZERO]), [...forms.map(() => ZERO), own.A[0]![0]!]];
    forms = [...forms, form];
  }
  return { forms, A };
}

/** Bounds that keep the wanted states below their stars: their own, or their population's. */
export function comparisonFor(
  dynamics: Dynamics,
  exact: Exact,
  wanted: readonly string[],
): Comparison {
  const names = boundedStates(dynamics, exact, wanted);
  const others = wanted.filter((name) => !names.includes(name));
  return withTotalsBounded(dynamics, exact, ofStates(dynamics, names), others);
}

/** Raises one form after another to its star, so that each step has the factor z* − z. */
export function shortfallTerms(
  dynamics: Dynamics,
  exact: Exact,
  shortfall: Expr,
  limited: readonly Expr[],
): Shortfall[] {
  const { field } = exact;
  const terms: Shortfall[] = [];
  let rest = shortfall;
  for (const below of limited) {
    if (exact.isAtLeastZero(rest)) break;
    const name = stateBelowStar(dynamics, below)!;
    const slack = sub(dynamics.atRest(below), below);
    const moved = substitute(rest, [
      [name, add(symbol(name), div(slack, differentiate(below, name)))],
    ]);
    terms.push({
      below,
      factor: field.write(field.from(sub(rest, moved)).over(field.from(slack))),
    });
    rest = moved;
  }
  terms.push({ below: undefined, factor: field.write(field.from(rest)) });
  return terms.filter(({ factor }) => !isZero(factor));
}

/** All but the function itself. */
export function diseaseFreeCertificate(
  dynamics: Dynamics,
  exact: Exact,
  ground: Ground,
): DiseaseFreeCertificate {
  const totals = [...dynamics.conserved, ...ground.settling];
  const withTotals = formReplacer(totals.map((form) => [form, dynamics.atRest(form)]));
  const all = shortfallsOf(dynamics).map((one) =>
    exact.isAtLeastZero(one) ? one : withTotals(one),
  );
  const open = all.filter((one) => !exact.isAtLeastZero(one));
  const used = new Set(open.flatMap((one) => dynamics.statesIn(one)));
  const byTotals = totals.map((form) => stateBelowStar(dynamics, form));
  const wanted = dynamics.uninfected.filter((name) => used.has(name) && !byTotals.includes(name));
  const byStates = wanted.length ? comparisonFor(dynamics, exact, wanted) : NONE;
  const limited = statesBelowStars(dynamics, [...byStates.forms, ...totals]);
  const isShown = (terms: readonly Shortfall[]): boolean =>
    terms.every(({ factor }) => exact.isAtLeastZero(factor));
  const certificate = (comparison: Comparison, forms: readonly Expr[]): DiseaseFreeCertificate => {
    const shortfalls = all.map((one) => shortfallTerms(dynamics, exact, one, forms));
    return { kind: "disease-free", ...ground, comparison, shortfalls, linear: undefined };
  };
  const first = certificate(byStates, limited);
  const failing = first.shortfalls.findIndex((terms) => !isShown(terms));
  if (failing < 0) return first;

  // Where the recovered can be infected again, it is the whole population that limits them.
  const byPopulations = withTotalsBounded(dynamics, exact, NONE, wanted);
  const wholes = [...byPopulations.forms, ...totals].filter((form) =>
    stateBelowStar(dynamics, form),
  );
  const second = certificate(byPopulations, wholes);
  const unlimited = wanted.filter(
    (name) =>
      !limited.some((own) => same(own, symbol(name))) && !isZero(dynamics.diseaseFree.get(name)!),
  );
  const cause = unlimited.length
    ? `, as ${listedStates(unlimited)} may exceed the disease-free level`
    : "";
  const subject = `the rate of ${dynamics.infected[failing]}`;
  demand(
    second.shortfalls.every(isShown),
    `${subject} is not shown to stay below its linearisation${cause}`,
  );
  return second;
}
