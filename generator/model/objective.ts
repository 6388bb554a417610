import { mul, sumOf } from "../algebra/arithmetic.js";
import { differentiate } from "../algebra/differentiate.js";
import { type Expr, symbol, ZERO } from "../algebra/expression.js";
import { dependence, nodesOf, substitute } from "../algebra/traverse.js";
import { fail } from "../diagnostics/diagnostic.js";
import { OBJECTIVE_PARTS } from "../syntax/expressions.js";
import type { Statement, Syntax } from "../syntax/tree.js";
import type { Objective } from "./model.js";
import { Resolver } from "./resolve.js";
import type { Scope } from "./scope.js";

const HELP = "Write it as `minimize integral(A*I + B*u^2/2) + final(C*I)`.";

/** A sum of integrals and final values, each of which may have a constant factor. */
export function resolveObjective(
  scope: Scope,
  { value, isMaximum, span }: Extract<Statement, { kind: "objective" }>,
): Objective {
  const parts: { name: string; kind: string; body: Expr }[] = [];
  const withNames = (syntax: Syntax): Syntax => {
    if (syntax.kind !== "apply") return syntax;
    if (!OBJECTIVE_PARTS.includes(syntax.name))
      return { ...syntax, args: syntax.args.map(withNames) };
    if (syntax.args.length !== 1)
      fail("syntax", syntax.span, `\`${syntax.name}\` takes one formula`, HELP);
    const name = `#part${parts.length}`;
    parts.push({ name, kind: syntax.name, body: new Resolver(scope).value(syntax.args[0]!) });
    return { kind: "reference", name, subscripts: [], atStart: false, span: syntax.span };
  };
  const outline = withNames(value);
  const resolver = new Resolver(scope);
  resolver.implicit = new Map(parts.map(({ name }) => [name, symbol(name)]));
  const whole = resolver.value(outline);
  const holdsPart = dependence(parts.map(({ name }) => name));
  const holdsControl = dependence(controlNames(scope));
  const isLinear = nodesOf([whole]).every((node) => node.kind !== "call" || !holdsPart(node));
  const factors = parts.map(({ name }) => differentiate(whole, name));
  if (
    parts.length === 0 ||
    !isLinear ||
    factors.some(holdsPart) ||
    scope.varies(whole) ||
    holdsControl(whole)
  )
    fail("bad-objective", value.span, "this is not a sum of `integral(…)` and `final(…)`", HELP);
  const termsOfKind = (kind: string): Expr[] =>
    parts.flatMap((part, at) => (part.kind === kind ? mul(factors[at]!, part.body) : []));
  const constant = substitute(
    whole,
    parts.map(({ name }) => [name, ZERO]),
  );
  const final = sumOf([...termsOfKind("final"), constant]);
  if (holdsControl(final))
    fail(
      "bad-objective",
      value.span,
      "`final(…)` holds a control",
      "Move its cost into the integral.",
    );
  return { isMaximum, running: sumOf(termsOfKind("integral")), final, span };
}

const controlNames = ({ declarations }: Scope): string[] =>
  [...declarations.values()].flatMap(({ name, upper }) => (upper ? name : []));
