import { sumOf } from "../algebra/arithmetic.js";
import { type Expr, named, ZERO } from "../algebra/expression.js";
import type { Index } from "../algebra/indices.js";
import { textOf } from "../diagnostics/source.js";
import type { Flow, Model, Target } from "../model/model.js";
import { termsOfFlow } from "../model/rate-terms.js";
import { referenceTo } from "./shapes.js";

/** Sets the rate of change of a state, or adds to it, for each value of the index variables. */
export interface Change {
  readonly target: Target;
  readonly variables: readonly Index[];
  readonly value: Expr;
  readonly adds: boolean;
}

function flowName({ from, to }: Flow, infected: ReadonlySet<string>): string {
  if (!from || !to) return from ? `out_of_${from.name}` : `into_${to!.name}`;
  if (!infected.has(to.name)) return `${from.name}_to_${to.name}`;
  return infected.has(from.name) ? "progression" : "infection";
}

/** The right sides as a list of assignments. Each flow is named, and its line of the spec goes into `comments`. */
export function derivativeOf(
  model: Model,
  prepare: (rate: Expr) => Expr,
  comments: Map<string, string>,
): Change[] {
  const infected = new Set(model.infected.map(({ target }) => target.name));
  const groups = new Map<
    string,
    Map<string, { target: Target; variables: readonly Index[]; terms: Expr[] }>
  >();
  const counts = new Map<string, number>();
  for (const flow of model.flows) {
    const { variables } = flow;
    const stem = flowName(flow, infected);
    const count = counts.set(stem, (counts.get(stem) ?? 0) + 1).get(stem)!;
    const rate = named(`#${stem}${count > 1 ? count : ""}`, prepare(flow.rate));
    comments.set(rate.name, textOf(flow.span));
    for (const [target, term] of termsOfFlow(flow, rate)) {
      const own = groups.get(target.name) ?? groups.set(target.name, new Map()).get(target.name)!;
      const key = [target, ...variables].map((part) => part.key).join();
      (own.get(key) ?? own.set(key, { target, variables, terms: [] }).get(key)!).terms.push(term);
    }
  }
  const equations = new Map<string, Change[]>();
  for (const { target, variables, value } of model.equations) {
    equations.set(target.name, [
      ...(equations.get(target.name) ?? []),
      { target, variables, value: prepare(value), adds: false },
    ]);
  }
  return model.states.flatMap(({ name, axes }): Change[] => {
    const flows = [...(groups.get(name)?.values() ?? [])].map(({ terms, ...group }) => ({
      ...group,
      value: sumOf(terms),
      adds: true,
    }));
    const changes = [...flows, ...(equations.get(name) ?? [])];
    const isWhole = ({ target, variables }: Change): boolean =>
      variables.length === axes.length &&
      new Set(target.args.map(({ key }) => key)).size === axes.length &&
      target.args.every(
        (subscript, at) => subscript.kind === "index" && subscript.axis.size === axes[at]!.size,
      );
    const head = model.scope.headOf(name);
    const first = changes.find(isWhole) ?? {
      target: referenceTo(name, head),
      variables: head,
      value: ZERO,
    };
    return [{ ...first, adds: false }, ...changes.filter((change) => change !== first)];
  });
}
