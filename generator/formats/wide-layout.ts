import { fail } from "../diagnostics/diagnostic.js";
import { choicesFor } from "./choices.js";
import { isBelow, loosely, placesOfName } from "./header.js";
import { counted } from "../diagnostics/words.js";
import { type Layout, type Selection } from "./layout.js";
import type { RowOptions } from "./long-layout.js";
import { isMissing, isNumber } from "./number-cells.js";
import { isDateOrPeriod, isYear } from "./periods.js";
import { filterNotes, keptRows } from "./row-filter.js";
import type { Row, Table } from "./table.js";

/** The name of whatever rows are kept. */
const VALUE = "value";
const LEAST_DATES = 3;

/** R puts an X before a heading that starts with a digit. */
const withoutPrefix = (heading: string): string => heading.replace(/^X(?=\d)/, "");

function timeColumnsOf({ cells }: Row): number[] {
  const texts = cells.map(withoutPrefix);
  const dates = [...texts.keys()].filter((at) => isDateOrPeriod(texts[at]!));
  if (dates.length > 0) return dates;
  const years = [...texts.keys()].filter((at) => isYear(texts[at]!));
  const areConsecutive = years.every((at, k) => +texts[at]! === +texts[years[0]!]! + k);
  return areConsecutive && !isNumber(cells[0]!) ? years : [];
}

/** The header of a table that has its dates across the columns, if this is one. */
export function wideHeaderOf({ head }: Table): Row | undefined {
  const header = head.find(
    (row) =>
      !row.isComment && (row.cells.some(isNumber) || timeColumnsOf(row).length >= LEAST_DATES),
  );
  const times = header ? timeColumnsOf(header) : [];
  if (!header || times.length < LEAST_DATES) return undefined;
  const next = head.find((row) => isBelow(header, row));
  const holdsDate = times.some((at) => isDateOrPeriod(next?.cells[at] ?? ""));
  return next && !holdsDate ? header : undefined;
}

/** A table with its dates across the columns, and a series in each row. */
export class WideLayout implements Layout {
  readonly names: readonly string[];
  private readonly times: readonly number[];
  private readonly labelColumns: readonly number[];
  private readonly rows: readonly Row[];

  constructor(
    private readonly table: Table,
    readonly header: Row,
    private readonly options: RowOptions,
  ) {
    if (options.time !== undefined) {
      const message = "the dates stand across the columns, so there is no column of times";
      fail("usage", table.spanOf(header), message, "Leave out --time.");
    }
    this.times = timeColumnsOf(header);
    const times = new Set(this.times);
    this.labelColumns = [...header.cells.keys()].filter((at) => !times.has(at));
    // A dash for a missing value holds a row's place, but an empty row is a legend.
    this.rows = [...keptRows(table, { ...header, cells: this.headings() }, options.where)].filter(
      ({ cells }) => this.times.some((at) => cells[at]),
    );
    this.names = [...new Set([VALUE, ...this.rows.flatMap((row) => this.labelsOf(row))])];
  }

  private headings(): string[] {
    return this.header.cells.map((cell, at) => (this.labelColumns.includes(at) ? cell : ""));
  }

  private labelsOf({ cells }: Row): string[] {
    const labels = this.labelColumns.map((at) => cells[at] ?? "");
    return labels.filter((label) => !isMissing(label) && !isNumber(label));
  }

  private rowsNamed(name: string): readonly Row[] {
    const [place] = placesOfName(this.names, name);
    if (place === undefined) {
      const message = `no row has the label \`${name}\`, and the dates stand across the columns`;
      const help =
        `Observe \`${VALUE}\` for the kept row. ` +
        `${choicesFor(name, this.names.slice(1), "labels")}`;
      fail("unknown-name", this.table.spanOf(this.header), message, help);
    }
    if (place === 0) return this.rows;
    return this.rows.filter((row) =>
      this.labelsOf(row).some((own) => loosely(own) === loosely(name)),
    );
  }

  select(names: readonly string[]): Selection {
    const { table, header } = this;
    const named = names.map((name) => this.rowsNamed(name));
    const most = named.reduce((a, b) => (b.length > a.length ? b : a));
    const rows = [...new Set(named.flat())];
    const long = rows.find(({ cells }) => cells.slice(header.cells.length).some(Boolean));
    if (long) {
      const span = table.spanOf(long, header.cells.length);
      const help = "Put a label or a number that holds the separator in quotes.";
      fail("bad-table", span, "this row has more cells than the header", help);
    }
    return {
      stamps: this.times.map((column) => ({
        text: withoutPrefix(header.cells[column]!),
        row: header,
        column,
        rows: most,
      })),
      timeName: isYear(withoutPrefix(header.cells[this.times[0]!]!)) ? "year" : "",
      warnings: [],
      cellOf({ column }, at, name) {
        const row = named[name]![at];
        return row && { row, column };
      },
      rows,
      otherColumns: this.labelColumns,
      notes: [
        ...filterNotes(this.options.where),
        `${counted(rows.length, "row")}, with ${this.times.length} times across the columns`,
      ],
    };
  }
}
