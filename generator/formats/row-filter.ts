import { fail } from "../diagnostics/diagnostic.js";
import { choicesFor } from "./choices.js";
import { columnOf, isBelow, loosely } from "./header.js";
import type { Row, Table } from "./table.js";

const MAX_REMEMBERED_VALUES = 5000;

/** The values that one column must, or must not, have. */
class Condition {
  readonly values: string[] = [];
  /** What was decided for each value met, since a long table repeats a few. */
  private readonly verdicts = new Map<string, boolean>();
  private readonly met = new Set<string>();

  constructor(
    readonly column: number,
    readonly isNegated: boolean,
  ) {}

  holdsFor({ cells }: Row): boolean {
    const cell = cells[this.column] ?? "";
    const known = this.verdicts.get(cell);
    if (known !== undefined) return known;
    const isNumeric = /^\d/.test(cell);
    const matches = this.values.filter(
      (value) => loosely(value) === loosely(cell) || (isNumeric && value && +value === +cell),
    );
    for (const value of matches) this.met.add(value);
    const verdict = matches.length > 0 !== this.isNegated;
    if (this.verdicts.size < MAX_REMEMBERED_VALUES) this.verdicts.set(cell, verdict);
    return verdict;
  }

  /** A value that no row has is likely to be mistyped. */
  refuseUnmet(table: Table, header: Row): void {
    const unmet = this.values.find((value) => !this.met.has(value));
    if (unmet === undefined) return;
    const message = `no row has \`${unmet}\` in the column \`${header.cells[this.column]}\``;
    const help = choicesFor(unmet, [...this.verdicts.keys()].filter(Boolean), "values");
    fail("unknown-name", table.spanOf(header, this.column), message, help);
  }
}

function conditionsOf(table: Table, header: Row, where: readonly string[]): Condition[] {
  const conditions = new Map<string, Condition>();
  for (const text of where) {
    const [, name, not, value] =
      /^(.+?)(!?)==?(.*)$/s.exec(text) ??
      fail("usage", undefined, `--where ${text} has no \`=\``, "Write it as --where COLUMN=VALUE.");
    const column = columnOf(table, header, name!.trim());
    const key = `${not}${column}`;
    if (!conditions.has(key)) conditions.set(key, new Condition(column, not === "!"));
    conditions.get(key)!.values.push(value!.trim().replace(/^(["'])(.*)\1$/s, "$2"));
  }
  return [...conditions.values()];
}

/**
 * The rows under the header that `--where` keeps. Several values of one column are alternatives.
 */
export function* keptRows(
  table: Table,
  header: Row,
  where: readonly string[] = [],
): Generator<Row> {
  const conditions = conditionsOf(table, header, where);
  let isAnyKept = false;
  for (const row of table.scan()) {
    if (!isBelow(header, row)) continue;
    // Each condition sees each row, so that it can tell which of its values occur.
    if (conditions.filter((condition) => !condition.holdsFor(row)).length > 0) continue;
    isAnyKept = true;
    yield row;
  }
  for (const condition of conditions) condition.refuseUnmet(table, header);
  if (isAnyKept || conditions.length === 0) return;
  const message = `no row has ${where.map((text) => `\`${text}\``).join(" and ")} together`;
  fail("bad-table", table.spanOf(header), message, "Leave out one --where.");
}

export const filterNotes = (where: readonly string[] = []): string[] =>
  where.length ? [`where ${where.join(", ")}`] : [];
