import { OverBudget } from "./budget.js";

/**
 * The powers of a product of numbered variables, the highest variable first. Each power is one
 * small integer, with its variable above its exponent, so that comparing them in turn is an order.
 */
export type Monomial = readonly number[];

export type Power = [variable: number, exponent: number];

const EXPONENT_BITS = 12;
const EXPONENT_MASK = (1 << EXPONENT_BITS) - 1;

export const UNIT: Monomial = [];

const variableOf = (power: number): number => power >> EXPONENT_BITS;
const exponentOf = (power: number): number => power & EXPONENT_MASK;

function packed(variable: number, exponent: number): number {
  if (exponent > EXPONENT_MASK) throw new OverBudget("a degree is too high");
  return (variable << EXPONENT_BITS) | exponent;
}

export const monomialOf = (variable: number, exponent = 1): Monomial =>
  exponent === 0 ? UNIT : [packed(variable, exponent)];

export const monomialFrom = (powers: readonly Power[]): Monomial =>
  powers.reduce((all, [variable, exponent]) => product(all, monomialOf(variable, exponent)), UNIT);

/** The lowest variable first. */
export function exponentsOf(monomial: Monomial): Power[] {
  const powers: Power[] = [];
  for (let at = monomial.length - 1; at >= 0; at--)
    powers.push([variableOf(monomial[at]!), exponentOf(monomial[at]!)]);
  return powers;
}

export function exponentIn(monomial: Monomial, variable: number): number {
  for (let at = 0; at < monomial.length; at++)
    if (variableOf(monomial[at]!) === variable) return exponentOf(monomial[at]!);
  return 0;
}

/** The power with the smallest exponent, and of those the lowest variable. */
export function lowestPower(monomial: Monomial): Power {
  let lowest = monomial[0]!;
  for (let at = 1; at < monomial.length; at++)
    if (exponentOf(monomial[at]!) <= exponentOf(lowest)) lowest = monomial[at]!;
  return [variableOf(lowest), exponentOf(lowest)];
}

export function largestExponent(monomial: Monomial): number {
  let largest = 0;
  for (let at = 0; at < monomial.length; at++)
    largest = Math.max(largest, exponentOf(monomial[at]!));
  return largest;
}

/** The hexadecimal digits that all exponents up to the highest variable's would fill. */
export function digitsOf(monomial: Monomial): number {
  if (monomial.length === 0) return 1;
  const bits = EXPONENT_BITS * variableOf(monomial[0]!) + 32 - Math.clz32(exponentOf(monomial[0]!));
  return Math.ceil(bits / 4);
}

/** Positive if `a` is the larger. Multiplying both by a monomial keeps their order. */
export function compare(a: Monomial, b: Monomial): number {
  const shared = Math.min(a.length, b.length);
  for (let at = 0; at < shared; at++) if (a[at] !== b[at]) return a[at]! - b[at]!;
  return a.length - b.length;
}

export function divides(divisor: Monomial, multiple: Monomial): boolean {
  let j = 0;
  for (let i = 0; i < divisor.length; i++) {
    const variable = variableOf(divisor[i]!);
    while (j < multiple.length && variableOf(multiple[j]!) > variable) j++;
    if (j === multiple.length || multiple[j]! < divisor[i]!) return false;
  }
  return true;
}

/** A result is built here and then copied, since an array that grows takes far more room. */
const scratch: number[] = [];

export function product(a: Monomial, b: Monomial): Monomial {
  if (a.length === 0 || b.length === 0) return a.length ? a : b;
  let length = 0;
  let i = 0;
  let j = 0;
  while (i < a.length && j < b.length) {
    const variable = variableOf(a[i]!);
    if (variable === variableOf(b[j]!))
      scratch[length++] = packed(variable, exponentOf(a[i++]!) + exponentOf(b[j++]!));
    else scratch[length++] = a[i]! > b[j]! ? a[i++]! : b[j++]!;
  }
  while (i < a.length) scratch[length++] = a[i++]!;
  while (j < b.length) scratch[length++] = b[j++]!;
  return scratch.slice(0, length);
}

/** The divisor must divide. */
export function quotient(multiple: Monomial, divisor: Monomial): Monomial {
  if (divisor.length === 0) return multiple;
  let length = 0;
  for (let i = 0, j = 0; i < multiple.length; i++) {
    const isShared = j < divisor.length && variableOf(multiple[i]!) === variableOf(divisor[j]!);
    const power = isShared ? multiple[i]! - exponentOf(divisor[j++]!) : multiple[i]!;
    if (exponentOf(power) > 0) scratch[length++] = power;
  }
  return scratch.slice(0, length);
}

export function commonDivisor(a: Monomial, b: Monomial): Monomial {
  if (divides(a, b)) return a;
  let length = 0;
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    if (variableOf(a[i]!) === variableOf(b[j]!)) scratch[length++] = Math.min(a[i++]!, b[j++]!);
    else if (a[i]! > b[j]!) i++;
    else j++;
  }
  return scratch.slice(0, length);
}

export function commonMultiple(a: Monomial, b: Monomial): Monomial {
  if (divides(b, a)) return a;
  let length = 0;
  let i = 0;
  let j = 0;
  while (i < a.length && j < b.length) {
    if (variableOf(a[i]!) === variableOf(b[j]!)) scratch[length++] = Math.max(a[i++]!, b[j++]!);
    else scratch[length++] = a[i]! > b[j]! ? a[i++]! : b[j++]!;
  }
  while (i < a.length) scratch[length++] = a[i++]!;
  while (j < b.length) scratch[length++] = b[j++]!;
  return scratch.slice(0, length);
}
