import type { Options } from "../../runtime/core/options.js";
import { listed } from "../../runtime/core/suggest.js";
import type { Solver } from "../../runtime/solve/solver.js";
import type { Expr } from "../algebra/expression.js";
import { type Diagnostic, fail } from "../diagnostics/diagnostic.js";
import { loosely } from "../formats/header.js";
import type { Layout } from "../formats/layout.js";
import {
  type Interval,
  layoutOf,
  type TableOptions,
  type TimeSeries,
  timeSeriesOf,
} from "../formats/series-table.js";
import type { ReadOptions, Table } from "../formats/table.js";
import type { Calendar } from "../model/calendar.js";
import { hasDatedInputs, onCalendar, originLine } from "../model/dated-inputs.js";
import type { Model } from "../model/model.js";
import { numberFrom, parseExpression } from "../model/options.js";
import { declaredName } from "../syntax/vocabulary.js";
import { countWarnings, spanWarnings } from "./data-warnings.js";

const MAX_LISTED = 100;

export interface DataOptions extends TableOptions, ReadOptions {
  /**
   * Each is `LEFT=EXPR` or `LEFT=change(EXPR)`, where LEFT is a column or a formula of columns.
   * Default: the columns that are named after a state or an output.
   */
  readonly observe?: readonly string[] | undefined;
  /** Each is `LEFT=FORMULA`, or a `FORMULA` of columns for all series. Default: 1. */
  readonly weight?: readonly string[] | undefined;
}

export interface Observed {
  /** The column, or the formula of columns. */
  readonly column: string;
  /** As it was typed. */
  readonly formula: string;
  readonly expr: Expr;
  readonly isChange: boolean;
}

export interface Point {
  readonly series: number;
  /** Positions among the times. A change is that from `before` to `at`. */
  readonly at: number;
  readonly before: number | undefined;
  readonly value: number;
  /** Its time as the table writes it. */
  readonly written: string;
  /** Above 0. A point of weight 2 counts as two. */
  readonly weight: number;
}

export interface Observations {
  /** The model, with any dated inputs on the calendar of the data. */
  readonly model: Model;
  /** What its spec needs in order to keep them there. */
  readonly originLine: string | undefined;
  readonly series: readonly Observed[];
  /** Ascending, from the spec's start. */
  readonly times: readonly number[];
  readonly points: readonly Point[];
  /** How the file was read. */
  readonly reading: string;
  readonly warnings: readonly Diagnostic[];
}

/** The two sides of the first `=` that is no part of a test. */
function sidesOf(text: string): [left: string, right: string] | undefined {
  const [, left, right] = /^(.+?)(?<![<>!=])=(?!=)(.*)$/s.exec(text) ?? [];
  return left === undefined ? undefined : [left.trim(), right!.trim()];
}

function observedOf(model: Model, text: string): Observed {
  const [column, formula] = sidesOf(text) ?? [text, text];
  const inner = /^change\s*\((.*)\)$/is.exec(formula)?.[1];
  return {
    column,
    formula,
    expr: parseExpression(model, "--observe", inner ?? formula),
    isChange: inner !== undefined,
  };
}

