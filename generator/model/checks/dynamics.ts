import { listed } from "../../../runtime/core/suggest.js";
import { indexVariable } from "../../algebra/expression.js";
import { elementName, reindex, tuplesOver } from "../../algebra/indices.js";
import type { Reporter } from "../../diagnostics/diagnostic.js";
import { lineOf, type Span } from "../../diagnostics/source.js";
import type { Flow, Model, Rule, State, Target } from "../model.js";
import { elementsOf } from "../settings.js";

function endsOf({ from, to, variables }: Flow): string[] {
  if (variables.some(({ axis }) => axis.size === 0)) return [];
  return [from, to].flatMap((target) => {
    if (!target) return [];
    const parts = target.args.flatMap((subscript) => [subscript, ...subscript.args]);
    const used = variables.filter(({ key }) => parts.some((part) => part.key === key));
    return elementsOf({ target, variables: used });
  });
}

/**
 * The elements that an equation was written for, before those that reach outside an index were left
 * out.
 */
function intendedBy(model: Model, { target, variables }: Rule): string[] {
  const whole = variables.map(({ name, axis }) =>
    indexVariable(name, model.scope.axes.get(axis.name)!),
  );
  const widened = reindex(
    target,
    new Map(whole.map((variable) => [variable.name, variable])),
  ) as Target;
  return elementsOf({ target: widened, variables: whole });
}

/** `idle` are the elements of a state that nothing changes. */
function reportIdle(
  model: Model,
  state: State,
  idle: ReadonlySet<string>,
  reporter: Reporter,
): void {
  for (const equation of model.equations.filter(({ target }) => target.name === state.name)) {
    const outside = intendedBy(model, equation).find((name) => idle.has(name));
    if (!outside) continue;
    const message = `for \`${outside}\`, this equation reaches outside an index`;
    const help = `Give \`${outside}\` an equation of its own.`;
    reporter.report("bad-index", equation.span, message, help);
  }
  if (model.scope.changed.has(state.name)) return;
  const message = `no flow or equation changes ${listed([...idle], 4)}`;
  reporter.report("constant-state", state.span, message);
}

/** Every state changes through flows or through exactly one equation. */
export function checkDynamics(model: Model, reporter: Reporter): void {
  const flows = new Map<string, Span>(
    model.flows.flatMap((flow) => endsOf(flow).map((name) => [name, flow.span] as const)),
  );
  const equations = new Map<string, Rule>();
  for (const equation of model.equations) {
    const names = elementsOf(equation);
    const flowing = names.find((name) => flows.has(name));
    const repeated = names.find(
      (name) => equations.get(name)?.variables.length === equation.variables.length,
    );
    if (flowing) {
      const line = lineOf(flows.get(flowing)!);
      const message = `\`${flowing}\` has this equation and a flow on line ${line}`;
      reporter.report("flow-and-equation", equation.span, message);
    }
    if (repeated) {
      const line = lineOf(equations.get(repeated)!.span);
      const message = `\`${repeated}\` already has an equation on line ${line}`;
      reporter.report("duplicate", equation.span, message);
    }
    for (const name of names) equations.set(name, equation);
  }
  for (const state of model.states) {
    const elements = tuplesOver(state.axes).map((at) => elementName(state.name, state.axes, at));
    const idle = elements.filter((name) => !flows.has(name) && !equations.has(name));
    if (idle.length > 0) reportIdle(model, state, new Set(idle), reporter);
  }
}
