import { type Expr, named, ZERO } from "../algebra/expression.js";
import type { Index } from "../algebra/indices.js";
import { fail, type Reporter } from "../diagnostics/diagnostic.js";
import type { Tree } from "../syntax/parse.js";
import {
  type Declaration,
  type Reference,
  referencesIn,
  type Statement,
  statementsOf,
  type Syntax,
} from "../syntax/tree.js";
import { resolveChanges } from "./changes.js";
import { onCalendar, resolveCalendar } from "./dated-inputs.js";
import { inDependencyOrder } from "./dependency-order.js";
import { CAPUTO, resolveDerivative } from "./derivative.js";
import { continuing, resolveHistories } from "./histories.js";
import {
  type Control,
  type Let,
  type Model,
  type Quantity,
  type Rule,
  type Setting,
  targetOf,
} from "./model.js";
import { resolveObjective } from "./objective.js";
import { resolveOrders } from "./orders.js";
import { resolveFlows } from "./reactions.js";
import { isReproductionNumber } from "./reproduction-numbers.js";
import { Resolver } from "./resolve.js";
import { anyValue, resolveInput, resolveRule, resolveSetting, startValue } from "./rules.js";
import { Scope, type TableReader } from "./scope.js";

/** The right side of `output Rt = Rt` or `output R0 = R0`, which is no cycle. */
function ownNumberIn({ name, role, value }: Declaration): Reference | undefined {
  const isOwn = role === "output" && value?.kind === "reference" && value.name === name;
  return isOwn && isReproductionNumber(name) ? value : undefined;
}

/** The state or let of which a name such as `I_star` is the starred twin, unless it is declared. */
export function unstarred(scope: Scope, name: string): string | undefined {
  const stem = name.replace(/_star$/, "");
  const hasTwin = ["state", "let", "output"].includes(scope.roleOf(stem) ?? "");
  return hasTwin && !scope.roleOf(name) ? stem : undefined;
}

/** Defines the lets that a scope's own file declares. */
export function resolveLets(
  scope: Scope,
  reporter: Reporter,
  resolverFor = (head: readonly Index[]): Resolver => new Resolver(scope, head),
): void {
  const lets = statementsOf(scope.tree.statements, "declaration").filter(
    ({ role }) => role === "let" || role === "output",
  );
  const sorted = reporter.attempt(() =>
    inDependencyOrder(lets, (own) =>
      ownNumberIn(own)
        ? []
        : referencesIn(own.value!).map(({ name }) => unstarred(scope, name) ?? name),
    ),
  );
  reporter.each(sorted ?? [], (declaration) => {
    const { name, value, description, role } = declaration;
    const variables = scope.headOf(name);
    const resolver = resolverFor(variables);
    const ownNumber = ownNumberIn(declaration);
    const body = ownNumber ? resolver.ownNumber(ownNumber) : resolver.observed(value!);
    const definition = named(name, body, scope.axesOf(name), variables);
    scope.lets.set(name, {
      name,
      variables,
      value: definition,
      description,
      isOutput: role === "output",
      derivedNumber: resolver.derivedNumber,
    });
  });
}

function resolveQuantity(scope: Scope, { name, span, value, description }: Declaration): Quantity {
  const target = { kind: "reference", name, span, subscripts: [], atStart: false } as const;
  return {
    name,
    axes: scope.axesOf(name),
    description,
    span,
    settings: value ? [resolveSetting(scope, { target, value })] : [],
  };
}

function resolveControl(scope: Scope, { name, settings }: Quantity): Control[] {
  const declaration = scope.declarations.get(name)!;
  if (!declaration.upper) return [];
  const upper = resolveQuantity(scope, { ...declaration, value: declaration.upper }).settings[0]!;
  return [{ name, lower: settings[0]!, upper }];
}

function columnOf(scope: Scope, { name }: Declaration): Let {
  const axes = scope.axesOf(name);
  const variables = scope.headOf(name);
  return {
    name,
    variables,
    value: named(`#${name}`, targetOf(name, axes, variables), axes, variables),
    description: "",
    isOutput: true,
  };
}

function resolveInfected(scope: Scope, reference: Reference): Model["infected"][number] {
  const resolver = new Resolver(scope);
  const target = resolver.target(reference, "state");
  return { target, variables: [...resolver.variables.values()], span: reference.span };
}

