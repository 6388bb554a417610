import { type Expr, indexVariable } from "../algebra/expression.js";
import { asShift, freeIndexFinder, type Index, reindex } from "../algebra/indices.js";
import { nodesOf } from "../algebra/traverse.js";
import { fail } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";

export interface Narrowed {
  readonly variables: readonly Index[];
  readonly apply: <T extends Expr>(expr: T) => T;
  readonly changed: boolean;
}

/**
 * Restricts a statement's index variables to the values at which all its subscripts stay inside
 * their indices.
 */
export function narrow(
  variables: readonly Index[],
  roots: readonly Expr[],
  span: Span,
  hasStrata: boolean,
): Narrowed {
  const limits = new Map(
    variables.map(({ name, axis }) => [
      name,
      { low: axis.first, high: axis.first + axis.size - 1 },
    ]),
  );
  for (const part of hasStrata ? nodesOf(roots) : []) {
    if (part.kind !== "element") continue;
    part.args.forEach((subscript, at) => {
      const { variable, offset } = asShift(subscript)!;
      const { first, size } = part.axes[at]!;
      const low = first - offset;
      const high = first + size - 1 - offset;
      const limit = variables.some(({ key }) => key === variable?.key)
        ? limits.get(variable!.name)
        : undefined;
      const own = variable?.axis ?? { first: 0, size: 1 };
      if (limit) {
        limit.low = Math.max(limit.low, low);
        limit.high = Math.min(limit.high, high);
      } else if (own.first < low || own.first + own.size - 1 > high) {
        fail(
          "bad-index",
          span,
          `a subscript of \`${part.name}\` reaches outside the index \`${part.axes[at]!.name}\``,
        );
      }
    });
  }
  const narrowed = variables.map(({ name, axis }) => {
    const { low, high } = limits.get(name)!;
    const labels = axis.labels?.slice(low - axis.first, high - axis.first + 1);
    return indexVariable(name, {
      ...axis,
      first: low,
      size: Math.max(0, high - low + 1),
      ...(labels && { labels }),
    });
  });
  const changed = narrowed.some(({ key }, at) => key !== variables[at]!.key);
  const freeIn = freeIndexFinder();
  const apply = <T extends Expr>(expr: T): T => {
    if (!changed) return expr;
    const used = narrowed.filter(({ name }) => freeIn(expr).some((free) => free.name === name));
    if (used.length === 0) return expr;
    return reindex(expr, new Map(used.map((variable) => [variable.name, variable]))) as T;
  };
  return { variables: narrowed, apply, changed };
}
