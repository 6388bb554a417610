/** A jump in a higher derivative than this does no harm to a step's error estimate. */
const HIGHEST_ORDER = 6;
/** A new discontinuity is followed only as far as leaves about this many breakpoints to come. */
const MAX_COMING = 100;

/** The order of a discontinuity is that of the lowest derivative that jumps. */
export const JUMP = 0;
export const KINK = 1;

interface Breakpoint {
  readonly time: number;
  /** How many more lags it is followed for. */
  readonly generations: number;
}

/** The most lags that may be added up, in all the ways that there are, within a budget. */
function generationsFor(lagCount: number, budget: number): number {
  let sums = 1;
  for (let terms = 1; terms <= HIGHEST_ORDER; terms++) {
    sums = (sums * (lagCount + terms)) / terms;
    if (sums - 1 > budget) return terms - 1;
  }
  return HIGHEST_ORDER;
}

/** The times at which discontinuities come back: a lag later, and one order smoother. */
export class Breakpoints {
  /** The latest comes first. */
  private readonly coming: Breakpoint[] = [];
  private lags: readonly number[] = [];
  private end = 0;

  /** The lags are distinct and above 0. */
  begin(lags: readonly number[], end: number): void {
    this.coming.length = 0;
    this.lags = lags;
    this.end = end;
  }

  get next(): number {
    return this.coming.at(-1)?.time ?? Infinity;
  }

  /** How far a new discontinuity is followed. A jump makes the right sides jump, so it must be. */
  generationsOf(order: number): number {
    const { lags, coming } = this;
    const affordable = generationsFor(lags.length, MAX_COMING - coming.length);
    const least = order === JUMP || lags.length <= MAX_COMING ? 1 : 0;
    return Math.max(Math.min(HIGHEST_ORDER - order, affordable), least);
  }

  /** Takes away those up to a time, and gives the most generations that any has left. */
  pass(time: number): number {
    let generations = 0;
    while (this.next <= time) generations = Math.max(generations, this.coming.pop()!.generations);
    return generations;
  }

  /** Adds what follows from a discontinuity, as far as that comes after `now`. */
  propagate(origin: number, generations: number, now: number): void {
    if (generations === 0) return;
    for (const lag of this.lags) {
      const time = origin + lag;
      if (time > now && time < this.end) this.insert({ time, generations: generations - 1 });
    }
  }

  private insert(breakpoint: Breakpoint): void {
    const { coming } = this;
    let low = 0;
    let high = coming.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (coming[middle]!.time > breakpoint.time) low = middle + 1;
      else high = middle;
    }
    coming.splice(low, 0, breakpoint);
  }
}