function namesakes({ scope }: Model, table: Table, { header, names }: Layout): string[] {
  const roleOf = (column: string): string =>
    scope.roleOf(declaredName(scope.tree.vocabulary, column).replace(/\[.*/, "")) ?? "";
  const found = names
    .filter((name) => name !== header.cells[0])
    .filter((name) => ["state", "output"].includes(roleOf(name)));
  if (found.length > 0) return found;
  const help = `Add --observe COLUMN=EXPR. The columns are: ${listed(names, MAX_LISTED)}.`;
  return fail("usage", table.spanOf(header), "no column is named after a state or an output", help);
}

/** The formula of each series' weights, if it has one. */
function weightsOf(series: readonly Observed[], texts: readonly string[]): (string | undefined)[] {
  const weights = series.map(() => texts.findLast((text) => !sidesOf(text)));
  const compact = (text: string): string => loosely(text).replaceAll(" ", "");
  for (const [left, formula] of texts.map(sidesOf).filter((sides) => !!sides)) {
    const own = series.findIndex(({ column }) => compact(column) === compact(left));
    const help = `Name one of: ${listed(series.map(({ column }) => column))}.`;
    if (own < 0)
      fail("usage", undefined, `--weight names \`${left}\`, which is not observed`, help);
    weights[own] = formula;
  }
  return weights;
}

/** The time that each row's count covers, where the table does not say: since the row before. */
function sinceRowBefore(times: readonly number[], start: number): (Interval | undefined)[] {
  const rows = [...new Set(times)];
  const before = new Map(rows.map((time, at) => [time, rows[at - 1]]));
  // The start serves as the row before the first only if it lies one spacing earlier.
  const [first, second] = rows as [number, number];
  if (Math.abs((second - first) / (first - start) - 1) < 1e-9) before.set(first, start);
  return times.map((time) => {
    const from = before.get(time);
    return from === undefined ? undefined : [from, time];
  });
}

/** A point by its times. */
interface Entry extends Pick<Point, "series" | "value" | "written" | "weight"> {
  readonly from: number | undefined;
  readonly to: number;
}

function entriesOf(
  data: TimeSeries,
  series: number,
  { column, isChange }: Observed,
  weights: readonly number[] | undefined,
  start: number,
): Entry[] {
  const usual = isChange && !data.areIncreases[series] ? sinceRowBefore(data.times, start) : [];
  return data.times.flatMap((time, row): Entry[] => {
    const value = data.columns[series]![row]!;
    const weight = weights?.[row] ?? 1;
    const covered = isChange ? (data.covered[series]![row] ?? usual[row]) : undefined;
    const isUsable = isChange ? covered && covered[0] >= start : time >= start;
    if (!isUsable || Number.isNaN(value) || weight === 0) return [];
    if (!(weight > 0)) {
      const message =
        `the weight of \`${column}\` at ${data.texts[row]} is ` +
        `${Number.isNaN(weight) ? "missing or infinite" : weight}`;
      fail("bad-table", undefined, message, "Make it a number above 0, or 0 to leave the row out.");
    }
    return [
      {
        series,
        value,
        written: data.texts[row]!,
        weight,
        from: covered?.[0],
        to: covered?.[1] ?? time,
      },
    ];
  });
}

/** Inputs with dates follow the data's calendar, unless the spec states its own. */
function aligned(
  model: Model,
  calendar: Calendar | undefined,
): Pick<Observations, "model" | "originLine"> {
  if (!calendar || !hasDatedInputs(model)) return { model, originLine: undefined };
  if (!model.calendar)
    return { model: onCalendar(model, calendar), originLine: originLine(calendar) };
  const stated = originLine(model.calendar);
  if (stated === originLine(calendar)) return { model, originLine: undefined };
  const message =
    `the spec places its inputs by \`${stated}\`, ` + `but the data by \`${originLine(calendar)}\``;
  return fail(
    "usage",
    undefined,
    message,
    "Leave out --origin and --time-unit, or change the spec.",
  );
}

/** Plain JavaScript may give a number for a time, and one text for a list. */
function withTexts(options: DataOptions): DataOptions {
  const listOf = (name: "observe" | "where" | "weight"): string[] =>
    [options[name] ?? []].flat().map((own: unknown) => {
      if (typeof own === "string") return own;
      return fail("usage", undefined, `\`${name}\` must hold texts`, 'Write it as ["LEFT=RIGHT"].');
    });
  return {
    ...options,
    observe: listOf("observe"),
    where: listOf("where"),
    weight: listOf("weight"),
    origin: options.origin?.toString(),
    from: options.from?.toString(),
    until: options.until?.toString(),
  };
}

export function observationsOf(model: Model, table: Table, asked: DataOptions): Observations {
  const options = withTexts(asked);
  const given = (options.observe ?? []).map((text) => observedOf(model, text));
  const layout = layoutOf(table, options, given[0]?.column);
  const series = given.length
    ? given
    : namesakes(model, table, layout).map((name) => observedOf(model, name));
  const valueOf = (expr: Expr): number => numberFrom(model, "the time span", expr);
  const start = valueOf(model.start);
  const weights = weightsOf(series, options.weight ?? []);
  const formulas = [
    ...series.map(({ column }) => column),
    ...weights.filter((own) => own !== undefined),
  ];
  const data = timeSeriesOf(table, formulas, options, { start, ...model.calendar }, layout);

  const entries = series.flatMap((observed, own) => {
    const weight = weights[own];
    const column = weight === undefined ? undefined : data.columns[formulas.indexOf(weight)];
    const found = entriesOf(data, own, observed, column, start);
    if (found.length > 0) return found;
    const message = `the column \`${observed.column}\` has no value from the spec's start on`;
    return fail(
      "bad-table",
      table.source.span(),
      message,
      `Check the column, --time and --origin. It was read so: ${data.notes.join("; ")}.`,
    );
  });
  const used = entries.flatMap(({ from, to }) => [from ?? to, to]);
  const times = [...new Set([start, ...used])].sort((a, b) => a - b);
  const places = new Map(times.map((time, at) => [time, at]));
  const points = entries.map(({ from, to, ...rest }) => ({
    ...rest,
    at: places.get(to)!,
    before: from === undefined ? undefined : places.get(from),
  }));

  const values = data.columns.slice(0, series.length).flat();
  const unused = values.filter((value) => !Number.isNaN(value)).length - points.length;
  const reasons =
    `before the start${options.weight?.length ? ", of weight 0," : ""} ` +
    `or without a row before`;
  const notes = [...data.notes, ...(unused ? [`${unused} left out, as ${reasons}`] : [])];
  return {
    ...aligned(model, data.calendar),
    series,
    times,
    points,
    reading: `${table.source.name}: ${notes.join("; ")}`,
    warnings: [
      ...data.warnings,
      ...spanWarnings(data, start, model.end && valueOf(model.end)),
      ...series.flatMap((observed, own) => countWarnings(data, own, observed)),
    ],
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
