type OfTime = (t: number) => number;

/**
 * A switch that is not linear in time is searched for at this many points of the remaining span.
 */
const SCAN_POINTS = 20_000;
/** The share of a time by which rounding may have moved it. */
const ROUNDING = 2e-14;

export const soonAfter = (now: number, end: number): number =>
  now + ROUNDING * (Math.max(Math.abs(now), Math.abs(end)) || 1);

/**
 * Finds how each switch in time stands just after a moment, and when the first of them next
 * changes. Between two changes the right side is smooth, so that no solver steps over a short
 * pulse.
 */
export class Clock {
  now = 0;
  next = 0;
  /** A moment later than rounding errors in `now` reach. */
  soon = 0;
  /** A run that finds the other switches by itself can do without the search for them. */
  findsOnlyLinear = false;
  private stride = 0;

  from(now: number, end: number): this {
    this.now = now;
    this.next = end;
    this.soon = soonAfter(now, end);
    this.stride = (end - now) / SCAN_POINTS;
    return this;
  }

  stopAt(time: number): void {
    if (time > this.soon && time < this.next) this.next = time;
  }

  sign(g: OfTime, isLinear: boolean): number {
    const sign = Math.sign(g(this.soon));
    if (isLinear) this.cross(g, 0);
    else this.scan((t) => Math.sign(g(t)), sign);
    return sign;
  }

  floor(g: OfTime, isLinear: boolean): number {
    const floor = Math.floor(g(this.soon));
    if (isLinear) this.cross(g, floor + (g(this.now + 1) > g(this.now) ? 1 : 0));
    else this.scan((t) => Math.floor(g(t)), floor);
    return floor;
  }

  private cross(g: OfTime, level: number): void {
    const width = Math.max(1, this.next - this.now);
    const slope = (g(this.now + width) - g(this.now)) / width;
    const guess = this.now + (level - g(this.now)) / slope;
    this.stopAt(guess + (level - g(guess)) / slope);
  }

  private scan(setting: OfTime, current: number): void {
    if (this.findsOnlyLinear || Number.isNaN(current)) return;
    let low = this.soon;
    while (low < this.next) {
      const high = Math.min(low + Math.max(this.stride, this.soon - this.now), this.next);
      if (setting(high) !== current) return this.stopAt(firstChange(setting, current, low, high));
      low = high;
    }
  }
}

/** The first time with another setting than the current one, which `low` has and `high` has not. */
function firstChange(setting: OfTime, current: number, low: number, high: number): number {
  for (let middle = (low + high) / 2; middle > low && middle < high; middle = (low + high) / 2) {
    if (setting(middle) === current) low = middle;
    else high = middle;
  }
  return high;
}
