import { commonDivisor, exponentsOf, monomialFrom, monomialOf } from "./monomial.js";
import { type Polynomial, termOf } from "./polynomial.js";
import { integerGcd, integerRoot } from "./rational.js";

/** The remainder of a multiple of `dividend` by `divisor`, of lower degree in the variable. */
export function pseudoRemainder(
  dividend: Polynomial,
  divisor: Polynomial,
  variable: number,
): Polynomial {
  const degree = divisor.degree(variable);
  const lead = divisor.coefficients(variable).at(-1)!;
  let rest = dividend;
  while (!rest.isZero && rest.degree(variable) >= degree) {
    const top = rest.coefficients(variable).at(-1)!;
    const shift = monomialOf(variable, rest.degree(variable) - degree);
    rest = rest.times(lead).minus(divisor.times(top).scaled(1n, shift));
  }
  return rest;
}

/** The greatest common divisor of the coefficients of a variable's powers. */
export function contentIn(polynomial: Polynomial, variable: number): Polynomial {
  const parts = polynomial.coefficients(variable).filter((part) => !part.isZero);
  return parts.sort((a, b) => a.terms.length - b.terms.length).reduce(gcd);
}

/** The greatest common divisor up to its sign, by primitive remainder sequences. */
export function gcd(a: Polynomial, b: Polynomial): Polynomial {
  if (a.isZero || b.isZero) return a.isZero ? b : a;
  const { content: termOfA, rest: restOfA } = a.primitive();
  const { content: termOfB, rest: restOfB } = b.primitive();
  return primitiveGcd(restOfA, restOfB).scaled(
    integerGcd(termOfA.coefficient, termOfB.coefficient),
    commonDivisor(termOfA.monomial, termOfB.monomial),
  );
}

function primitiveGcd(a: Polynomial, b: Polynomial): Polynomial {
  if (a.isConstant || b.dividedBy(a)) return a;
  if (b.isConstant || a.dividedBy(b)) return b;
  for (const [one, other] of [[a, b] as const, [b, a] as const]) {
    const alone = [...one.degrees.keys()].find((variable) => other.degree(variable) === 0);
    if (alone !== undefined) return one.coefficients(alone).reduce(gcd, other);
  }
  const variable = [...a.degrees].sort((x, y) => x[1] - y[1])[0]![0];
  const contentOfA = contentIn(a, variable);
  const contentOfB = contentIn(b, variable);
  let high = a.dividedBy(contentOfA)!;
  let low = b.dividedBy(contentOfB)!;
  while (!low.isZero) {
    const rest = pseudoRemainder(high, low, variable);
    high = low;
    low = rest.isZero ? rest : rest.dividedBy(contentIn(rest, variable))!;
  }
  return high.times(gcd(contentOfA, contentOfB)).primitive().rest;
}

/** The polynomial whose square this is, if there is one. */
export function squareRoot(square: Polynomial): Polynomial | undefined {
  if (square.isZero) return square;
  const { monomial, coefficient } = square.terms[0]!;
  const lead = integerRoot(coefficient, 2n);
  if (lead === undefined || [...square.degrees.values()].some((degree) => degree % 2))
    return undefined;
  if (exponentsOf(monomial).some(([, exponent]) => exponent % 2)) return undefined;
  const half = monomialFrom(exponentsOf(monomial).map(([variable, k]) => [variable, k / 2]));
  let root = square.with([termOf(half, lead)]);
  const twiceLead = root.scaled(2n);
  for (let rest = square.minus(root.times(root)); !rest.isZero;) {
    const next = square.with([rest.terms[0]!]).dividedBy(twiceLead);
    const isTooHigh = ([variable, degree]: [number, number]): boolean =>
      2 * degree > square.degree(variable);
    if (!next || [...next.degrees].some(isTooHigh)) return undefined;
    rest = rest.minus(root.scaled(2n).plus(next).times(next));
    root = root.plus(next);
  }
  return root;
}
