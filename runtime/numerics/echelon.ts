/** The entries of a vector that are not 0, by their position. */
export type SparseVector = Map<number, number>;

/** What rounding leaves of a sum that is 0, as a share of its largest term. */
const ROUNDING = 1e-14;
/** A row that cancels to this share of its largest term follows from the others. */
const DEPENDENT = 1e-11;

interface Row {
  /** Without the pivot. */
  readonly entries: SparseVector;
  /** The sum of its entries at the counted positions, with the pivot. */
  sum: number;
}

function sumWithoutNoise(terms: readonly number[]): number {
  const sum = terms.reduce((a, b) => a + b, 0);
  const size = terms.reduce((a, b) => a + Math.abs(b), 0);
  return Math.abs(sum) <= ROUNDING * size ? 0 : sum;
}

function addTo(vector: SparseVector, position: number, value: number): void {
  vector.set(position, (vector.get(position) ?? 0) + value);
}

export const largestIn = (vector: SparseVector): number =>
  [...vector.values()].reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/**
 * Sparse rows in reduced echelon form: each has a pivot of 1, where all the others have 0.
 *
 * A row whose counted entries add up to 0 keeps that sum exactly, as in the elimination of
 * Grassmann, Taksar and Heyman. Otherwise rounding would grow at each weak link of a network, until
 * the solution that is all 1 was lost.
 */
export class Echelon {
  private readonly rows = new Map<number, Row>();
  /** For each position, the pivots of the rows that hold it. */
  private readonly holders = new Map<number, Set<number>>();

  constructor(private readonly isCounted: (position: number) => boolean = () => false) {}

  get pivots(): number[] {
    return [...this.rows.keys()];
  }

  /** The other entries of a pivot's row. Undefined if this is no pivot. */
  rowOf(pivot: number): SparseVector | undefined {
    return this.rows.get(pivot)?.entries;
  }

  countOfHolders(position: number): number {
    return this.holders.get(position)?.size ?? 0;
  }

  /** Adds a row, unless it follows from the others. `choose` picks its pivot. */
  add(
    given: Iterable<readonly [position: number, value: number]>,
    choose: (entries: SparseVector) => number,
  ): void {
    const { entries, sum } = this.reduced([...given]);
    if (entries.size === 0) return;
    const pivot = choose(entries);
    const lead = entries.get(pivot)!;
    entries.delete(pivot);
    for (const [position, value] of entries) {
      entries.set(position, value / lead);
      this.holdersOf(position).add(pivot);
    }
    const row = { entries, sum: sum / lead };
    for (const other of this.holdersOf(pivot)) this.eliminate(other, pivot, row);
    this.holders.delete(pivot);
    this.rows.set(pivot, row);
  }

  private holdersOf(position: number): Set<number> {
    if (!this.holders.has(position)) this.holders.set(position, new Set());
    return this.holders.get(position)!;
  }

  private reduced(given: readonly (readonly [number, number])[]): Row {
    const entries: SparseVector = new Map();
    const sizes: SparseVector = new Map();
    const put = (position: number, value: number): void => {
      addTo(entries, position, value);
      addTo(sizes, position, Math.abs(value));
    };
    const counted = given.filter(([position]) => this.isCounted(position));
    const sums = [sumWithoutNoise(counted.map(([, value]) => value))];
    let largest = 0;
    for (const [position, value] of given) {
      const known = this.rows.get(position);
      if (known) sums.push(-value * known.sum);
      else put(position, value);
      for (const [other, weight] of known?.entries ?? []) put(other, -value * weight);
      largest = Math.max(largest, Math.abs(value));
    }
    const sum = sumWithoutNoise(sums);
    for (const [position, value] of entries)
      if (Math.abs(value) <= ROUNDING * sizes.get(position)!) entries.delete(position);
    if (sum === 0) this.balance(entries, sizes);
    if (largestIn(entries) <= DEPENDENT * largest) entries.clear();
    return { entries, sum };
  }

  /** Works out the entry with the largest terms, which has lost most digits, from the others. */
  private balance(entries: SparseVector, sizes: SparseVector): void {
    const counted = [...entries.keys()].filter(this.isCounted);
    if (counted.length === 0) return;
    const worst = counted.reduce((a, b) => (sizes.get(b)! > sizes.get(a)! ? b : a));
    const others = counted.filter((position) => position !== worst);
    entries.set(worst, -sumWithoutNoise(others.map((position) => entries.get(position)!)));
  }

  private eliminate(from: number, pivot: number, pivotRow: Row): void {
    const row = this.rows.get(from)!;
    const { entries } = row;
    const factor = entries.get(pivot)!;
    entries.delete(pivot);
    for (const [position, weight] of pivotRow.entries) {
      addTo(entries, position, -factor * weight);
      if (Math.abs(entries.get(position)!) <= ROUNDING * Math.abs(factor * weight)) {
        entries.delete(position);
        this.holdersOf(position).delete(from);
      } else this.holdersOf(position).add(from);
    }
    row.sum = sumWithoutNoise([row.sum, -factor * pivotRow.sum]);
  }
}
