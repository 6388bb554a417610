import { fail } from "../diagnostics/diagnostic.js";
import { type Readings, readingsOf } from "../syntax/numbers.js";
import type { Row, Table } from "./rows.js";

export type DecimalMark = "point" | "comma";

/** For a table of a spec, where no option gives the decimal mark. */
export const DECIMAL_REMEDY =
  "Remove the thousands separators, or write one number with other than three decimals.";

const MAX_NUMBER_LENGTH = 400;
const MISSING = /^(?:|\.{1,3}|[-–—]+|\?|:|#?n\/?a|n\.a\.?|nan|null|none|missing|#NV)$/i;
const NUMBER = /^([-+]?) ?([\d.,][\d.,'’ ]*?)(?: ?(?:[eEdD]|[x×*] ?10\^)([-+]?\d{1,3}))? ?(%?)$/;

export const isMissing = (cell: string): boolean => MISSING.test(cell);

/** What a cell may mean, as plain decimals. */
function readingsOfCell(cell: string): Readings {
  if (/^\d+$/.test(cell)) return { point: cell, comma: cell };
  const [, sign, digits, exponent = "0", percent] =
    (cell.length < MAX_NUMBER_LENGTH &&
      NUMBER.exec(cell.normalize("NFKC").replace(/[−–]/g, "-"))) ||
    [];
  const power = Number(exponent) - (percent ? 2 : 0);
  const entries = Object.entries(digits ? readingsOf(digits) : {}) as [DecimalMark, string][];
  const prefix = sign === "-" ? "-" : "";
  const suffix = power ? `e${power}` : "";
  return Object.fromEntries(entries.map(([mark, text]) => [mark, prefix + text + suffix]));
}

export const isNumber = (cell: string): boolean => Object.keys(readingsOfCell(cell)).length > 0;

/** The marks for which some cell has no other reading. */
const evidenceIn = (cells: readonly string[]): DecimalMark[] => [
  ...new Set(
    cells
      .map((cell) => Object.keys(readingsOfCell(cell)) as DecimalMark[])
      .flatMap((marks) => (marks.length === 1 ? marks : [])),
  ),
];

/** Reads numbers with the decimal mark that their column shows, or else the file. */
export class NumberCells {
  usesCommas = false;
  private readonly evidence = new Map<number | undefined, DecimalMark[]>();

  constructor(
    private readonly table: Table,
    private readonly rows: readonly Row[],
    private readonly given: DecimalMark | undefined,
    private readonly remedy: string,
  ) {}

  /** The marks that a column shows, or without one all the rows. */
  private marksOf(column?: number): DecimalMark[] {
    if (!this.evidence.has(column)) {
      const cellsOf = ({ cells }: Row): readonly string[] | string =>
        column === undefined ? cells : (cells[column] ?? []);
      this.evidence.set(column, evidenceIn(this.rows.flatMap(cellsOf)));
    }
    return this.evidence.get(column)!;
  }

  private marksFor(cell: string, column: number): DecimalMark[] {
    if (this.given) return [this.given];
    const shown = this.marksOf(column).length ? this.marksOf(column) : this.marksOf();
    const isUsualCsv = this.table.separator === "," && !cell.includes(",");
    return shown.length === 0 && isUsualCsv ? ["point"] : shown;
  }

  /** The cell as a plain decimal. */
  text(row: Row, column: number): string {
    const cell = row.cells[column] ?? "";
    const { point, comma } = readingsOfCell(cell);
    const refuse = (code: "bad-table" | "ambiguous", message: string, help: string): never =>
      fail(code, this.table.spanOf(row, column), message, help);
    if (!Number.isFinite(Number(point ?? comma)))
      refuse(
        "bad-table",
        cell ? `\`${cell}\` is not a number` : "a number is missing",
        "Write a plain number.",
      );
    if (point === comma) return point!;
    const [mark, other] = this.marksFor(cell, column);
    if (point && comma && (!mark || other))
      refuse("ambiguous", `\`${cell}\` is ambiguous: ${point} or ${comma}`, this.remedy);
    if (other)
      refuse(
        "bad-table",
        "this column mixes decimal points and decimal commas",
        "Use one of them.",
      );
    this.usesCommas ||= mark === "comma";
    return (
      (mark === "comma" ? comma : point) ??
      refuse("bad-table", `\`${cell}\` is not a number with a decimal ${mark}`, this.remedy)
    );
  }
}
