import { add } from "../../algebra/arithmetic.js";
import { gradienter, type Slope } from "../../algebra/differentiate.js";
import { type Expr, isZero, num, ONE, ZERO } from "../../algebra/expression.js";
import { call } from "../../algebra/functions.js";
import { asShift, freeIndexFinder, type Index } from "../../algebra/indices.js";
import { finder, isVariable, nodesOf } from "../../algebra/traverse.js";
import type { Target } from "../../model/model.js";
import { perform } from "../build.js";
import { groupedBy } from "../grouped-by.js";
import type { ModuleContext } from "../module-context.js";
import { P, parameter, T, Y } from "../parameters.js";
import { type Draft, draft } from "../passes/draft.js";
import { finishedValue, routineOf } from "../passes/finish.js";
import type { RightSide } from "../right-sides.js";
import type { Position, Routine, Statement } from "../routine.js";
import { Layout } from "../storage.js";

const PUT = parameter("put", "put");
/** A let with more terms than this is treated like a sum over an index. */
const MAX_EXPANDED_TERMS = 30;

export interface Jacobian {
  /** Hands over the entries that are not 0, one at a time. */
  readonly partials: Routine;
  /** The number of rows and columns after those of the states. */
  readonly sharedSums: number;
}

/** Tests whether an element is among those that a pattern with its own index variables reaches. */
function isAmong(element: Target, pattern: Target): Expr {
  const values = new Map<string, Expr>();
  const tests = pattern.args.flatMap((subscript, at) => {
    const { variable, offset } = asShift(subscript)!;
    if (!variable) return [call("==", element.args[at]!, subscript)];
    const value = add(element.args[at]!, num(-offset));
    const earlier = values.get(variable.name);
    if (earlier) return [call("==", value, earlier)];
    values.set(variable.name, value);
    const { first, size } = variable.axis;
    return [call(">=", value, num(first)), call("<", value, num(first + size))];
  });
  return tests.reduce((a, b) => call("and", a, b), ONE);
}

/** Tests whether an element keeps its right side, which a later equation might replace. */
function isKept({ target }: RightSide, later: readonly RightSide[]): Expr {
  const tests = later.filter(({ adds }) => !adds).map((other) => isAmong(target, other.target));
  const isReplaced = tests.reduce((a, b) => call("or", a, b), ZERO);
  return call("not", isReplaced);
}

/**
 * A sum that many rates share counts as an unknown of its own. That keeps the entries as few as the
 * terms where coupling is sparse or separable. With `stateOf`, the derivatives are by the variables
 * that stand in for states, and nothing is hoisted.
 */
export function lowerJacobian(
  context: ModuleContext,
  rightSides: readonly RightSide[],
  stateOf?: (standIn: Expr) => Target | undefined,
  firstSum: number = context.storage.y.length,
): Jacobian {
  const { storage, references, facts } = context;
  const freeIn = freeIndexFinder();
  const isLong = (expr: Expr): boolean =>
    expr.kind === "named" && expr.args[0]!.args.length > MAX_EXPANDED_TERMS;
  const isUnknown = (expr: Expr): boolean =>
    isVariable(expr) && (stateOf ? !!stateOf(expr) : storage.isState(expr.name));
  const holdsUnknown = stateOf ? finder(isUnknown) : facts.holdsState;
  const isShared = (expr: Expr): boolean =>
    (expr.kind === "total" || isLong(expr)) && holdsUnknown(expr);
  const gradientOf = gradienter((expr) => isShared(expr) || isUnknown(expr));

  const sums = nodesOf(rightSides.map(({ value }) => value)).filter(isShared);
  const layout = new Layout(firstSum);
  const sumPlaces = new Map(
    sums.map((sum, at) => {
      const axes = freeIn(sum).map(({ axis }) => axis);
      return [sum.key, layout.add(`#shared sum ${at}`, axes, "shared_sum")];
    }),
  );
  const positionOf = (unknown: Expr): Position =>
    isVariable(unknown)
      ? references.positionOf(stateOf?.(unknown) ?? unknown)
      : references.positionIn(sumPlaces.get(unknown.key)!, freeIn(unknown));

  const nameOf = (unknown: Target): string => (stateOf?.(unknown) ?? unknown).name;
  const put = (row: Expr, { by, slope }: Slope): Statement<Expr> => ({
    ...perform<Expr>("put", PUT, positionOf(row), positionOf(by), slope),
    remark:
      row.kind === "symbol" && by.kind === "symbol" ? `${row.name} by ${nameOf(by)}` : undefined,
  });
  const rowOfSum = (sum: Expr): Draft[] => {
    const isTotal = sum.kind === "total";
    const variables = isTotal ? [...freeIn(sum), sum.args[0] as Index] : freeIn(sum);
    return gradientOf(sum.args[isTotal ? 1 : 0]!).map((slope) => draft(put(sum, slope), variables));
  };
  const rowOfState = (side: RightSide, later: readonly RightSide[]): Draft[] => {
    const kept = isKept(side, later);
    if (isZero(kept)) return [];
    const where = (statement: Statement<Expr>): Statement<Expr> =>
      kept.kind === "number"
        ? statement
        : { kind: "if", test: finishedValue(context, kept), body: [statement] };
    return gradientOf(side.value).map((slope) =>
      draft(where(put(side.target, slope)), side.variables),
    );
  };

  const byState = [...groupedBy(rightSides, ({ target }) => target.name).values()];
  const drafts = [
    ...sums.flatMap(rowOfSum),
    ...byState.flatMap((own) => own.flatMap((side, at) => rowOfState(side, own.slice(at + 1)))),
  ];
  return {
    partials: routineOf(context, [T, Y, P, PUT], stateOf ? drafts : context.hoister.from(drafts)),
    sharedSums: layout.length - firstSum,
  };
}
