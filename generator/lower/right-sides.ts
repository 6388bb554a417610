import { sumOf } from "../algebra/arithmetic.js";
import { type Axis, type Expr, named, ZERO } from "../algebra/expression.js";
import type { Index } from "../algebra/indices.js";
import { textOf } from "../diagnostics/source.js";
import type { Flow, Model, Target } from "../model/model.js";
import { termsOfFlow } from "../model/rate-terms.js";
import { groupedBy } from "./grouped-by.js";
import { referenceTo } from "./shapes.js";

/** Sets the rate of change of a state, or adds to it, for each value of the index variables. */
export interface RightSide {
  readonly target: Target;
  readonly variables: readonly Index[];
  readonly value: Expr;
  readonly adds: boolean;
}

type Prepare = (rate: Expr) => Expr;

function flowName({ from, to }: Flow, infected: ReadonlySet<string>): string {
  if (!from || !to) return from ? `out_of_${from.name}` : `into_${to!.name}`;
  if (!infected.has(to.name)) return `${from.name}_to_${to.name}`;
  return infected.has(from.name) ? "progression" : "infection";
}

/** The flows' terms, summed where they have the same target and loops. */
function flowSums(model: Model, prepare: Prepare, comments: Map<string, string>): RightSide[] {
  const infected = new Set(model.infected.map(({ target }) => target.name));
  const counts = new Map<string, number>();
  const terms = model.flows.flatMap((flow) => {
    const stem = flowName(flow, infected);
    const count = (counts.get(stem) ?? 0) + 1;
    counts.set(stem, count);
    const rate = named(`#${stem}${count > 1 ? count : ""}`, prepare(flow.rate));
    comments.set(rate.name, textOf(flow.span));
    const { variables } = flow;
    return termsOfFlow(flow, rate).map(([target, value]) => ({ target, variables, value }));
  });
  const groups = groupedBy(terms, ({ target, variables }) =>
    [target, ...variables].map(({ key }) => key).join(),
  );
  return [...groups.values()].map((group) => {
    const value = sumOf(group.map((term) => term.value));
    return { ...group[0]!, value, adds: true };
  });
}

/** Whether it reaches each element of its state exactly once. */
function isWhole({ target, variables }: RightSide, axes: readonly Axis[]): boolean {
  const spansItsAxis = (subscript: Expr, at: number): boolean =>
    subscript.kind === "index" && subscript.axis.size === axes[at]!.size;
  const distinct = new Set(target.args.map(({ key }) => key));
  return (
    variables.length === axes.length &&
    distinct.size === axes.length &&
    target.args.every(spansItsAxis)
  );
}

/**
 * The right sides, state by state. The first for each state sets all its elements. Each flow is
 * named, and its line of the spec goes into `comments`.
 */
export function rightSidesOf(
  model: Model,
  prepare: Prepare,
  comments: Map<string, string>,
): RightSide[] {
  const flows = flowSums(model, prepare, comments);
  const equations = model.equations.map(({ target, variables, value }) => ({
    target,
    variables,
    value: prepare(value),
    adds: false,
  }));
  const byState = groupedBy([...flows, ...equations], ({ target }) => target.name);
  return model.states.flatMap(({ name, axes }): RightSide[] => {
    const own = byState.get(name) ?? [];
    const variables = model.scope.headOf(name);
    const whole = own.find((side) => isWhole(side, axes));
    const first = whole ?? { target: referenceTo(name, variables), variables, value: ZERO };
    return [{ ...first, adds: false }, ...own.filter((side) => side !== whole)];
  });
}
