import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { TimeUnit } from "../model/calendar.js";
import type { Moment } from "./periods.js";
import type { Row } from "./rows.js";

export interface Cell {
  readonly row: Row;
  readonly column: number;
}

/** One time as the table writes it, at the first place where it does. */
export interface Stamp extends Cell {
  readonly text: string;
  /** The kept rows that have a value for it. */
  readonly rows: readonly Row[];
}

/** Some named series of a table, in the rows that were asked for. */
export interface Selection {
  /** In the order of the file. */
  readonly stamps: readonly Stamp[];
  /** The heading of the times, which may say what they are. */
  readonly timeName: string;
  /** The cell of one of the names, in one of a stamp's rows. */
  cellOf(stamp: Stamp, row: number, name: number): Cell | undefined;
  /** The rows that show which decimal mark the numbers have. */
  readonly rows: readonly Row[];
  /** The other columns, which may tell rows of one time apart. */
  readonly otherColumns: readonly number[];
  readonly notes: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

/** How a table holds series over time: times down a column, or across the header. */
export interface Layout {
  readonly header: Row;
  /** What can be observed. */
  readonly names: readonly string[];
  /** Fails for a name that the table lacks. */
  select(names: readonly string[]): Selection;
}

export interface TimeOptions {
  /** The column of times or dates. Default: the first, or the one with dates. */
  readonly time?: string | undefined;
  /** The date, or the number, that is the spec's start time. Default: the window's first row. */
  readonly origin?: string | undefined;
  /** The window's first and last time, written like the times. */
  readonly from?: string | undefined;
  readonly until?: string | undefined;
  /** `dmy`, `mdy` or `ymd`; `week`, `mmwr` or `month`; or a pattern such as `DD/MM/YYYY`. */
  readonly dateFormat?: string | undefined;
  /** What one unit of time is, where the times are dates. Default: a day. */
  readonly timeUnit?: TimeUnit | undefined;
}

/** What the times of a table mean. */
export interface TimeScale {
  readonly areDates: boolean;
  /** One for each stamp. */
  readonly moments: readonly Moment[];
  /** The periods that the dates may start or end, where nothing says which. */
  readonly mayStart?: "week" | "month" | undefined;
  /** The value of an option that is written like the times. */
  read(flag: string, text: string): Moment;
  readonly notes: readonly string[];
  readonly warnings: readonly Diagnostic[];
}
