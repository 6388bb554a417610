/** Values are held in levels. One at level k stands for 2^k of those that were added. */
interface Level {
  /** The values of each cell lie together. */
  readonly values: Float64Array;
  filled: number;
  /** Which of two neighbours moves up next. It alternates, so that the errors cancel. */
  parity: number;
}

/** How many numbers the levels may hold, unless that leaves a level fewer than `LEAST_ROOM`. */
const BUDGET = 2 ** 23;
const LEAST_ROOM = 128;

const levelsFor = (rows: number, room: number): number =>
  1 + Math.max(0, Math.ceil(Math.log2(rows / room)));

/**
 * The quantiles of many cells, each of which gets a value from every row. They are exact while all
 * values fit. After that a full level is sorted and passes every other value up, as Munro and
 * Paterson's sketch does.
 */
export class Quantiles {
  /** How many values of a cell a level holds. */
  readonly room: number;
  /** How many numbers it will hold in the end. */
  readonly size: number;
  private readonly levels: Level[] = [];

  constructor(
    private readonly cells: number,
    private readonly rows: number,
    budget = BUDGET,
  ) {
    let room = rows;
    while (room > LEAST_ROOM && cells * room * levelsFor(rows, room) > budget)
      room = 2 ** (Math.ceil(Math.log2(room)) - 1);
    this.room = room;
    this.size = cells * room * levelsFor(rows, room);
  }

  add(row: Float64Array): void {
    const level = this.withSpace(0);
    for (let cell = 0; cell < this.cells; cell++)
      level.values[cell * this.room + level.filled] = row[cell]!;
    level.filled++;
  }

  private withSpace(height: number): Level {
    const { levels, cells, room } = this;
    levels[height] ??= { values: new Float64Array(cells * room), filled: 0, parity: height % 2 };
    const level = levels[height];
    if (level.filled < room) return level;
    const above = this.withSpace(height + 1);
    for (let cell = 0; cell < cells; cell++) {
      const sorted = this.sorted(level, cell);
      for (let k = 0; k < room / 2; k++)
        above.values[cell * room + above.filled + k] = sorted[2 * k + level.parity]!;
    }
    above.filled += room / 2;
    level.filled = 0;
    level.parity = 1 - level.parity;
    return level;
  }

  private sorted({ values, filled }: Level, cell: number): Float64Array {
    return values.subarray(cell * this.room, cell * this.room + filled).sort();
  }

  /** After the last row: a cell's quantiles at ascending shares, interpolated as R's are. */
  of(cell: number, shares: readonly number[]): number[] {
    const lists = this.levels.map((level) => this.sorted(level, cell));
    const taken = lists.map(() => 0);
    let passed = 0;
    let before = NaN;
    let value = NaN;
    const head = (height: number): number => lists[height]![taken[height]!] ?? Infinity;
    const moveTo = (rank: number): void => {
      while (passed <= rank) {
        let least = 0;
        for (let height = 1; height < lists.length; height++)
          if (head(height) < head(least)) least = height;
        before = least === 0 ? value : head(least);
        value = head(least);
        taken[least]!++;
        passed += 2 ** least;
      }
    };
    return shares.map((share) => {
      const rank = share * (this.rows - 1);
      moveTo(Math.ceil(rank));
      const short = Math.ceil(rank) - rank;
      return short === 0 ? value : value - short * (value - before);
    });
  }
}
