import { host } from "#host";
import type { FactorProposer } from "../algebra/factor.js";
import { exponentsOf, monomialFrom } from "../algebra/monomial.js";
import { Polynomial, type Term, termOf } from "../algebra/polynomial.js";
import { absolute } from "../algebra/rational.js";

const isSmall = ({ terms, degrees }: Polynomial): boolean =>
  terms.length <= 10 &&
  degrees.size <= 3 &&
  [...degrees.values()].every((degree) => degree <= 6) &&
  terms.every(({ coefficient }) => absolute(coefficient) <= 1000n);

/**
 * Reads a multiplied-out sum such as `-2*x0^2*x3+1`. Whatever else nerdamer wrote is no proposal.
 */
function readSum(text: string, like: Polynomial): Polynomial[] {
  const terms = text.split(/(?=[-+])/).map((term): Term | undefined => {
    const [, sign, digits, powers] = /^([-+]?)(\d*)((?:\*?x\d+(?:\^\d)?)*)$/.exec(term) ?? [];
    if (powers === undefined) return undefined;
    const monomial = monomialFrom(
      [...powers.matchAll(/x(\d+)(?:\^(\d))?/g)].map(([, variable, exponent]) => [
        Number(variable),
        Number(exponent ?? 1),
      ]),
    );
    return termOf(monomial, BigInt(`${sign === "-" ? "-" : ""}${digits || 1}`));
  });
  return terms.includes(undefined)
    ? []
    : [
        Polynomial.sum(
          terms.map((term) => like.with([term!])),
          like.budget,
        ),
      ];
}

/**
 * Asks nerdamer, which is often wrong and slow to load, about the few small polynomials that our
 * own rules leave open.
 */
export const proposeFactors: FactorProposer = (polynomial) => {
  if (!isSmall(polynomial)) return [];
  const nerdamer = host.nerdamer();
  const terms = polynomial.terms.map(({ monomial, coefficient: c }) =>
    [`(${c})`, ...exponentsOf(monomial).map(([variable, k]) => `x${variable}^${k}`)].join("*"),
  );
  try {
    const product = nerdamer(`factor(${terms.join("+")})`).text();
    return [...product.matchAll(/\(([^()]+)\)/g)].flatMap(([, sum]) => readSum(sum!, polynomial));
  } catch {
    return [];
  } finally {
    nerdamer.flush();
  }
};
