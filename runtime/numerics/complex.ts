export interface Complex {
  readonly re: number;
  readonly im: number;
}

export const complex = (re: number, im = 0): Complex => ({ re, im });
export const plus = (a: Complex, b: Complex): Complex => complex(a.re + b.re, a.im + b.im);
export const minus = (a: Complex, b: Complex): Complex => complex(a.re - b.re, a.im - b.im);
export const times = (a: Complex, b: Complex): Complex =>
  complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
export const scaled = (a: Complex, factor: number): Complex =>
  complex(a.re * factor, a.im * factor);
export const conjugate = (a: Complex): Complex => complex(a.re, -a.im);
export const modulus = (a: Complex): number => Math.hypot(a.re, a.im);
export const over = (a: Complex, b: Complex): Complex =>
  scaled(times(a, scaled(conjugate(b), 1 / modulus(b))), 1 / modulus(b));

/** The principal value. */
export function raised(a: Complex, exponent: number): Complex {
  if (exponent === 1) return a;
  const angle = exponent * Math.atan2(a.im, a.re);
  return scaled(complex(Math.cos(angle), Math.sin(angle)), modulus(a) ** exponent);
}

export function squareRoot(a: Complex): Complex {
  const large = Math.sqrt((modulus(a) + Math.abs(a.re)) / 2);
  const small = large ? a.im / (2 * large) : 0;
  return a.re >= 0 ? complex(large, small) : complex(small, large);
}
