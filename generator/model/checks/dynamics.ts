import { listed } from "../../../runtime/core/suggest.js";
import { indexVariable } from "../../algebra/expression.js";
import { elementName, reindex, tuplesOver } from "../../algebra/indices.js";
import type { Reporter } from "../../diagnostics/diagnostic.js";
import { lineOf, type Span } from "../../diagnostics/source.js";
import type { Flow, Model, Rule, Target } from "../model.js";
import { elementsOf } from "../settings.js";

function endsOf({ from, to, variables }: Flow): string[] {
  return [from, to].flatMap((target) => {
    const used = variables.filter(({ key }) =>
      target?.args.some((subscript) =>
        [subscript, ...subscript.args].some((part) => part.key === key),
      ),
    );
    return target && variables.every(({ axis }) => axis.size > 0)
      ? elementsOf({ target, variables: used })
      : [];
  });
}

/** The elements that an equation was written for, before those that reach outside an index were left out. */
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
      reporter.report(
        "flow-and-equation",
        equation.span,
        `\`${flowing}\` has this equation and a flow on line ${lineOf(flows.get(flowing)!)}`,
      );
    }
    if (repeated) {
      reporter.report(
        "duplicate",
        equation.span,
        `\`${repeated}\` already has an equation on line ${lineOf(equations.get(repeated)!.span)}`,
      );
    }
    for (const name of names) equations.set(name, equation);
  }
  for (const { name, axes, span } of model.states) {
    const idle = new Set(
      tuplesOver(axes)
        .map((tuple) => elementName(name, axes, tuple))
        .filter((one) => !flows.has(one) && !equations.has(one)),
    );
    for (const equation of idle.size
      ? model.equations.filter(({ target }) => target.name === name)
      : []) {
      const outside = intendedBy(model, equation).find((one) => idle.has(one));
      if (outside)
        reporter.report(
          "bad-index",
          equation.span,
          `for \`${outside}\`, this equation reaches outside an index`,
          `Give \`${outside}\` an equation of its own.`,
        );
    }
    if (idle.size)
      reporter.report(
        "constant-state",
        span,
        `no flow or equation changes ${listed([...idle], 4)}`,
      );
  }
}
