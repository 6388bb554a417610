import { add, mul, sub } from "../algebra/arithmetic.js";
import { type Expr, isCall, named } from "../algebra/expression.js";
import { memoisedFold, withEqualArgs } from "../algebra/traverse.js";
import { type Input, type Target, TIME } from "../model/model.js";
import type { Storage } from "./storage.js";

/** A piece is the time at which it starts, and a cubic's coefficients from the constant up. */
const PIECE = ["since", "now", "slope", "square", "cube"];
const COEFFICIENT_COUNTS = { step: 1, linear: 2, spline: 4 };

/** The neighbouring entries of p that hold the piece of an input which is in force. */
export const pieceOf = (storage: Storage, { name }: Input): Target[] =>
  PIECE.map((part) =>
    storage.store(storage.nameFor(`input ${name} ${part}`, `${name}_${part}`), []),
  );

function polynomialOf(storage: Storage, input: Input): Expr {
  const [since, ...coefficients] = pieceOf(storage, input);
  const used: Expr[] = coefficients.slice(0, COEFFICIENT_COUNTS[input.interpolation]);
  const elapsed = sub(TIME, since!);
  const value = used.reduceRight((tail, coefficient) => add(coefficient, mul(elapsed, tail)));
  return used.length > 1 ? named(input.name, value) : value;
}

/** Makes a function that drops `new(…)`, and writes each input as the piece that is in force. */
export function inputReplacer(storage: Storage, inputs: readonly Input[]): (expr: Expr) => Expr {
  const polynomials = new Map(inputs.map((input) => [input.name, polynomialOf(storage, input)]));
  return memoisedFold((expr, args) => {
    if (expr.kind === "symbol") return polynomials.get(expr.name) ?? expr;
    return isCall(expr, "new") ? args[0]! : withEqualArgs(expr, args);
  });
}