function atMostOne<T extends Statement>(
  statements: readonly T[],
  reporter: Reporter,
): T | undefined {
  for (const { kind, span } of statements.slice(1))
    reporter.report("duplicate", span, `a second \`${kind}\` statement`);
  return statements[0];
}

function resolveScenarios(scope: Scope, reporter: Reporter): Map<string, Setting[]> {
  const scenarios = new Map<string, Setting[]>();
  reporter.each(statementsOf(scope.tree.statements, "scenario"), ({ name, span, assignments }) => {
    if (scenarios.has(name))
      fail("duplicate", span, `the scenario \`${name}\` is already declared`);
    scenarios.set(
      name,
      reporter.each(assignments, (assignment) => resolveSetting(scope, assignment)),
    );
  });
  return scenarios;
}

export function buildModel(tree: Tree, readTable: TableReader, reporter: Reporter): Model {
  const scope = new Scope(tree, readTable);
  scope.declareAll(reporter);
  const all = <Kind extends Statement["kind"]>(kind: Kind): Extract<Statement, { kind: Kind }>[] =>
    statementsOf(tree.statements, kind);
  const declared = (...roles: string[]): Declaration[] =>
    all("declaration").filter(({ role }) => roles.includes(role));
  if (declared("state").length === 0) {
    reporter.report(
      "no-states",
      tree.source.span(),
      tree.statements.length ? "the spec declares no state" : "the spec is empty",
    );
  }

  const time = atMostOne(all("time"), reporter);
  const origin = atMostOne(all("origin"), reporter);
  const constantOf = (syntax: Syntax | undefined): Expr | undefined =>
    reporter.attempt(() => syntax && new Resolver(scope).constant(syntax));
  scope.start = constantOf(time?.start);
  resolveLets(scope, reporter);
  // The start is read again, since it may use a let, while a let's X(0) needs the start.
  const start = constantOf(time?.start);
  const end = constantOf(time?.end);
  const orderOf = resolveOrders(scope, reporter);
  const histories = resolveHistories(scope, reporter);
  const stateRules = (kind: "dfe" | "guess", read: typeof anyValue): Rule[] =>
    reporter.each(
      all(kind).flatMap(({ assignments }) => assignments),
      (assignment) => resolveRule(scope, assignment, read, "state"),
    );

  const parameters = reporter.each(declared("param"), (own) => resolveQuantity(scope, own));
  const derivative = atMostOne(all("derivative"), reporter);
  const objective = atMostOne(all("objective"), reporter);
  const model: Model = {
    title: atMostOne(all("model"), reporter)?.title ?? "",
    scope,
    parameters,
    states: reporter.each(declared("state"), (declaration) => {
      const state = { ...resolveQuantity(scope, declaration), order: orderOf(declaration.name) };
      return continuing(state, histories, start ?? ZERO);
    }),
    derivative: reporter.attempt(() => resolveDerivative(scope, derivative)) ?? CAPUTO,
    lets: all("declaration").flatMap(
      (own) => scope.lets.get(own.name) ?? (own.isColumn ? columnOf(scope, own) : []),
    ),
    inputs: reporter.each(declared("input"), ({ name }) => resolveInput(scope, name)),
    flows: reporter.each(all("flow"), (flow) => resolveFlows(scope, flow)).flat(),
    equations: reporter
      .each(all("equation"), (equation) => resolveRule(scope, equation, anyValue, "state"))
      .sort((a, b) => b.variables.length - a.variables.length),
    infected: reporter.each(
      all("infected").flatMap(({ states }) => states),
      (reference) => resolveInfected(scope, reference),
    ),
    diseaseFree: stateRules("dfe", startValue),
    guesses: stateRules("guess", anyValue),
    changes: reporter.each(all("change"), (change) => resolveChanges(scope, change)).flat(),
    histories,
    deterministic: all("deterministic")[0],
    controls: reporter.each(parameters, (own) => resolveControl(scope, own)).flat(),
    objective: objective && reporter.attempt(() => resolveObjective(scope, objective)),
    scenarios: resolveScenarios(scope, reporter),
    start: start ?? ZERO,
    end,
    calendar: origin && reporter.attempt(() => resolveCalendar(origin)),
  };
  reporter.throwIfErrors();
  return onCalendar(model);
}
