// Reads a printed function of Volterra terms and squares, whose derivative is a sum of squares.
import { div, mul, neg, sub, sumOf } from "../../../algebra/arithmetic.js";
import { differentiate, jacobianOf } from "../../../algebra/differentiate.js";
import { type Expr, isZero, symbol } from "../../../algebra/expression.js";
import type { Matrix } from "../../../algebra/matrix.js";
import { functionOf, type Piece } from "../certificate.js";
import { onEndemicState } from "../check/endemic.js";
import { type Dynamics, withZeros } from "../dynamics.js";
import { demand, type Exact } from "../exact.js";
import type { Decomposition } from "./volterra.js";

const NO_SHAPE = "the function is no sum of Volterra terms and squares";

/** Completes the squares of the quadratic form that has this Hessian. */
function squaresOf(
  names: readonly string[],
  hessian: Matrix<Expr>,
  tidy: (expr: Expr) => Expr,
): Piece[] {
  const pieces: Piece[] = [];
  let rest = hessian.map((row) => row.map(tidy));
  names.forEach((_, k) => {
    const row = rest[k]!;
    const weight = row[k]!;
    if (isZero(weight)) return;
    const form = sumOf(row.map((entry, j) => mul(tidy(div(entry, weight)), symbol(names[j]!))));
    pieces.push({ shape: "square", form, weight });
    rest = rest.map((own, i) =>
      own.map((entry, j) => tidy(sub(entry, div(mul(row[i]!, row[j]!), weight)))),
    );
  });
  return pieces;
}

export function readQuadratic(dynamics: Dynamics, exact: Exact, L: Expr): Decomposition {
  const { field } = exact;
  const tidy = (expr: Expr): Expr => field.write(field.from(expr));
  const hessianOf = (expr: Expr, names: readonly string[]): Expr[][] =>
    jacobianOf(jacobianOf([expr], names)[0]!, names);
  const names = dynamics.statesIn(L);
  const logarithms = names
    .map((name): Piece => {
      const form = symbol(name);
      const pole = withZeros(tidy(mul(form, differentiate(L, name))), [name]);
      return { shape: "volterra", form, weight: tidy(neg(div(pole, dynamics.atStar(form)))) };
    })
    .filter(({ weight }) => !isZero(weight));
  const rest = sub(L, functionOf(logarithms, dynamics.atStar));
  const pieces = [...logarithms, ...squaresOf(names, hessianOf(rest, names), tidy)];
  const error = sub(L, functionOf(pieces, dynamics.atStar));
  demand(
    names.every((name) => exact.isZero(differentiate(error, name))),
    NO_SHAPE,
  );

  const descent = onEndemicState(dynamics, exact)(field.from(neg(dynamics.along(L))));
  const whole = field.write(descent);
  if (exact.isAtLeastZero(descent)) return { pieces, cycles: [], squares: [whole] };
  const moving = dynamics.statesIn(whole);
  const squares = squaresOf(moving, hessianOf(whole, moving), tidy).map((piece) =>
    functionOf([piece], dynamics.atStar),
  );
  return { pieces, cycles: [], squares };
}
