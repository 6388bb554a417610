import type { Expr } from "../algebra/expression.js";
import type { Local, Statement, Value } from "./routine.js";

/** A number is no formula, since it is finished as it stands. */
export const isFormula = (value: Value<Expr>): value is Expr =>
  "key" in value && value.kind !== "number";

/** The same statements with other values. Targets, tests and ranges stay. */
function mapValues<From, To>(
  statements: readonly Statement<From>[],
  change: (value: Value<From>) => Value<To>,
): Statement<To>[] {
  return statements.map((statement): Statement<To> => {
    if ("body" in statement) return { ...statement, body: mapValues(statement.body, change) };
    return "value" in statement ? { ...statement, value: change(statement.value) } : statement;
  });
}

/** The same statements with each formula replaced, in the order of `formulasIn`. */
export function mapFormulas<To>(
  statements: readonly Statement<Expr>[],
  change: (formula: Expr) => Value<To>,
): Statement<To>[] {
  const visit = (value: Value<Expr>): Value<To> => {
    if (isFormula(value)) return change(value);
    if (value.kind === "number" || !("args" in value)) return value;
    return { ...value, args: value.args.map(visit) };
  };
  return mapValues(statements, visit);
}

/** Visits every value that the statements read, and its parts, but not those of a formula. */
function visitValues(
  statements: readonly Statement<Expr>[],
  visit: (value: Value<Expr>) => void,
): void {
  const descend = (value: Value<Expr>): void => {
    visit(value);
    if ("args" in value && !isFormula(value)) value.args.forEach(descend);
  };
  for (const statement of statements) {
    if ("test" in statement) descend(statement.test);
    if ("value" in statement) descend(statement.value);
    if ("body" in statement) visitValues(statement.body, visit);
  }
}

export function formulasIn(statements: readonly Statement<Expr>[]): Expr[] {
  const formulas: Expr[] = [];
  visitValues(statements, (value) => {
    if (isFormula(value)) formulas.push(value);
  });
  return formulas;
}

/** The locals that the statements compute with, by name. */
export function localsReadIn(statements: readonly Statement[]): Map<string, Local> {
  const locals = new Map<string, Local>();
  visitValues(statements, (value) => {
    if (value.kind === "local") locals.set(value.name, value);
  });
  return locals;
}

export function withLocalsReplaced(value: Value, replace: (local: Local) => Value): Value {
  if (value.kind === "local") return replace(value);
  if (!("args" in value)) return value;
  return { ...value, args: value.args.map((arg) => withLocalsReplaced(arg, replace)) };
}
