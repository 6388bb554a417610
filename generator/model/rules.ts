import { type Axis, type Expr, num } from "../algebra/expression.js";
import { Rational } from "../algebra/rational.js";
import { fail } from "../diagnostics/diagnostic.js";
import type { Assignment, Syntax, TableFile } from "../syntax/tree.js";
import { narrow } from "./index-ranges.js";
import {
  axesOf,
  type Input,
  type Rule,
  type Setting,
  type TableOrigin,
  type Target,
} from "./model.js";
import { Resolver } from "./resolve.js";
import type { Scope, TableUse } from "./scope.js";

type Read = (resolver: Resolver, value: Syntax) => Expr;

export const anyValue: Read = (resolver, value) => resolver.value(value);
/** In an initial value or a `dfe` statement, another state stands for its initial value. */
export const startValue: Read = (resolver, value) =>
  resolver.atStart(resolver.value(value), value.span);

export function ruleFor(
  scope: Scope,
  resolver: Resolver,
  target: Target,
  { value: syntax }: Assignment,
  read: Read,
): Rule & { narrowed: boolean } {
  const value = read(resolver, syntax);
  const { variables, apply, changed } = narrow(
    [...resolver.variables.values()],
    [target, value],
    syntax.span,
    scope.axes.size > 0,
  );
  return {
    target: apply(target),
    variables,
    value: apply(value),
    span: syntax.span,
    narrowed: changed,
  };
}

export function resolveRule(
  scope: Scope,
  assignment: Assignment,
  read: Read,
  ...roles: ("state" | "param")[]
): Rule {
  const resolver = new Resolver(scope);
  return {
    ...ruleFor(scope, resolver, resolver.target(assignment.target, ...roles), assignment, read),
    span: assignment.target.span,
  };
}

function arrayCells(syntax: Syntax, axes: readonly Axis[]): Syntax[] {
  const [axis, ...inner] = axes;
  if (!axis) return [syntax];
  if (syntax.kind !== "list" || syntax.args.length !== axis.size) {
    const found = syntax.kind === "list" ? syntax.args.length : "a single value";
    fail(
      "bad-index",
      syntax.span,
      `the index \`${axis.name}\` needs ${axis.size} entries here, not ${found}`,
      "Give one entry for each member.",
    );
  }
  return syntax.args.flatMap((item) => arrayCells(item, inner));
}

const fromDecimal = (decimal: string): Expr => num(Rational.parse(decimal));

function rowsFrom(
  scope: Scope,
  file: TableFile,
  use: TableUse,
): { rows: Expr[][]; origin: TableOrigin; dates?: number[] } {
  const { rows, note, warnings, areDates } = scope.readTable(file, use);
  return {
    rows: rows.map((row) => row.map(fromDecimal)),
    origin: { file, note, warnings },
    ...(areDates && { dates: rows.map(([time]) => Number(time)) }),
  };
}

/** A default, an initial value, or an override of one. */
export function resolveSetting(scope: Scope, assignment: Assignment): Setting {
  const { target: reference, value } = assignment;
  const resolver = new Resolver(scope);
  const target = resolver.target(reference, "param", "state");
  const read: Read =
    scope.roleOf(target.name) === "state" ? startValue : (own, syntax) => own.constant(syntax);
  const axes = axesOf(target);
  const isWhole = axes.length > 0 && resolver.variables.size === axes.length;
  const { span } = value;
  if (isWhole && value.kind === "list") {
    return {
      target,
      span,
      table: arrayCells(value, axes).map((cell) => read(new Resolver(scope), cell)),
    };
  }
  if (isWhole && value.kind === "file") {
    const variables = scope.headOf(target.name).map(({ name }) => name);
    const { rows, origin } = rowsFrom(scope, value, { name: target.name, axes, variables });
    return { target, span, table: rows.flat(), origin };
  }
  const rule = ruleFor(scope, resolver, target, assignment, read);
  if (rule.narrowed) fail("bad-index", span, "a subscript in this value reaches outside its index");
  return rule;
}

const itemsOf = (syntax: Syntax): readonly Syntax[] => (syntax.kind === "list" ? syntax.args : []);

function inputRows(
  scope: Scope,
  name: string,
  table: Syntax,
): { rows: Expr[][] } & Pick<Input, "origin" | "dates"> {
  if (table.kind === "file") return rowsFrom(scope, table, { name, axes: [], variables: [] });
  const rows = itemsOf(table).map((row) =>
    itemsOf(row).map((cell) => new Resolver(scope).constant(cell)),
  );
  return { rows };
}

export function resolveInput(scope: Scope, name: string): Input {
  const { value, interpolation, description, span } = scope.declarations.get(name)!;
  const { rows, ...source } = inputRows(scope, name, value!);
  if (rows.length === 0 || rows.some((row) => row.length !== 2))
    fail("bad-table", value!.span, "each row needs a time and a value");
  const times = rows.map((row) => row[0]!);
  const values = rows.map((row) => row[1]!);
  return { name, interpolation: interpolation!, times, values, description, span, ...source };
}
