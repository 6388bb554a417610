import { type Diagnostic, diagnostic, fail } from "../diagnostics/diagnostic.js";
import { type ColumnFormula, increasesIn } from "./column-formula.js";
import type { Selection, Stamp } from "./layout.js";
import { isMissing, type NumberCells } from "./number-cells.js";
import type { Moment } from "./periods.js";
import type { Row, Table } from "./rows.js";

/** What a table holds for one time: one of its rows, or the sum of all. */
export interface Sample {
  readonly moment: Moment;
  /** The ways in which that time is written. */
  readonly stamps: readonly Stamp[];
  /** Which row of the one stamp. Undefined for the sum. */
  readonly slot: number | undefined;
}

export const rowsOf = ({ stamps, slot }: Sample): Row[] =>
  slot === undefined ? stamps.flatMap(({ rows }) => rows) : [stamps[0]!.rows[slot]!];

/** One sample for each time, in ascending order. */
export function sumsOf(stamps: readonly Stamp[], moments: readonly Moment[]): Sample[] {
  const byTime = new Map<number, Sample & { stamps: Stamp[] }>();
  moments.forEach((moment, at) => {
    if (!byTime.has(moment.start))
      byTime.set(moment.start, { moment, stamps: [], slot: undefined });
    byTime.get(moment.start)!.stamps.push(stamps[at]!);
  });
  return [...byTime.values()].sort((a, b) => a.moment.start - b.moment.start);
}

export const partsOf = ({ moment, stamps }: Sample): Sample[] =>
  stamps.flatMap((stamp) => stamp.rows.map((_, slot) => ({ moment, stamps: [stamp], slot })));

/**
 * Works out formulas of columns. Cells are read only when asked for, so others may hold anything.
 */
export class SampleReader {
  constructor(
    private readonly table: Table,
    private readonly selection: Selection,
    private readonly names: readonly string[],
    private readonly numbers: NumberCells,
  ) {}

  /** The numbers that a sample has for a name, without those that are missing. */
  terms({ stamps, slot }: Sample, name: string): number[] {
    const column = this.names.indexOf(name);
    return stamps.flatMap((stamp) =>
      (slot === undefined ? [...stamp.rows.keys()] : [slot]).flatMap((row) => {
        const cell = this.selection.cellOf(stamp, row, column);
        if (!cell || isMissing(cell.row.cells[cell.column] ?? "")) return [];
        return [Number(this.numbers.text(cell.row, cell.column))];
      }),
    );
  }

  /** The last sample before `at` that has all whose increase the formula takes. */
  before(formula: ColumnFormula, track: readonly Sample[], at: number): number | undefined {
    const totals = increasesIn(formula);
    const hasTotals = (own: number): boolean =>
      totals.every((total) => !Number.isNaN(this.value(total, track, own)));
    if (totals.length === 0 || !hasTotals(at)) return undefined;
    let before = at - 1;
    while (before >= 0 && !hasTotals(before)) before--;
    if (before < 0) return undefined;
    const twin = [at, before].find((own) => track[own - 1]?.moment === track[own]!.moment);
    if (twin === undefined) return before;
    const [row] = rowsOf(track[twin]!);
    const message = "this row repeats a time, so `diff` has no one row before it";
    return fail("bad-table", this.table.spanOf(row!), message, "Remove it, or add --sum.");
  }

  /** NaN where a cell is missing. */
  value(formula: ColumnFormula, track: readonly Sample[], at: number): number {
    const before = this.before(formula, track, at);
    const values = formula.operands.map((operand) => {
      if ("column" in operand) {
        const terms = this.terms(track[at]!, operand.column);
        return terms.length ? terms.reduce((a, b) => a + b) : NaN;
      }
      if (before === undefined) return NaN;
      return (
        this.value(operand.increaseOf, track, at) - this.value(operand.increaseOf, track, before)
      );
    });
    const value = formula.evaluate(values);
    return Number.isFinite(value) ? value : NaN;
  }

  /** A sum misleads if its terms are not the same throughout, or if one is itself the total. */
  sumWarnings(sums: readonly Sample[]): Diagnostic[] {
    return this.names.flatMap((name) => {
      const all = sums.map((sum) => ({ sum, terms: this.terms(sum, name) }));
      const filled = all.filter(({ terms }) => terms.length > 0);
      const odd = filled.find(({ terms }) => terms.length !== filled[0]!.terms.length);
      const warnings: Diagnostic[] = [];
      if (odd) {
        const [first, other] = [filled[0]!, odd].map(
          ({ sum, terms }) => `${terms.length} at ${sum.stamps[0]!.text}`,
        );
        const message =
          `the sum of \`${name}\` does not always ` + `have the same terms: ${first}, but ${other}`;
        warnings.push(
          diagnostic(
            "doubtful-data",
            undefined,
            message,
            "It is right only if what is absent is 0.",
          ),
        );
      }
      const telling = filled
        .map(({ terms }) => terms.filter(Boolean))
        .filter(({ length }) => length > 1);
      const holdsTotal = (terms: number[]): boolean => {
        const total = terms.reduce((a, b) => a + b);
        return terms.some((term) => Math.abs(2 * term - total) <= 1e-9 * Math.abs(total));
      };
      if (telling.length > 1 && telling.every(holdsTotal)) {
        const message =
          `one row of \`${name}\` is the total ` + `of the others, so the sum counts twice`;
        warnings.push(
          diagnostic(
            "doubtful-data",
            undefined,
            message,
            "Leave it out with --where COLUMN!=VALUE.",
          ),
        );
      }
      return warnings;
    });
  }
}
