import { delaysIn } from "../algebra/delays.js";
import type { Expr } from "../algebra/expression.js";
import { namesIn, substitute } from "../algebra/traverse.js";
import { fail, type Reporter } from "../diagnostics/diagnostic.js";
import { statementsOf, type Syntax } from "../syntax/tree.js";
import { allDelaysOf } from "./delays.js";
import type { Model, Rule, State } from "./model.js";
import { firstRepeat } from "./repeats.js";
import type { Resolver } from "./resolve.js";
import { resolveRule } from "./rules.js";
import type { Scope } from "./scope.js";

/** What the states were before the start. General rules come first. */
export function resolveHistories(scope: Scope, reporter: Reporter): Rule[] {
  const read = (resolver: Resolver, syntax: Syntax): Expr => {
    const value = resolver.value(syntax);
    const roles = ["state", "input"];
    const varying = [...namesIn([value])].find((name) => roles.includes(scope.roleOf(name) ?? ""));
    if (!varying && delaysIn([value]).length === 0) return value;
    const help = "A history is a formula of `t`, parameters and initial values such as `S(0)`.";
    return fail(
      "wrong-kind",
      syntax.span,
      `a history cannot use \`${varying ?? "a delay"}\``,
      help,
    );
  };
  const assignments = statementsOf(scope.tree.statements, "history").flatMap(
    (own) => own.assignments,
  );
  const rules = reporter.each(assignments, (own) => resolveRule(scope, own, read, "state"));
  return rules.sort((a, b) => b.variables.length - a.variables.length);
}

/** A state without an initial value starts where its history ends. */
export function continuing(state: State, histories: readonly Rule[], start: Expr): State {
  if (state.settings.length > 0) return state;
  const own = histories.filter(({ target }) => target.name === state.name);
  const settings = own.map((rule) => ({ ...rule, value: substitute(rule.value, [["t", start]]) }));
  return { ...state, settings };
}

/** Each history is given once, and is of use. */
export function checkHistories(model: Model, reporter: Reporter): void {
  const { histories } = model;
  if (histories.length === 0) return;
  const repeated = firstRepeat(histories.map(({ target, span }) => ({ name: target.key, span })));
  if (repeated) reporter.report("duplicate", repeated.span, "this state has a history already");
  const needed = namesIn(allDelaysOf(model).map(({ args }) => args[0]!));
  for (const { target, span } of histories.filter(({ target }) => !needed.has(target.name)))
    reporter.report("unused-history", span, `nothing reads the past of \`${target.name}\``);
}
