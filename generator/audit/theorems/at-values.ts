import type { Found } from "../../../runtime/equilibria/equilibria.js";
import type { Context } from "../../derive/context.js";
import type { Proposition } from "../claims.js";
import { isPositive } from "../endemic/witnesses.js";

export type Stability = Extract<Proposition, { kind: "stable" | "unstable" | "global" }>;

/** The equilibria of one choice of values. The disease-free state of R0 comes first. */
export interface Numbers {
  readonly found: readonly Found[];
  readonly complete: boolean;
}

/** True or false with the reason, as far as eigenvalues tell. They never prove global stability. */
export function stabilityAt(
  context: Pick<Context, "active">,
  { kind, of }: Stability,
  { found, complete }: Numbers,
): { readonly isTrue: boolean; readonly reason: string } | undefined {
  const endemic = found.filter((one) => one.kind === "endemic" && one.feasible);
  if (of === "endemic" && endemic.length === 0)
    return complete ? { isTrue: false, reason: "there is no endemic equilibrium" } : undefined;
  const inside = endemic.filter(({ point }) => isPositive(context, point));
  const stable = endemic.filter(({ stability }) => stability === "stable");
  // Of the equilibria that lack a strain, the one that no other invades is meant.
  const ofEndemic = [inside, stable, endemic].find(({ length }) => length > 0) ?? [];
  const meant = of === "endemic" ? ofEndemic : found.slice(0, 1).filter((one) => one.kind === of);
  const [wanted, opposite] = kind === "unstable" ? ["unstable", "stable"] : ["stable", "unstable"];
  const subject = `${meant.length > 1 ? "an" : "the"} ${of} equilibrium`;
  if (meant.some(({ stability }) => stability === opposite))
    return { isTrue: false, reason: `${subject} is ${opposite}` };
  if (kind === "global") {
    const hasRival = of === "endemic" ? inside.length > 1 : inside.length + stable.length > 0;
    return hasRival ? { isTrue: false, reason: "there is a second equilibrium" } : undefined;
  }
  const isTrue = meant.length > 0 && meant.every(({ stability }) => stability === wanted);
  return isTrue ? { isTrue, reason: `${subject} is ${wanted}` } : undefined;
}
