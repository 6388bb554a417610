// Where the recovered return, the total takes the place of the susceptibles. Each rate is then
// linear, up to a factor, and weights are chosen so that the cross terms of L' cancel.
import { div, mul, neg, pow, sub, sumOf } from "../../../algebra/arithmetic.js";
import { differentiate } from "../../../algebra/differentiate.js";
import { type Expr, isZero, num, symbol, ZERO } from "../../../algebra/expression.js";
import { Fraction } from "../../../algebra/fraction.js";
import { dependence, substitute } from "../../../algebra/traverse.js";
import type { Piece } from "../certificate.js";
import type { Dynamics } from "../dynamics.js";
import { demand, type Exact } from "../exact.js";
import type { Decomposition } from "./volterra.js";

const TOTAL = "#total";
const NOT_LINEAR = "the rates are not linear in the total and the other states";

/** Weights with c_i J_ij + c_j J_ji = 0, as far as a walk from the first coordinate fixes them. */
function cancellingWeights(J: readonly (readonly Fraction[])[]): Fraction[] {
  const weights = new Map([[0, Fraction.ONE]]);
  for (const [i, weight] of weights)
    J.forEach((row, j) => {
      if (!weights.has(j) && !row[i]!.isZero)
        weights.set(j, weight.times(J[i]![j]!).over(row[i]!).negated());
    });
  demand(weights.size === J.length, NOT_LINEAR);
  return J.map((_, at) => weights.get(at)!);
}

/** `rates` are those of the states that feed back. `fixed` are the totals that do not change. */
export function quadraticDecomposition(
  dynamics: Dynamics,
  exact: Exact,
  rates: ReadonlyMap<string, Expr>,
  fixed: readonly Expr[],
): Decomposition {
  const { field } = exact;
  const core = [...rates.keys()];
  const first = core.find((name) => !dynamics.infected.includes(name));
  demand(first, NOT_LINEAR);
  const others = core.filter((name) => name !== first);
  const total = sumOf(core.map(symbol));
  const isFixed = fixed.some((form) => exact.isZero(sub(form, total)));
  const replacement = sub(
    isFixed ? dynamics.atStar(total) : symbol(TOTAL),
    sumOf(others.map(symbol)),
  );
  const coordinates: { name: string; form: Expr; rate: Expr }[] = others.map((name) => ({
    name,
    form: symbol(name),
    rate: rates.get(name)!,
  }));
  if (!isFixed) coordinates.push({ name: TOTAL, form: total, rate: sumOf([...rates.values()]) });
  const names = coordinates.map(({ name }) => name);
  const varies = dependence(names);

  const wholes = coordinates.map(({ rate }) =>
    field.from(substitute(rate, [[first, replacement]])),
  );
  const linears = wholes.map((whole) => exact.vanishingPart(whole));
  const J = linears.map((linear) => names.map((name) => differentiate(field.write(linear), name)));
  demand(!J.flat().some(varies) && !wholes.some(({ isZero }) => isZero), NOT_LINEAR);
  // Standard incidence leaves 1/N in every term.
  const byTotal = wholes.some((whole) =>
    dependence([TOTAL])(field.write(whole.part((_, k) => k < 0))),
  );
  const common = byTotal ? field.from(symbol(TOTAL)).power(-1) : Fraction.ONE;
  const slopes = wholes.map((whole, i) => common.over(whole.over(linears[i]!)));
  // The entry by the total has no plain sign, but the equilibrium gives it one.
  const byEquilibrium = (row: readonly Expr[]): Expr[] => {
    const rest = sumOf(others.map((name, j) => mul(row[j]!, dynamics.atStar(symbol(name)))));
    return row.with(-1, neg(div(rest, dynamics.atStar(total))));
  };
  const rows = J.map((row, i) => (byTotal && names[i] !== TOTAL ? byEquilibrium(row) : row));
  const weights = cancellingWeights(rows.map((row) => row.map(field.from)));
  const sign = exact.isPositive(slopes[0]!) ? Fraction.ONE : Fraction.ONE.negated();

  const pieces = coordinates.flatMap(({ name, form }, i): Piece[] => {
    // The slope of L is (z − z*)(a/z + b).
    const line = field.write(
      sign
        .times(weights[i]!)
        .times(slopes[i]!)
        .times(field.from(symbol(name))),
    );
    const b = differentiate(line, name);
    const a = substitute(line, [[name, ZERO]]);
    demand(!varies(a) && !varies(b), NOT_LINEAR);
    return [
      { shape: "volterra", form, weight: a },
      { shape: "square", form, weight: b },
    ];
  });
  const factor = substitute(field.write(common), [[TOTAL, total]]);
  const squares = coordinates.map(({ form }, i) => {
    const loss = field.write(sign.times(weights[i]!).times(field.from(J[i]![i]!)).negated());
    return mul(loss, pow(sub(form, dynamics.atStar(form)), num(2)), factor);
  });
  return {
    pieces: pieces.filter(({ weight }) => !isZero(weight)),
    cycles: [],
    squares: squares.filter((one) => !isZero(one)),
  };
}
