import { contentIn, gcd, squareRoot } from "./gcd.js";
import { lowestPower, monomialOf } from "./monomial.js";
import type { Polynomial } from "./polynomial.js";

/**
 * Suggests divisors of a polynomial. It may be wrong: a suggestion counts only if it divides
 * exactly.
 */
export type FactorProposer = (polynomial: Polynomial) => Polynomial[];

const REPEATED_FACTOR_WORK = 4000;

const isProper = (divisor: Polynomial, whole: Polynomial): boolean =>
  !divisor.isConstant && whole.dividedBy(divisor)?.isConstant === false;

/**
 * A divisor free of the variable divides the shortest coefficient, so only that one is factored.
 */
function divisorWithout(
  polynomial: Polynomial,
  variable: number,
  propose?: FactorProposer,
): Polynomial | undefined {
  const parts = polynomial.coefficients(variable).filter((part) => !part.isZero);
  const byLength = parts.sort((a, b) => a.terms.length - b.terms.length);
  const candidates = factorise(byLength.shift()!.primitive().rest, propose);
  return candidates.find((candidate) => byLength.every((part) => part.dividedBy(candidate)));
}

function quadraticDivisor(polynomial: Polynomial, variable: number): Polynomial | undefined {
  const [c, b, a] = polynomial.coefficients(variable) as [Polynomial, Polynomial, Polynomial];
  const root = squareRoot(b.times(b).minus(a.times(c).scaled(4n)));
  const multiple = root && a.scaled(2n, monomialOf(variable)).plus(b).minus(root);
  return multiple?.dividedBy(contentIn(multiple, variable));
}

function properDivisor(polynomial: Polynomial, propose?: FactorProposer): Polynomial | undefined {
  const [variable, degree] = lowestPower(polynomial.span);
  const content = divisorWithout(polynomial, variable, propose);
  // Without content, what is linear in a variable is irreducible. That settles nearly every
  // polynomial of a model.
  if (content || degree === 1) return content;
  if (degree === 2) return quadraticDivisor(polynomial, variable);
  const repeated = polynomial.budget.attempt(REPEATED_FACTOR_WORK, () =>
    gcd(polynomial, polynomial.derivative(variable)),
  );
  if (repeated && isProper(repeated, polynomial)) return repeated;
  const proposals = (propose?.(polynomial) ?? []).filter((proposal) => !proposal.isZero);
  return proposals
    .map((proposal) => proposal.primitive().rest)
    .find((proposal) => isProper(proposal, polynomial));
}

/** The factors of a primitive polynomial, with repeats. Each is primitive too. */
export function factorise(polynomial: Polynomial, propose?: FactorProposer): Polynomial[] {
  if (polynomial.isConstant) return [];
  const divisor = properDivisor(polynomial, propose)?.primitive().rest;
  if (!divisor) return [polynomial];
  return factorise(divisor, propose).concat(factorise(polynomial.dividedBy(divisor)!, propose));
}
