/** A sum of exponentials, Σ weights[i]·exp(−rates[i]·t). */
export interface Modes {
  readonly rates: number[];
  readonly weights: number[];
}

/** The eigenvalues below x of a symmetric tridiagonal matrix, by Sturm's count. */
function countBelow(x: number, diagonal: readonly number[], squares: readonly number[]): number {
  let count = 0;
  for (let k = 0, pivot = 1; k < diagonal.length; k++) {
    // A pivot of exactly 0 counts as just below it.
    pivot = diagonal[k]! - x - squares[k]! / pivot || -1e-300;
    if (pivot < 0) count++;
  }
  return count;
}

/**
 * The Gauss rule with `count` nodes for a discrete measure on [0, 1], by Stieltjes's recurrence.
 */
function gaussRule({ rates, weights }: Modes, count: number): Modes {
  const mass = weights.reduce((a, b) => a + b);
  const diagonal: number[] = [];
  const squares = [0];
  let before = rates.map(() => 0);
  let current = weights.map((weight) => Math.sqrt(weight / mass));
  for (let k = 0; k < count; k++) {
    diagonal.push(current.reduce((sum, value, i) => sum + rates[i]! * value * value, 0));
    const next = current.map(
      (value, i) => (rates[i]! - diagonal[k]!) * value - Math.sqrt(squares[k]!) * before[i]!,
    );
    squares.push(next.reduce((sum, value) => sum + value * value, 0));
    before = current;
    current = next.map((value) => value / Math.sqrt(squares[k + 1]!));
  }
  // The nodes are the eigenvalues, each found by bisection to the last bit.
  const nodes = diagonal.map((_, k) => {
    let node = 0.5;
    for (let width = 0.25; width > 1e-17; width /= 2)
      node += countBelow(node, diagonal, squares) > k ? -width : width;
    return node;
  });
  const weightAt = (node: number): number => {
    let earlier = 0;
    let value = 1;
    let sum = 1;
    for (let k = 0; k < count - 1; k++) {
      const next = (node - diagonal[k]!) * value - Math.sqrt(squares[k]!) * earlier;
      earlier = value;
      value = next / Math.sqrt(squares[k + 1]!);
      sum += value * value;
    }
    return mass / sum;
  };
  return { rates: nodes, weights: nodes.map(weightAt) };
}

/** The spacing of the logarithms of the rates that gives a relative error. */
export const spacingFor = (error: number): number => Math.PI ** 2 / Math.log(15 / error);

/**
 * Approximates the power law t^(q−1)/Γ(q) = sin(πq)/π ∫ γ^(−q) exp(−γt) dγ up to t = `longest`, by
 * the trapezoid rule in log γ up to the rate `fastest` (Guglielmi and Hairer, arXiv:2506.04188).
 * The endless run of modes that are too slow to decay within the span is merged by Gauss
 * quadrature.
 */
export function powerLawModes(q: number, longest: number, fastest: number, error: number): Modes {
  if (q === 1) return { rates: [0], weights: [1] };
  const spacing = spacingFor(error);
  // Modes slower than this are the ones that are merged.
  const cut = 4 / longest;
  const weightAt = (k: number): number =>
    ((spacing * Math.sin(Math.PI * Math.min(q, 1 - q))) / Math.PI) *
    Math.exp((1 - q) * (Math.log(cut) + k * spacing));
  const depth = Math.ceil(Math.log(10 / error) / spacing);
  const slow: Modes = { rates: [0], weights: [weightAt(-depth) / -Math.expm1(-(1 - q) * spacing)] };
  for (let k = 1 - depth; k <= 0; k++) {
    slow.rates.push(Math.exp(k * spacing));
    slow.weights.push(weightAt(k));
  }
  // Each node gains about two digits.
  const nodes = Math.ceil(1.5 - 0.5 * Math.log10(error));
  const { rates, weights } = gaussRule(slow, nodes);
  const modes = { rates: rates.map((rate) => rate * cut), weights };
  for (let k = 1; k === 1 || cut * Math.exp((k - 1) * spacing) < fastest; k++) {
    modes.rates.push(cut * Math.exp(k * spacing));
    modes.weights.push(weightAt(k));
  }
  return modes;
}
