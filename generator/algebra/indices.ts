import { sumOf } from "./arithmetic.js";
import {
  type Axis,
  distinct,
  type Expr,
  indexVariable,
  integerOf,
  named,
  type Node,
  num,
  symbol,
  termsOf,
} from "./expression.js";
import { memoisedFold, nodesOf, withArgs, withEqualArgs } from "./traverse.js";

export type Index = Node<"index">;
/** A value for each index variable, by its name. */
export type Binding = ReadonlyMap<string, number>;

export const sizeOfAxes = (axes: readonly Axis[]): number =>
  axes.reduce((count, { size }) => count * size, 1);
export const labelOn = (axis: Axis, value: number): string =>
  axis.labels?.[value - axis.first] ?? String(value);

export const initialName = (state: string): string => `${state}(0)`;

/** `S[child]`, with the subscripts before the mark of an initial value: `S[child](0)`. */
export function subscripted(name: string, subscripts: readonly string[]): string {
  if (subscripts.length === 0) return name;
  return name.replace(/(\(0\))?$/, (mark) => `[${subscripts.join(",")}]${mark}`);
}

/** The labels between the brackets of an element's name. One that holds a comma is in quotes. */
export const splitSubscripts = (inside: string): string[] =>
  inside.match(/(?:"[^"]*"|[^,])+/g) ?? [];

export function elementName(
  name: string,
  axes: readonly Axis[],
  values: readonly number[],
): string {
  const labels = axes.map((axis, at) => labelOn(axis, values[at]!));
  return subscripted(name, labels);
}

/** Every combination of values, the last axis changing fastest. */
export function tuplesOver(axes: readonly Axis[]): number[][] {
  return axes.reduce<number[][]>(
    (tuples, { first, size }) =>
      tuples.flatMap((tuple) => Array.from({ length: size }, (_, k) => [...tuple, first + k])),
    [[]],
  );
}

export function bindingsOf(variables: readonly Index[]): Binding[] {
  const tuples = tuplesOver(variables.map(({ axis }) => axis));
  return tuples.map((tuple) => new Map(variables.map(({ name }, at) => [name, tuple[at]!])));
}

/** A subscript is a whole number, or an index variable plus one. */
export function asShift(
  subscript: Expr,
): { variable: Index | undefined; offset: number } | undefined {
  const terms = termsOf(subscript);
  const variable = terms.find((term) => term.kind === "index");
  const offset = integerOf(sumOf(terms.filter((term) => term !== variable)));
  return offset === undefined ? undefined : { variable, offset };
}

export function subscriptValues(reference: Expr, binding: Binding): number[] {
  return reference.args.map((subscript) => {
    const { variable, offset } = asShift(subscript)!;
    return offset + (variable ? binding.get(variable.name)! : 0);
  });
}

/** Finds the index variables that no sum inside an expression binds. */
export function freeIndexFinder(): (expr: Expr) => readonly Index[] {
  return memoisedFold<readonly Index[]>((expr, inner) => {
    if (expr.kind === "index") return [expr];
    const all = distinct(inner.flat());
    return expr.kind === "total" ? all.filter(({ key }) => key !== expr.args[0]!.key) : all;
  });
}

/** Replaces index variables, renaming those of inner sums that would capture a replacement. */
export function reindex(expr: Expr, replacements: ReadonlyMap<string, Expr>): Expr {
  const indexNames = (roots: readonly Expr[]): string[] =>
    nodesOf(roots).flatMap((part) => (part.kind === "index" ? [part.name] : []));
  const clashing = new Set([...replacements.keys(), ...indexNames([...replacements.values()])]);
  const taken = new Set([...clashing, ...indexNames([expr])]);
  const replaced = (within: Expr, by: ReadonlyMap<string, Expr>): Expr =>
    memoisedFold<Expr>((part, args) =>
      part.kind === "index" ? (by.get(part.name) ?? part) : withEqualArgs(part, args),
    )(within);
  const apart = memoisedFold<Expr>((part, args) => {
    const rebuilt = withEqualArgs(part, args);
    const bound = args[0] as Index;
    if (part.kind !== "total" || !clashing.has(bound.name)) return rebuilt;
    let count = 2;
    while (taken.has(`${bound.name}${count}`)) count++;
    const fresh = indexVariable(`${bound.name}${count}`, bound.axis);
    taken.add(fresh.name);
    return replaced(rebuilt, new Map([[bound.name, fresh]]));
  });
  return replaced(apart(expr), replacements);
}

/**
 * Makes a function that writes an indexed expression out for given index values, sharing what does
 * not change.
 */
export function instantiator(): (expr: Expr, binding: Binding) => Expr {
  const freeIn = freeIndexFinder();
  const isIndexed = memoisedFold<boolean>(
    (expr, inner) =>
      ["index", "element"].includes(expr.kind) ||
      inner.includes(true) ||
      (expr.kind === "named" && expr.axes.length > 0),
  );
  const done = new Map<string, Expr>();
  const build = (expr: Expr, binding: Binding): Expr => {
    if (expr.kind === "index") return num(binding.get(expr.name)!);
    if (expr.kind === "element")
      return symbol(elementName(expr.name, expr.axes, subscriptValues(expr, binding)));
    if (expr.kind === "total") {
      const terms = bindingsOf([expr.args[0] as Index]).map((inner) =>
        visit(expr.args[1]!, new Map([...binding, ...inner])),
      );
      return sumOf(terms);
    }
    const args = expr.args.map((arg) => visit(arg, binding));
    if (expr.kind !== "named") return withArgs(expr, args);
    const subscripts = args.slice(1).map((value) => integerOf(value)!);
    return named(elementName(expr.name, expr.axes, subscripts), args[0]!);
  };
  const visit = (expr: Expr, binding: Binding): Expr => {
    if (!isIndexed(expr)) return expr;
    const values = freeIn(expr).map(({ name }) => `${name}=${binding.get(name)}`);
    const key = expr.key + values.join();
    if (!done.has(key)) done.set(key, build(expr, binding));
    return done.get(key)!;
  };
  return visit;
}
