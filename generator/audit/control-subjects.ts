// The subjects of claims about an optimal control.
import { unstarred } from "../model/build.js";
import type { Scope } from "../model/scope.js";
import type { Syntax } from "../syntax/tree.js";
import type { Subject } from "./claim-resolver.js";

export type ControlSubject = Extract<Subject, { kind: "adjoint" | "transversality" | "optimal" }>;

export const isOfControl = (subject: Subject): subject is ControlSubject =>
  ["adjoint", "transversality", "optimal"].includes(subject.kind);

/** In these claims a star marks the optimal path, and no equilibrium. */
export function withoutStars(scope: Scope, syntax: Syntax): Syntax {
  if (syntax.kind === "reference")
    return { ...syntax, name: unstarred(scope, syntax.name) ?? syntax.name };
  if (!("args" in syntax)) return syntax;
  return { ...syntax, args: syntax.args.map((arg) => withoutStars(scope, arg)) } as Syntax;
}
