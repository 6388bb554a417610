/** From here on, the asymptotic series are accurate to rounding. */
export const ASYMPTOTIC_FROM = 15;
const OVERFLOWS_FROM = 171.7;

/** Stirling's series for log Γ(x) − ((x − 1/2) log x − x). */
export function stirling(x: number): number {
  const r = 1 / (x * x);
  const tail =
    (1 / 12 -
      r * (1 / 360 - r * (1 / 1260 - r * (1 / 1680 - r * (1 / 1188 - (r * 691) / 360360))))) /
    x;
  return tail + 0.5 * Math.log(2 * Math.PI);
}

export function gamma(x: number): number {
  if (Number.isInteger(x) && x <= 0) return NaN;
  if (x < 0) return Math.PI / (Math.sin(Math.PI * x) * gamma(1 - x));
  if (x > OVERFLOWS_FROM) return Infinity;
  let product = 1;
  if (Number.isInteger(x)) {
    for (let k = 2; k < x; k++) product *= k;
    return product;
  }
  for (; x < ASYMPTOTIC_FROM; x++) product *= x;
  const half = x ** ((x - 0.5) / 2);
  return (half * Math.exp(-x) * half * Math.exp(stirling(x))) / product;
}

/** Γ(x)/Γ(x + shift) for x > 0, also where each would overflow. */
export function gammaRatio(x: number, shift: number): number {
  if (shift === 1) return 1 / x;
  if (x < ASYMPTOTIC_FROM || x + shift < ASYMPTOTIC_FROM) return gamma(x) / gamma(x + shift);
  const logarithm = shift - (x - 0.5) * Math.log1p(shift / x) - shift * Math.log(x + shift);
  return Math.exp(logarithm + stirling(x) - stirling(x + shift));
}

export function digamma(x: number): number {
  if (x <= 0) return digamma(1 - x) - Math.PI / Math.tan(Math.PI * x);
  let sum = 0;
  for (; x < ASYMPTOTIC_FROM; x++) sum -= 1 / x;
  const r = 1 / (x * x);
  return (
    sum +
    Math.log(x) -
    0.5 / x -
    r * (1 / 12 - r * (1 / 120 - r * (1 / 252 - r * (1 / 240 - r / 132))))
  );
}

/** The remainder with the sign of the divisor. */
export function modulo(x: number, divisor: number): number {
  return x - divisor * Math.floor(x / divisor);
}

/** A rate over an empty group is 0, not 0/0. */
export function ratio(numerator: number, denominator: number): number {
  return numerator === 0 ? 0 : numerator / denominator;
}

/** A rate that acts on an empty state is 0, even where the rate itself is infinite. */
export function acting(rate: number, states: number): number {
  return states === 0 ? 0 : rate * states;
}

/**
 * Under a root, a state that has dipped below 0 by no more than the solver's tolerance counts as 0.
 */
export function nonNegative(x: number, slack: number): number {
  return x < 0 && x >= -slack ? 0 : x;
}
