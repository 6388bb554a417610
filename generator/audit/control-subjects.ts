// The subjects of claims about an optimal control.
import { unstarred } from "../model/build.js";
import type { Scope } from "../model/scope.js";
import { adjointNames } from "../syntax/adjoints.js";
import type { Syntax } from "../syntax/tree.js";
import type { Subject } from "./claim-resolver.js";

export type ControlSubject = Extract<Subject, { kind: "adjoint" | "transversality" | "optimal" }>;

export const isOfControl = (subject: Subject): subject is ControlSubject =>
  ["adjoint", "transversality", "optimal"].includes(subject.kind);

/** Controls and adjoints have a starred twin only in these claims. */
function stemOf(scope: Scope, name: string): string {
  const { vocabulary } = scope.tree;
  const stem = name.replace(/_star$/, "");
  const isOwn =
    vocabulary.get(stem)?.isControl || [...adjointNames(vocabulary).values()].includes(stem);
  return isOwn && !scope.roleOf(name) ? stem : (unstarred(scope, name) ?? name);
}

/** In these claims a star marks the optimal path, and no equilibrium. */
export function withoutStars(scope: Scope, syntax: Syntax): Syntax {
  if (syntax.kind === "reference") return { ...syntax, name: stemOf(scope, syntax.name) };
  if (!("args" in syntax)) return syntax;
  return { ...syntax, args: syntax.args.map((arg) => withoutStars(scope, arg)) } as Syntax;
}
