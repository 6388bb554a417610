// The `at` and `when` statements.
import { type Expr, num } from "../algebra/expression.js";
import { type Binding, bindingsOf, type Index, labelOn, reindex } from "../algebra/indices.js";
import { fail } from "../diagnostics/diagnostic.js";
import { textOf } from "../diagnostics/source.js";
import type { Statement, Syntax, TriggerSyntax } from "../syntax/tree.js";
import { narrow } from "./index-ranges.js";
import type { Change, Rule, Target } from "./model.js";
import { Resolver } from "./resolve.js";
import { anyValue, ruleFor } from "./rules.js";
import type { Scope } from "./scope.js";

/** A test with a free index is written out for each stratum. */
const MAX_TESTS = 1000;

type ChangeSyntax = Extract<Statement, { kind: "change" }>;
type TestSyntax = Extract<TriggerSyntax, { kind: "test" }>;

const labelOf = ({ head }: ChangeSyntax): string => textOf(head).replace(/\s+/g, " ");

/** The rules know the index variables of their trigger. */
function rulesOf(
  scope: Scope,
  { assignments }: ChangeSyntax,
  known: readonly Index[] = [],
): Rule[] {
  return assignments.map((assignment) => {
    const resolver = new Resolver(scope, known);
    const target = resolver.target(assignment.target, "state", "param");
    const rule = ruleFor(scope, resolver, target, assignment, anyValue);
    return { ...rule, span: assignment.target.span };
  });
}

function inStratum(expr: Expr, binding: Binding): Expr {
  if (binding.size === 0) return expr;
  return reindex(expr, new Map([...binding].map(([name, value]) => [name, num(value)])));
}

/** Nothing, if the rule's subscripts reach outside an index there. */
function ruleInStratum({ target, variables, value, span }: Rule, binding: Binding): Rule[] {
  const isOutside = ({ name, axis }: Index): boolean => {
    const offset = (binding.get(name) ?? axis.first) - axis.first;
    return offset < 0 || offset >= axis.size;
  };
  if (variables.some(isOutside)) return [];
  const rule = {
    target: inStratum(target, binding) as Target,
    variables: variables.filter(({ name }) => !binding.has(name)),
    value: inStratum(value, binding),
    span,
  };
  return [rule];
}

function triggered(scope: Scope, statement: ChangeSyntax, syntax: TestSyntax): Change[] {
  const { span, head } = statement;
  const resolver = new Resolver(scope);
  if (scope.axes.size) resolver.freeSubscriptsIn(syntax.test);
  const test = resolver.test(syntax.test);
  const delay = syntax.delay && resolver.value(syntax.delay);
  const priority = syntax.priority && resolver.value(syntax.priority);
  const free = [...resolver.variables.values()];
  const roots = [test, delay, priority].filter((root) => root !== undefined);
  const { variables } = narrow(free, roots, head, scope.axes.size > 0);
  if (variables.reduce((count, { axis }) => count * axis.size, 1) > MAX_TESTS)
    fail("limit", head, `this test stands for more than ${MAX_TESTS} strata`, "Test a sum.");
  const rules = rulesOf(scope, statement, free);
  const { atStart, persists = true, usesEarlyValues = false } = syntax;
  return bindingsOf(variables).map((binding) => {
    const strata = free.map(
      ({ name, axis }) => ` (${name} = ${labelOn(axis, binding.get(name)!)})`,
    );
    return {
      trigger: {
        kind: "test",
        test: inStratum(test, binding),
        delay: delay && inStratum(delay, binding),
        priority: priority && inStratum(priority, binding),
        atStart,
        persists,
        usesEarlyValues,
      },
      rules: rules.flatMap((rule) => ruleInStratum(rule, binding)),
      label: labelOf(statement) + strata.join(""),
      span,
    };
  });
}

export function resolveChanges(scope: Scope, statement: ChangeSyntax): Change[] {
  const { trigger, span } = statement;
  if (trigger.kind === "test") return triggered(scope, statement, trigger);
  const constant = (syntax: Syntax): Expr => new Resolver(scope).constant(syntax);
  const shared = { rules: rulesOf(scope, statement), label: labelOf(statement), span };
  if (trigger.kind === "times")
    return trigger.times.map((time) => ({
      trigger: { kind: "time", time: constant(time) },
      ...shared,
    }));
  const time = constant(trigger.time);
  const period = constant(trigger.period);
  const last = trigger.last && constant(trigger.last);
  return [{ trigger: { kind: "repeat", time, period, last }, ...shared }];
}
