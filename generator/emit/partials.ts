import { gradienter } from "../algebra/differentiate.js";
import type { Expr } from "../algebra/expression.js";
import { freeIndexFinder, type Index, sizeOfAxes } from "../algebra/indices.js";
import { isVariable, nodesOf } from "../algebra/traverse.js";
import type { Target } from "../model/model.js";
import type { Change } from "./derivative.js";
import type { ModuleContext } from "./module-context.js";
import { Routine, type Use } from "./routine.js";

const LONG_SUM = 30;

/**
 * The Jacobian, one entry at a time. A sum that many rates share counts as an unknown of its own, which keeps the
 * entries as few as the terms where coupling is sparse or separable.
 */
export function partialsCode(
  unit: ModuleContext,
  helpers: Set<string>,
  changes: readonly Change[] = unit.derivative,
): { body: string[]; sharedSums: number } {
  const { storage, holdsState } = unit;
  const routine = new Routine(unit, helpers);
  const freeIn = freeIndexFinder();
  const isShared = (expr: Expr): boolean =>
    holdsState(expr) &&
    (expr.kind === "total" || (expr.kind === "named" && expr.args[0]!.args.length > LONG_SUM));
  const gradient = gradienter(
    (expr) => isShared(expr) || (isVariable(expr) && storage.place(expr.name)?.array === "y"),
  );
  const starts = new Map<string, number>();
  let end = storage.size;
  const sums = nodesOf(changes.map(({ value }) => value)).filter(isShared);
  for (const sum of sums) {
    starts.set(sum.key, end);
    end += sizeOfAxes(freeIn(sum).map(({ axis }) => axis));
  }
  const position = (unknown: Expr): string =>
    isShared(unknown)
      ? routine.offset(
          String(starts.get(unknown.key)),
          freeIn(unknown).map(({ axis }) => axis),
          freeIn(unknown),
        )
      : routine.position(unknown as Target);
  const label = (unknown: Expr): string => (unknown.kind === "symbol" ? unknown.name : "");

  const entries = (
    row: Expr,
    value: Expr,
    variables: readonly Index[],
    guard = (): string => "",
  ): Use[] =>
    gradient(value).map(({ by, slope }) => ({
      value: unit.hoister.apply(slope),
      variables,
      statement: (code) =>
        `${guard()}put(${position(row)}, ${position(by)}, ${code});${label(row) && label(by) && ` // ${label(row)} by ${label(by)}`}`,
    }));
  /** Leaves out the elements whose general equation a later one replaces. */
  const unlessReplaced = (change: Change, at: number) => (): string => {
    const later = unit.isScalar
      ? []
      : changes
          .slice(at + 1)
          .filter(({ target, adds }) => !adds && target.name === change.target.name);
    const tests = later.map(({ target }) => routine.matches(change.target, target));
    return tests.length ? `if (!(${tests.join(" || ")})) ` : "";
  };
  const uses = [
    ...sums.flatMap((sum) =>
      sum.kind === "total"
        ? entries(sum, sum.args[1]!, [...freeIn(sum), sum.args[0] as Index])
        : entries(sum, sum.args[0]!, freeIn(sum)),
    ),
    ...changes.flatMap((change, at) =>
      entries(change.target, change.value, change.variables, unlessReplaced(change, at)),
    ),
  ];
  return { body: routine.write(uses), sharedSums: end - storage.size };
}
