/** The entries of a vector that are not 0, by their position. */
export type SparseVector = Map<number, number>;

/** An entry that cancels to this share of the largest term of its row counts as 0. */
const CANCELLED = 1e-11;

function addTo(vector: SparseVector, position: number, value: number): void {
  vector.set(position, (vector.get(position) ?? 0) + value);
}

/** Sparse rows in reduced echelon form: each has a pivot of 1, where all the others have 0. */
export class Echelon {
  /** By pivot, which is itself left out of the row. */
  readonly rows: Map<number, SparseVector> = new Map();
  /** For each position, the pivots of the rows that hold it. */
  private readonly holders = new Map<number, Set<number>>();

  countOfHolders(position: number): number {
    return this.holders.get(position)?.size ?? 0;
  }

  /** Adds a row, unless it follows from the others. `choose` picks its pivot. */
  add(
    entries: Iterable<readonly [position: number, value: number]>,
    choose: (row: SparseVector) => number,
  ): void {
    const row = this.reduced(entries);
    if (row.size === 0) return;
    const pivot = choose(row);
    const lead = row.get(pivot)!;
    row.delete(pivot);
    for (const [position, value] of row) {
      row.set(position, value / lead);
      this.holdersOf(position).add(pivot);
    }
    for (const other of this.holdersOf(pivot)) this.eliminate(other, pivot, row);
    this.holders.delete(pivot);
    this.rows.set(pivot, row);
  }

  private holdersOf(position: number): Set<number> {
    if (!this.holders.has(position)) this.holders.set(position, new Set());
    return this.holders.get(position)!;
  }

  private reduced(entries: Iterable<readonly [number, number]>): SparseVector {
    const row: SparseVector = new Map();
    let largest = 0;
    for (const [position, value] of entries) {
      largest = Math.max(largest, Math.abs(value));
      const known = this.rows.get(position);
      if (!known) addTo(row, position, value);
      for (const [other, weight] of known ?? []) {
        addTo(row, other, -value * weight);
        largest = Math.max(largest, Math.abs(value * weight));
      }
    }
    for (const [position, value] of row)
      if (Math.abs(value) <= CANCELLED * largest) row.delete(position);
    return row;
  }

  private eliminate(from: number, pivot: number, pivotRow: SparseVector): void {
    const row = this.rows.get(from)!;
    const factor = row.get(pivot)!;
    row.delete(pivot);
    for (const [position, weight] of pivotRow) {
      addTo(row, position, -factor * weight);
      const isGone = Math.abs(row.get(position)!) <= CANCELLED * Math.abs(factor * weight);
      if (isGone) {
        row.delete(position);
        this.holdersOf(position).delete(from);
      } else this.holdersOf(position).add(from);
    }
  }
}
