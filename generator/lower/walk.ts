import type { Expr } from "../algebra/expression.js";
import type { Entry, Local, Operation, Statement, Value } from "./routine.js";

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

/** The same statements with other entries in what they read. */
export function withEntriesReplaced(
  statements: readonly Statement[],
  replace: (entry: Entry) => Value,
): Statement[] {
  const visit = (value: Value): Value => {
    if (value.kind === "entry") return replace(value);
    return "args" in value ? { ...value, args: value.args.map(visit) } : value;
  };
  return mapValues<never, never>(statements, visit);
}

/** The statements, and all those within them. */
export const allStatements = (statements: readonly Statement[]): Statement[] =>
  statements.flatMap((statement) =>
    "body" in statement ? [statement, ...allStatements(statement.body)] : [statement],
  );

export function entriesReadIn(statements: readonly Statement[]): Entry[] {
  const entries: Entry[] = [];
  visitValues(statements, (value) => {
    if (value.kind === "entry") entries.push(value);
  });
  return entries;
}

export function operationsIn(statements: readonly Statement[]): Operation[] {
  const operations: Operation[] = [];
  visitValues(statements, (value) => {
    if (value.kind === "operation") operations.push(value as Operation);
  });
  return operations;
}

/** Whether the position of an entry moves with a counter. */
export function follows(at: Value, counter: Local): boolean {
  if (at.kind === "local") return at.name === counter.name;
  if (at.kind === "operation") return at.args.some((arg) => follows(arg, counter));
  return at.kind === "position" && at.subscripts.some((own) => own.counter?.name === counter.name);
}

/** How many values the statements read, with the parts of each. */
export function sizeOf(statements: readonly Statement[]): number {
  let size = 0;
  visitValues(statements, () => size++);
  return size;
}

export function withLocalsReplaced(value: Value, replace: (local: Local) => Value): Value {
  if (value.kind === "local") return replace(value);
  if (!("args" in value)) return value;
  return { ...value, args: value.args.map((arg) => withLocalsReplaced(arg, replace)) };
}
