// The rightmost characteristic roots: proposed by a matrix, refined, and confirmed by counting.
import { type Complex, complex, conjugate, minus, modulus } from "../numerics/complex.js";
import { zeroRows } from "../numerics/dense.js";
import { eigenvalues } from "../numerics/eigen.js";
import { budgetOf, RootCounter } from "./delay-count.js";
import {
  delayedColumns,
  isFractional,
  type Linearised,
  longestLag,
  presentOf,
} from "./delay-matrix.js";

const MAX_ROWS = 260;
const MIN_NODES = 4;
const MAX_MISSES = 8;
/** So many real parts are listed at most, each with all its roots. */
const MAX_LISTED = 4;

const weightOf = (k: number, last: number): number =>
  (k % 2 ? -1 : 1) * (k === 0 || k === last ? 0.5 : 1);

/** What the values at Chebyshev's nodes each add to the value at one time. */
function interpolation(nodes: readonly number[], time: number): number[] {
  if (nodes.includes(time)) return nodes.map((node) => Number(node === time));
  const terms = nodes.map((node, k) => weightOf(k, nodes.length - 1) / (time - node));
  const total = terms.reduce((a, b) => a + b);
  return terms.map((term) => term / total);
}

/** The same for the derivative at one of the nodes. */
function differentiation(nodes: readonly number[], at: number): number[] {
  const last = nodes.length - 1;
  const row = nodes.map((node, k) =>
    k === at ? 0 : weightOf(k, last) / weightOf(at, last) / (nodes[at]! - node),
  );
  row[at] = -row.reduce((a, b) => a + b);
  return row;
}

/** The equation as a matrix, with the past held at some nodes (Breda, Maset and Vermiglio). */
function discretised(linear: Linearised, columns: readonly number[], count: number): number[][] {
  const size = linear.atRest.length;
  const span = longestLag(linear);
  const nodes = Array.from(
    { length: count + 1 },
    (_, k) => (span * (Math.cos((k * Math.PI) / count) - 1)) / 2,
  );
  const rows = zeroRows(size + columns.length * count, size + columns.length * count);
  presentOf(linear).forEach((row, i) => row.forEach((entry, j) => (rows[i]![j] = entry)));
  columns.forEach((state, at) => {
    const placeOf = (k: number): number => (k === 0 ? state : size + at * count + k - 1);
    const add = (row: number, weights: readonly number[], factor: number): void =>
      weights.forEach((weight, k) => (rows[row]![placeOf(k)]! += factor * weight));
    for (let k = 1; k <= count; k++) add(placeOf(k), differentiation(nodes, k), 1);
    for (const { lag, matrix } of linear.past.filter((one) => one.lag <= span)) {
      const weights = interpolation(nodes, -lag);
      matrix.forEach((row, i) => add(i, weights, row[state]!));
    }
  });
  return rows;
}

/** Approximations from the right, without the conjugates and the zeros of conservation laws. */
function proposals(counter: RootCounter): Complex[] {
  const { linear } = counter;
  const columns = delayedColumns(linear);
  const wanted = 14 + Math.ceil(0.7 * counter.radius(0) * longestLag(linear));
  const count = Math.min(wanted, Math.floor((MAX_ROWS - linear.atRest.length) / columns.length));
  if (count < MIN_NODES) return [];
  const all = eigenvalues(columns.length > 0 ? discretised(linear, columns, count) : linear.atRest);
  const ofLaws = [...all].sort((a, b) => modulus(a) - modulus(b)).slice(0, linear.laws.size);
  return all.filter((root) => root.im >= 0 && !ofLaws.includes(root));
}

/** Those roots of which it is confirmed that no other lies further right. There may be none. */
export function rightmostRoots(linear: Linearised): Complex[] {
  // No matrix stands for a fractional derivative.
  if (isFractional(linear)) return [];
  const counter = new RootCounter(linear, budgetOf(0.5));
  const scale = counter.scale();
  const noise = 1e-13 * scale;
  const isApart = (a: Complex, b: Complex): boolean =>
    Math.abs(a.re - b.re) > 1e-6 * modulus(a) + noise;
  const found: Complex[] = [];
  let levels = 0;
  let misses = 0;
  for (const guess of proposals(counter)) {
    const isNew = found.length === 0 || isApart(found.at(-1)!, guess);
    if ((isNew && levels > MAX_LISTED) || misses > MAX_MISSES) break;
    const root = counter.refined(guess, 1e-7 * modulus(guess) + noise);
    // Where the nodes are too few for its frequency, an eigenvalue is no root.
    if (!root || modulus(minus(root, guess)) > 0.02 * modulus(guess) + 1e3 * noise) {
      misses++;
      continue;
    }
    if (isNew) levels++;
    found.push(complex(Math.abs(root.re) < noise ? 0 : root.re, guess.im && Math.abs(root.im)));
  }
  const roots = found
    .flatMap((root) => (root.im > 0 ? [root, conjugate(root)] : [root]))
    .sort((a, b) => b.re - a.re || b.im - a.im);
  const ends = [...roots.keys()].filter((k) => !roots[k + 1] || isApart(roots[k]!, roots[k + 1]!));
  let confirmed = 0;
  for (const end of ends.slice(0, MAX_LISTED)) {
    const { re } = roots[end]!;
    const room = Math.min(re - (roots[end + 1]?.re ?? -Infinity), 0.1 / longestLag(linear), scale);
    if (counter.count(re - room / 2, room / 8) !== end + 1) break;
    confirmed = end + 1;
  }
  return roots.slice(0, confirmed);
}
