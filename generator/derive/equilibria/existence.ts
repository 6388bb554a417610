import { div } from "../../algebra/arithmetic.js";
import { type Expr, isZero, symbol } from "../../algebra/expression.js";
import { type Factor, Fraction } from "../../algebra/fraction.js";
import type { Context } from "../context.js";
import type { Prover, Side, Sign } from "../proofs/prover.js";
import type { Threshold } from "../reproduction/thresholds.js";
import type { Solution } from "./solutions.js";

/** What is proved about a statement on each side of a threshold: true, false, or nothing. */
export interface Sides {
  readonly threshold: Pick<Threshold, "symbol"> | undefined;
  readonly below: boolean | undefined;
  readonly above: boolean | undefined;
}

export const UNPROVED: Sides = { threshold: undefined, below: undefined, above: undefined };

/** Tries a proof without a threshold, and then on both sides of each. */
export function onSides(
  thresholds: readonly Threshold[],
  prove: (side?: Side) => boolean | undefined,
): Sides {
  const always = prove();
  if (always !== undefined) return { threshold: undefined, below: always, above: always };
  for (const threshold of thresholds) {
    const below = prove({ threshold, isAbove: false });
    const above = prove({ threshold, isAbove: true });
    if (below !== undefined || above !== undefined) return { threshold, below, above };
  }
  return UNPROVED;
}

export function allHold(verdicts: readonly (boolean | undefined)[]): boolean | undefined {
  if (verdicts.includes(false)) return false;
  return verdicts.includes(undefined) ? undefined : true;
}

export const isPositive = (sign: Sign | undefined): boolean | undefined =>
  sign === undefined ? undefined : sign > 0;

/**
 * Descartes' rule, where it gives 0 or 1. A quadratic's middle sign does not matter if the outer
 * ones differ.
 */
function positiveRoots(signs: readonly (Sign | undefined)[]): 0 | 1 | undefined {
  if (signs.length === 3 && signs[0]! * signs[2]! < 0) return 1;
  const changes = signs
    .filter((sign) => sign !== 0)
    .filter((sign, at, all) => at > 0 && sign !== all[at - 1]).length;
  return signs.includes(undefined) || changes > 1 ? undefined : (changes as 0 | 1);
}

/** Whether a branch has exactly one positive point (true) or none (false). */
function exists(
  context: Context,
  prover: Prover,
  { roots, point }: Solution,
  side: Side | undefined,
): boolean | undefined {
  const { field } = prover;
  const coordinates = context.active
    .map((state) => point[state]!)
    .filter((coordinate) => !isZero(coordinate));
  const [root, ...others] = roots;
  if (!root) {
    const verdict = allHold(
      coordinates.map((coordinate) => isPositive(prover.sign(coordinate, side))),
    );
    // A shared factor may have no known sign, while two coordinates still have opposite ones.
    return (
      verdict ??
      (coordinates.some((coordinate) => prover.sign(div(coordinate, coordinates[0]!), side) === -1)
        ? false
        : undefined)
    );
  }
  const signs = root.coefficients.map((coefficient) => prover.sign(coefficient, side));
  const count = others.length ? undefined : positiveRoots(signs);
  if (count !== 1) return count === 0 ? false : undefined;

  // A factor a + b x changes sign at x = -a/b, and the polynomial's sign there says on which side
  // its one root lies.
  const x = field.variable(symbol(context.states[root.state]!));
  const signAtRoot = (factor: Factor): Sign | undefined => {
    const plain = prover.signOf(Fraction.of(factor), side);
    if (plain !== undefined || factor.polynomial.degree(x) !== 1) return plain;
    const parts = prover.attempt(() => {
      const [a, b] = factor.polynomial.coefficients(x).map((part) => field.factored(part)) as [
        Fraction,
        Fraction,
      ];
      const crossing = a.over(b).negated();
      return [
        b,
        crossing,
        field.sum(
          root.coefficients.map((coefficient, k) =>
            field.from(coefficient).times(crossing.power(k)),
          ),
        ),
      ];
    });
    const [slope, crossing, value] = parts?.map((part) => prover.signOf(part, side)) ?? [];
    if (!slope || !crossing) return undefined;
    return crossing < 0 ? slope : value && ((-slope * value * signs.at(-1)!) as Sign);
  };
  const signOf = (coordinate: Expr): Sign | undefined => {
    const fraction = prover.attempt(() => field.from(coordinate));
    return fraction && prover.productSign(fraction, signAtRoot);
  };
  return allHold(coordinates.map((coordinate) => isPositive(signOf(coordinate))));
}

/** When a branch has a positive point. Each of the `forms` describes the same branch. */
export function existenceOf(
  context: Context,
  prover: Prover,
  thresholds: readonly Threshold[],
  forms: readonly Solution[],
): Sides {
  return onSides(thresholds, (side) =>
    forms.reduce<boolean | undefined>(
      (known, form) => known ?? exists(context, prover, form, side),
      undefined,
    ),
  );
}
