import { type Expr, HALF, isCall, same } from "../../algebra/expression.js";
import type { Field } from "../../algebra/field.js";
import type { Factor } from "../../algebra/fraction.js";
import type { Context } from "../context.js";

/** Whether a name is positive all over its range. States, roots and exponentials are. */
export function isPositiveAtom(context: Context, atom: Expr): boolean {
  if (atom.kind === "symbol") return context.ranges().isPositive(atom.name);
  if (atom.kind === "power")
    return same(atom.args[1]!, HALF) || isPositiveAtom(context, atom.args[0]!);
  return (
    isCall(atom, "exp") || isCall(atom, "pi") || (atom.kind === "number" && atom.value.sign > 0)
  );
}

/**
 * Whether a factor is a sum of positive terms, one of which holds no state: it has no non-negative
 * root.
 */
export function isAlwaysPositive(context: Context, field: Field, { polynomial }: Factor): boolean {
  const atoms = [...polynomial.degrees.keys()];
  if (!polynomial.hasPositiveCoefficients) return false;
  if (!atoms.every((variable) => isPositiveAtom(context, field.atoms[variable]!))) return false;
  const states = atoms.filter((variable) => context.holdsState(field.atoms[variable]!));
  return !states.reduce((rest, variable) => rest.coefficients(variable)[0]!, polynomial).isZero;
}
