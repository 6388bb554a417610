const GOLDEN = (3 - Math.sqrt(5)) / 2;
const MAX_ROUNDS = 100;

/**
 * Where a function is least between two points, by Brent's mix of parabolas and golden sections.
 */
export function minimise(
  f: (x: number) => number,
  low: number,
  high: number,
  tolerance: number,
  start = low + GOLDEN * (high - low),
): number {
  // The best point, the second best and the third. Plain assignments allocate nothing.
  let x = start;
  let w = start;
  let v = start;
  let fx = f(x);
  let fw = fx;
  let fv = fx;
  let step = 0;
  let stepBefore = 0;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const middle = (low + high) / 2;
    const isOpen = Math.abs(x - middle) > 2 * tolerance - (high - low) / 2;
    if (!isOpen) break;
    const r = (x - w) * (fx - fv);
    const q = (x - v) * (fx - fw);
    const toVertex = ((x - w) * r - (x - v) * q) / (2 * (q - r));
    const isParabolic =
      Math.abs(toVertex) < Math.abs(stepBefore) / 2 &&
      x + toVertex > low + tolerance &&
      x + toVertex < high - tolerance;
    const farEnd = x < middle ? high : low;
    stepBefore = isParabolic ? step : farEnd - x;
    step = isParabolic ? toVertex : GOLDEN * stepBefore;
    const leastStep = step < 0 ? -tolerance : tolerance;
    const u = x + (Math.abs(step) >= tolerance ? step : leastStep);
    const fu = f(u);
    const isBest = fu <= fx;
    // The worse of the two points becomes the end on its side.
    const worse = isBest ? x : u;
    const isWorseAbove = isBest ? u < x : u >= x;
    if (isWorseAbove) high = worse;
    else low = worse;
    if (isBest || fu <= fw || w === x) {
      v = w;
      fv = fw;
      w = worse;
      fw = isBest ? fx : fu;
    } else if (fu <= fv || v === x || v === w) {
      v = u;
      fv = fu;
    }
    if (isBest) {
      x = u;
      fx = fu;
    }
  }
  return x;
}
