// The optimal control problem of a model, and the model that its solver runs.
import { delaysIn } from "../algebra/delays.js";
import { type Expr, named, ONE, symbol } from "../algebra/expression.js";
import { isTest } from "../algebra/functions.js";
import { dependence, nodesOf } from "../algebra/traverse.js";
import { fail, KermackError } from "../diagnostics/diagnostic.js";
import { adjointNames } from "../syntax/adjoints.js";
import { requireSupport, type Support } from "./kinds.js";
import {
  fileSpan,
  type Let,
  type Model,
  type Objective,
  type Quantity,
  ratesOf,
  type Setting,
  type State,
  targetOf,
} from "./model.js";
import { Scope } from "./scope.js";

/** An order is refused once its value is known to be below 1. */
const SUPPORT: Support = {
  name: "optimal control",
  kinds: ["orders", "strata", "inputs"],
  code: "unsupported",
  remedy:
    "Its adjoints are those of ordinary equations. Write a change in time with `if` or an input.",
};

/** Makes a function that names the adjoint of a state or element: `lambda_S[child]`. */
export function adjointNamer({ scope }: Model): (state: string) => string {
  const names = adjointNames(scope.tree.vocabulary);
  return (state) => state.replace(/^[^[]+/, (stem) => names.get(stem)!);
}

/** Whether the model has a problem that is covered. */
export function hasControlProblem(model: Model): boolean {
  if (!model.objective) return false;
  try {
    return !!requireObjective(model);
  } catch (error) {
    if (error instanceof KermackError) return false;
    throw error;
  }
}

/** The model's objective, unless the model has no problem that is covered. */
export function requireObjective(model: Model): Objective {
  const { controls, states, objective } = model;
  if (controls.length === 0)
    fail(
      "usage",
      fileSpan(model),
      "the spec has no control",
      "Declare one: `control u = 0 to 0.9`.",
    );
  if (!objective)
    fail(
      "usage",
      fileSpan(model),
      "the spec has no objective",
      "Add `minimize integral(A*I + B*u^2/2)`.",
    );
  requireSupport(model, SUPPORT);
  const isChosen = dependence([...states, ...controls].map(({ name }) => name));
  const jumps = (expr: Expr): boolean =>
    isTest(expr) || (expr.kind === "call" && ["floor", "ceil", "mod"].includes(expr.name));
  const formulas = [...ratesOf(model), objective.running, objective.final];
  if (delaysIn(formulas).length > 0)
    fail("unsupported", objective.span, "optimal control does not cover delays", SUPPORT.remedy);
  if (nodesOf(formulas).some((expr) => jumps(expr) && isChosen(expr))) {
    const message = "optimal control does not cover a test or floor of a state or control";
    const help = "The adjoints would jump there. Use a steep smooth function, such as tanh.";
    fail("unsupported", fileSpan(model), message, help);
  }
  return objective;
}

/** What is integrated beside the objective: a sum over the model's strata, by a name of its own. */
export type Totals = ReadonlyMap<string, Expr>;

/** The model that the runtime's `ControlKernel` describes. */
export function withControlsAsStates(model: Model, totals: Totals = new Map()): Model {
  const { running, final, span } = requireObjective(model);
  const scope = new Scope(model.scope.tree, model.scope.readTable, model.scope);
  const declare = (name: string, like: string, role: "state" | "param"): void => {
    scope.declarations.set(name, { ...scope.declarations.get(like)!, name, role });
    scope.heads.set(name, scope.headOf(like));
  };
  const controls: State[] = [];
  const bounds: Record<"lower" | "upper", Quantity[]> = { lower: [], upper: [] };
  for (const control of model.controls) {
    const parameter = model.parameters.find(({ name }) => name === control.name)!;
    declare(control.name, control.name, "state");
    // What is left of its settings are overrides, which hold it at a value.
    const settings = parameter.settings.filter((setting) => setting !== control.lower);
    controls.push({ ...parameter, settings, order: ONE });
    for (const side of ["lower", "upper"] as const) {
      const name = `#${side} ${control.name}`;
      declare(name, control.name, "param");
      const setting: Setting = {
        ...control[side],
        target: targetOf(name, parameter.axes, control[side].target.args),
      };
      bounds[side].push({ ...parameter, name, settings: [setting] });
    }
  }
  const integrands = [
    ["#running cost", running] as const,
    ["#final cost", final] as const,
    ...totals,
  ];
  const sums = integrands.map(([name]): State => {
    declare(name, model.states[0]!.name, "state");
    scope.heads.set(name, []);
    return { name, axes: [], description: "", span, settings: [], order: ONE };
  });
  const limits = [...bounds.lower, ...bounds.upper];
  const columns = limits.map(({ name, axes }): Let => {
    const variables = scope.headOf(name);
    const value = named(`#${name}`, targetOf(name, axes, variables), axes, variables);
    return { name, variables, value, description: "", isOutput: true };
  });
  const isControl = ({ name }: Quantity): boolean => controls.some((own) => own.name === name);
  return {
    ...model,
    scope,
    parameters: [...model.parameters.filter((own) => !isControl(own)), ...limits],
    states: [...model.states, ...controls, ...sums],
    lets: [...model.lets.map((own) => ({ ...own, isOutput: false })), ...columns],
    equations: [
      ...model.equations,
      ...integrands.map(([name, value]) => ({ target: symbol(name), variables: [], value, span })),
    ],
    guesses: [],
    controls: [],
    objective: undefined,
  };
}
