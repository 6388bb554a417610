import { jacobianOf } from "../algebra/differentiate.js";
import type { Expr } from "../algebra/expression.js";
import type { Matrix } from "../algebra/matrix.js";
import type { System } from "../model/system.js";
import { conservationLaws, type Law } from "./conservation.js";
import { Context, type DeriveOptions, lazy } from "./context.js";
import { type Reproduction, reproductionOf } from "./reproduction.js";

/** Everything that can be derived from a system. Each part is worked out when it is first asked for. */
export class Analysis {
  readonly context: Context;

  constructor(system: System, options: DeriveOptions = {}) {
    this.context = new Context(system, options);
  }

  /** With time as it stands in the spec. */
  readonly jacobian: () => Matrix<Expr> = lazy(() => {
    const { system, states, simplify, abbreviator } = this.context;
    const entries = abbreviator.shorten(
      jacobianOf(
        system.states.map(({ rhs }) => rhs),
        states,
      )
        .flat()
        .map(simplify),
      16,
    );
    return states.map((_, row) => entries.slice(row * states.length, (row + 1) * states.length));
  });

  readonly heldJacobian: () => Matrix<Expr> = lazy(() => jacobianOf(this.context.rhs, this.context.states));

  readonly laws: () => readonly Law[] = lazy(() => conservationLaws(this.context, this.context.active) ?? []);

  readonly reproduction: () => Reproduction | undefined = lazy(() =>
    this.context.infected.length ? reproductionOf(this.context, this.heldJacobian(), this.laws()) : undefined,
  );
}
