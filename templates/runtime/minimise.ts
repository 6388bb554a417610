const GOLDEN = (3 - Math.sqrt(5)) / 2;

/** Where a function is least between two points, by Brent's mix of parabolas and golden sections. */
export function minimise(
  f: (x: number) => number,
  low: number,
  high: number,
  tolerance: number,
  start = low + GOLDEN * (high - low),
): number {
  let [x, w, v] = [start, start, start];
  let fx = f(x);
  let [fw, fv, step, stepBefore] = [fx, fx, 0, 0];
  for (let round = 0; round < 100 && Math.abs(x - (low + high) / 2) > 2 * tolerance - (high - low) / 2; round++) {
    const r = (x - w) * (fx - fv);
    const q = (x - v) * (fx - fw);
    const toVertex = ((x - w) * r - (x - v) * q) / (2 * (q - r));
    const isParabolic =
      Math.abs(toVertex) < Math.abs(stepBefore) / 2 &&
      x + toVertex > low + tolerance &&
      x + toVertex < high - tolerance;
    stepBefore = isParabolic ? step : (x < (low + high) / 2 ? high : low) - x;
    step = isParabolic ? toVertex : GOLDEN * stepBefore;
    const u = x + (Math.abs(step) >= tolerance ? step : step < 0 ? -tolerance : tolerance);
    const fu = f(u);
    if (fu <= fx) {
      if (u < x) high = x;
      else low = x;
      [v, fv, w, fw, x, fx] = [w, fw, x, fx, u, fu];
      continue;
    }
    if (u < x) low = u;
    else high = u;
    if (fu <= fw || w === x) [v, fv, w, fw] = [w, fw, u, fu];
    else if (fu <= fv || v === x || v === w) [v, fv] = [u, fu];
  }
  return x;
}
