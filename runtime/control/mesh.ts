import type { Stretch } from "./hamiltonian.js";

/** The fewest cells in the span. */
const FIRST_CELLS = 64;
/** A window around a junction is cut into this many cells. */
const WINDOW_CELLS = 24;

/** A span of time that needs fine cells. */
export interface Window {
  readonly from: number;
  readonly to: number;
}

/** The cells of one Runge-Kutta step each. None holds a switch in time. */
export class Mesh {
  readonly times: Float64Array;
  readonly cells: number;
  readonly span: number;
  /** The width of an ordinary cell. */
  readonly spacing: number;
  /** The switches and constants of each cell. */
  readonly p: Float64Array[] = [];

  /** Each level halves the cells. */
  constructor(
    readonly stretches: readonly Stretch[],
    readonly level: number,
    windows: readonly Window[] = [],
  ) {
    this.span = stretches.at(-1)!.to - stretches[0]!.from;
    this.spacing = this.span / (FIRST_CELLS * 2 ** level);
    const fine = windows.flatMap(({ from, to }) => divided(from, to, WINDOW_CELLS));
    const times: number[] = [];
    for (const { from, to, p } of stretches) {
      const count = Math.ceil((FIRST_CELLS * (to - from)) / this.span) * 2 ** level;
      const inside = fine.filter((time) => time > from && time < to);
      const starts = [...new Set([...divided(from, to, count), ...inside])].sort((a, b) => a - b);
      for (const time of starts.slice(0, -1)) {
        times.push(time);
        this.p.push(p);
      }
    }
    this.times = Float64Array.from([...times, stretches.at(-1)!.to]);
    this.cells = times.length;
  }

  width(cell: number): number {
    return this.times[cell + 1]! - this.times[cell]!;
  }

  /** At the boundary of two cells, the later one. */
  cellAt(time: number): number {
    let low = 0;
    let high = this.cells;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.times[middle]! <= time) low = middle;
      else high = middle;
    }
    return low;
  }
}

const divided = (from: number, to: number, count: number): number[] =>
  Array.from({ length: count + 1 }, (_, k) => (k < count ? from + ((to - from) * k) / count : to));
