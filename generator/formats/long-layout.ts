import { type Diagnostic, diagnostic, fail } from "../diagnostics/diagnostic.js";
import { datePartsOf, joinedDate, timeColumnOf, wantedTimes } from "./choose-time.js";
import { columnOf, isBelow } from "./header.js";
import { counted } from "../diagnostics/words.js";
import { type Layout, type Selection, type Stamp, type TimeOptions } from "./layout.js";
import { isNumber } from "./number-cells.js";
import { isDateOrPeriod } from "./periods.js";
import { filterNotes, keptRows } from "./row-filter.js";
import { isValue, type Row, type Table } from "./table.js";
import type { TimePart } from "./time-names.js";

export interface RowOptions extends TimeOptions {
  /** Each is `COLUMN=VALUE` or `COLUMN!=VALUE`. */
  readonly where?: readonly string[] | undefined;
}

const holdsNumber = ({ cells }: Row, columns: readonly number[]): boolean =>
  columns.some((at) => isNumber(cells[at] ?? ""));

/** A table with its times down a column. */
export class LongLayout implements Layout {
  readonly names: readonly string[];

  constructor(
    private readonly table: Table,
    readonly header: Row,
    private readonly options: RowOptions,
  ) {
    this.names = header.cells.filter(Boolean);
  }

  /** The kept rows, with only the cells that are needed and any past the header's last. */
  private rowsWith(needed: readonly number[]): Row[] {
    const { table, header, options } = this;
    const width = Math.max(...needed) + 1;
    const rows: Row[] = [];
    for (const row of keptRows(table, header, options.where)) {
      const isTooLong = row.cells.slice(header.cells.length).some(Boolean);
      const cells = row.cells.slice(0, width).map((cell, at) => (needed.includes(at) ? cell : ""));
      rows.push(isTooLong ? row : { line: row.line, cells, isComment: false });
    }
    return rows;
  }

  /** Numbers of weeks within one year stay numbers, unless dates are asked for. */
  private joins(parts: ReadonlyMap<TimePart, number>, time: number, rows: Row[]): boolean {
    const columns = [...parts.values()];
    const dated = rows.filter((row) => isDateOrPeriod(joinedDate(parts, row)));
    if (dated.length === 0) return false;
    if (time !== columns.at(-1)) return this.options.time === undefined;
    const varies = (at: number): boolean =>
      dated.some(({ cells }) => cells[at] !== dated[0]!.cells[at]);
    return columns.slice(0, -1).some(varies) || wantedTimes(this.options) === "dates";
  }

  /** Rows without a time are titles, units or legends. One that looks like data is an error. */
  private withoutText(all: readonly Stamp[], time: number, columns: readonly number[]): Stamp[] {
    const { table, header } = this;
    const stamps = all.filter(({ text }) => isValue(text));
    if (stamps.length === 0) {
      const message = `the column \`${header.cells[time]}\` holds no times or dates`;
      fail(
        "bad-table",
        table.spanOf(header, time),
        message,
        "Name the column of times with --time.",
      );
    }
    const lastLine = stamps.reduce((last, { rows }) => Math.max(last, rows.at(-1)!.line), 0);
    for (const { text, rows } of all.filter((stamp) => !isValue(stamp.text))) {
      const isFooter = ({ line }: Row): boolean => line > lastLine && !/^\d/.test(text);
      const stray = rows.find((row) => holdsNumber(row, columns) && !isFooter(row));
      const message = text ? `\`${text}\` is not a time or a date` : "this row has no time";
      if (stray)
        fail("bad-table", table.spanOf(stray, time), message, "Mend it, or remove the row.");
    }
    return stamps;
  }

  /** One row with numbers under the data is a total. Several are more likely to lack their time. */
  private footerWarnings(skipped: readonly Row[], columns: readonly number[]): Diagnostic[] {
    const [first, ...others] = skipped.filter((row) => holdsNumber(row, columns));
    if (others.length === 0) return [];
    const message =
      `${others.length + 1} rows under the data ` + `have numbers but no time, and are skipped`;
    const help = "If they are data, write the time in each.";
    return [diagnostic("doubtful-data", this.table.spanOf(first!), message, help)];
  }

  private refuseLongRow(rows: readonly Row[]): void {
    const { length } = this.header.cells;
    const row = rows.find(({ cells }) => cells.length > length);
    const help = "Put a number that holds the separator in quotes.";
    if (row)
      fail(
        "bad-table",
        this.table.spanOf(row, length),
        "this row has more cells than the header",
        help,
      );
  }

  select(names: readonly string[]): Selection {
    const { table, header, options } = this;
    const columns = names.map((name) => columnOf(table, header, name));
    const time = timeColumnOf(table, header, columns, options);
    if (columns.includes(time)) {
      const message = `\`${header.cells[time]}\` cannot be both the time and an observation`;
      fail("usage", table.spanOf(header, time), message, "Name the column of times with --time.");
    }
    const parts = datePartsOf(header, time);
    const kept = this.rowsWith([time, ...columns, ...(parts?.values() ?? [])]);
    const joined = parts && this.joins(parts, time, kept) ? parts : undefined;
    const timeColumns = joined ? [...joined.values()] : [time];

    const byText = new Map<string, Stamp & { rows: Row[] }>();
    for (const row of kept) {
      const isJoined = joined && isNumber(row.cells[timeColumns[0]!] ?? "");
      const text = isJoined ? joinedDate(joined, row) : (row.cells[time] ?? "");
      if (!byText.has(text)) byText.set(text, { text, row, column: time, rows: [] });
      byText.get(text)!.rows.push(row);
    }
    const stamps = this.withoutText([...byText.values()], time, columns);
    const rows = stamps.flatMap((stamp) => stamp.rows).sort((a, b) => a.line - b.line);
    this.refuseLongRow(rows);

    const timeName = timeColumns.map((at) => header.cells[at]).join("`, `");
    const isDataAbove = (row: Row): boolean =>
      isBelow(header, row) && isValue(row.cells[time] ?? "");
    const above = table.head.filter((row) => row.line !== header.line && !isBelow(header, row));
    const skipped = above.length + kept.length - rows.length;
    return {
      stamps,
      timeName,
      cellOf: (stamp, row, name) => ({ row: stamp.rows[row]!, column: columns[name]! }),
      rows: [...table.head.filter(isDataAbove), ...rows],
      otherColumns: [...header.cells.keys()].filter(
        (at) => header.cells[at] && !timeColumns.includes(at) && !columns.includes(at),
      ),
      warnings: this.footerWarnings(
        kept.filter(({ line }) => line > rows.at(-1)!.line),
        columns,
      ),
      notes: [
        ...filterNotes(options.where),
        `${counted(rows.length, "row")} on lines ${rows[0]!.line + 1} to ${rows.at(-1)!.line + 1}`,
        ...(skipped ? [`${counted(skipped, "other line")} skipped`] : []),
        `time from \`${timeName}\``,
      ],
    };
  }
}
