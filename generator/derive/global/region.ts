import { sumOf } from "../../algebra/arithmetic.js";
import { type Expr, symbol } from "../../algebra/expression.js";
import type { Certificate } from "./certificate.js";
import type { Dynamics } from "./dynamics.js";

/** A limit of the region in which a theorem holds, beside that no state is negative. */
export interface Bound {
  readonly form: Expr;
  readonly relation: "<=" | "=";
  /** In starred states. */
  readonly bound: Expr;
}

/** In the spec's own states. `below` are the forms that stay below their starred values. */
export function boundsOf(
  dynamics: Dynamics,
  kind: Certificate["kind"],
  below: readonly Expr[],
  settling: readonly Expr[],
): Bound[] {
  const starred = kind === "endemic" ? dynamics.atStar : dynamics.atRest;
  const boundOf =
    (relation: Bound["relation"]) =>
    (form: Expr): Bound => ({
      form: dynamics.inSpecTerms(form),
      relation,
      bound: dynamics.inSpecTerms(starred(form)),
    });
  const implied = dynamics.implied.map(({ others, total }): Bound => ({
    form: sumOf(others.map(symbol)),
    relation: "<=",
    bound: total,
  }));
  const isOwn = (form: Expr): boolean =>
    !dynamics.implied.some(({ name }) => dynamics.statesIn(form).includes(name));
  return [
    ...implied,
    ...[...dynamics.conserved.filter(isOwn), ...settling].map(boundOf("=")),
    ...below.map(boundOf("<=")),
  ];
}

export const regionOf = (dynamics: Dynamics, certificate: Certificate): Bound[] =>
  boundsOf(
    dynamics,
    certificate.kind,
    certificate.kind === "endemic" ? [] : certificate.comparison.forms,
    certificate.settling,
  );
