import type { Options } from "../../runtime/core/options.js";
import type { Solver } from "../../runtime/solve/solver.js";
import type { Expr } from "../algebra/expression.js";
import { type Diagnostic, diagnostic, fail } from "../diagnostics/diagnostic.js";
import { headerOf, type TableOptions, timeSeriesOf } from "../formats/series-table.js";
import type { Table } from "../formats/table.js";
import type { Model } from "../model/model.js";
import { numberFrom, parseExpression } from "../model/options.js";
import { declaredName } from "../syntax/vocabulary.js";

/**
 * Data that start this many times their own span after the model are likely to count years, or a
 * spreadsheet's days.
 */
const FAR = 3;

export interface DataOptions extends TableOptions {
  /**
   * Each is `COLUMN=EXPR` or `COLUMN=change(EXPR)`. Default: the columns that are named after a
   * state or an output.
   */
  readonly observe?: readonly string[] | undefined;
}

export interface Observed {
  readonly column: string;
  /** As it was typed. */
  readonly formula: string;
  readonly expr: Expr;
  readonly isChange: boolean;
}

export interface Point {
  readonly series: number;
  /** Positions among the times. `before` is that of the row before, for a change. */
  readonly at: number;
  readonly before: number | undefined;
  readonly value: number;
  /** Above 0. A point of weight 2 counts as two. */
  readonly weight: number;
}

export interface Observations {
  readonly series: readonly Observed[];
  /** Ascending, from the spec's start. */
  readonly times: readonly number[];
  readonly points: readonly Point[];
  /** How the file was read. */
  readonly reading: string;
  readonly warnings: readonly Diagnostic[];
}

function observedOf(model: Model, text: string): Observed {
  const [, column, formula] = /^(.+?)(?<![<>!=])=(?!=)(.*)$/s
    .exec(text)
    ?.map((part) => part.trim()) ?? [text, text, text];
  const inner = /^change\s*\((.*)\)$/is.exec(formula!)?.[1];
  return {
    column: column!,
    formula: formula!,
    expr: parseExpression(model, "--observe", inner ?? formula!),
    isChange: inner !== undefined,
  };
}

function namesakes({ scope }: Model, table: Table): string[] {
  const header = headerOf(table);
  const roleOf = (column: string): string =>
    scope.roleOf(declaredName(scope.tree.vocabulary, column).replace(/\[.*/, "")) ?? "";
  const names = header.cells.slice(1).filter((name) => ["state", "output"].includes(roleOf(name)));
  return names.length
    ? names
    : fail(
        "usage",
        table.spanOf(header),
        "no column is named after a state or an output",
        `Add --observe COLUMN=EXPR. The columns are: ${header.cells.filter(Boolean).join(", ")}.`,
      );
}

/** The start serves as the row before the first only if it lies one spacing earlier. */
function startServesAsRow(rows: readonly number[], start: number): boolean {
  const [first, second] = rows as [number, number];
  if (first <= start) return rows.includes(start);
  return Math.abs((second - first) / (first - start) - 1) < 1e-9;
}

/** `rows` are the distinct `times` of the data. */
function timeWarnings(
  times: readonly number[],
  rows: readonly number[],
  start: number,
  end: number | undefined,
): Diagnostic[] {
  const first = rows[0]!;
  const span = rows.at(-1)! - first || Infinity;
  const messages: string[] = [];
  if (first > (end ?? start + FAR * span))
    messages.push(
      `the data start at t = ${first}, far from the spec's start; --origin shifts them`,
    );
  if (rows.length < times.length)
    messages.push("some rows share a time, and count as repeated observations of one thing");
  const help = "Check that the data mean what the model does.";
  return messages.map((message) => diagnostic("doubtful-fit", undefined, message, help));
}

export function observationsOf(model: Model, table: Table, options: DataOptions): Observations {
  const series = (options.observe?.length ? options.observe : namesakes(model, table)).map((text) =>
    observedOf(model, text),
  );
  const valueOf = (expr: Expr): number => numberFrom(model, "the time span", expr);
  const start = valueOf(model.start);
  const data = timeSeriesOf(
    table,
    series.map(({ column }) => column),
    options,
    start,
  );
  const rows = [...new Set(data.times)];
  const times = [...new Set([start, ...rows.filter((time) => time >= start)])];
  const places = new Map(times.map((time, at) => [time, at]));
  const firstChange = startServesAsRow(rows, start) ? 1 : 2;
  const points = series.flatMap(({ isChange }, own) =>
    data.times.flatMap((time, row): Point[] => {
      const at = places.get(time);
      const value = data.columns[own]![row]!;
      if (at === undefined || Number.isNaN(value) || (isChange && at < firstChange)) return [];
      return [{ series: own, at, before: isChange ? at - 1 : undefined, value, weight: 1 }];
    }),
  );
  const empty = series.find((_, own) => !points.some((point) => point.series === own));
  if (empty)
    fail(
      "bad-table",
      table.source.span(),
      `the column \`${empty.column}\` has no value from the spec's start on`,
      "Check the column, --time and --origin.",
    );
  const unused = data.columns.flat().filter((value) => !Number.isNaN(value)).length - points.length;
  const notes = [
    ...data.notes,
    ...(unused ? [`${unused} left out, as before the start or without a row before`] : []),
  ];
  return {
    series,
    times,
    points,
    reading: `${table.source.name}: ${notes.join("; ")}`,
    warnings: timeWarnings(data.times, rows, start, model.end && valueOf(model.end)),
  };
}

/** What each point should be, from columns over the observations' times. */
export const expectedAt = (
  { points }: Observations,
  columns: readonly ArrayLike<number>[],
): number[] =>
  points.map(
    ({ series, at, before }) =>
      columns[series]![at]! - (before === undefined ? 0 : columns[series]![before]!),
  );

/** The solver's outputs must be the observed expressions. */
export const predict = (data: Observations, solver: Solver, options: Options): number[] =>
  expectedAt(
    data,
    Object.values(
      solver.solve({ ...options, to: undefined, every: undefined, at: data.times }).outputs,
    ),
  );
