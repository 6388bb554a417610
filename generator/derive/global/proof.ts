import { ONE, same } from "../../algebra/expression.js";
import { dependence } from "../../algebra/traverse.js";
import { ratesOf } from "../../model/model.js";
import type { SymbolicAnalysis } from "../symbolic-analysis.js";
import type { Certificate, Ground } from "./certificate.js";
import { checkDiseaseFree } from "./check/disease-free.js";
import { checkEndemic } from "./check/endemic.js";
import { checkGround, spreadsEverywhere } from "./check/ground.js";
import { Dynamics, impliedStatesOf } from "./dynamics.js";
import { demand, Exact, Unproved } from "./exact.js";
import { diseaseFreeCertificate } from "./find/disease-free.js";
import { endemicSearches } from "./find/endemic.js";
import { boundedForms, settlingTotals } from "./find/ground.js";
import { linearFunctionOf } from "./find/linear-function.js";

export type TheoremKind = Certificate["kind"];

/** A certificate that the checker has confirmed. */
export interface Proof {
  readonly dynamics: Dynamics;
  readonly certificate: Certificate;
  /** Whether it also holds at R0 = 1. */
  readonly includesThreshold: boolean;
}

/** A system whose solutions are proved non-negative and bounded, with the regions to try. */
export interface Footing {
  readonly dynamics: Dynamics;
  /** Without the totals that settle, and then with them. */
  readonly grounds: readonly Ground[];
}

/** The first result, or else the first reason why there is none. */
export function firstOf<T>(attempts: readonly (() => T | Unproved)[]): T | Unproved {
  let reason: Unproved | undefined;
  for (const attempt of attempts) {
    const result = attempt();
    if (!(result instanceof Unproved)) return result;
    reason ??= result;
  }
  return reason!;
}

/** Why no theorem of this kind applies, if none does. */
export function whyNotCovered(symbolic: SymbolicAnalysis): string | undefined {
  const { system } = symbolic.context;
  const { model } = system;
  if (ratesOf(model).some(dependence(["t", ...model.inputs.map(({ name }) => name)])))
    return "the rates change with time";
  return symbolic.nextGeneration() ? undefined : "there is no R0";
}

export function footingOf(symbolic: SymbolicAnalysis): Footing | Unproved {
  const { context } = symbolic;
  const steps = symbolic.nextGeneration()!;
  const [order = ONE, ...others] = context.active.map((at) => context.system.states[at]!.order);
  if (others.some((own) => !same(own, order) && context.valueOf(own) !== context.valueOf(order)))
    return new Unproved(
      "the states have different orders, to which these proofs do not carry over",
    );
  if (steps.footing) return new Unproved("the rates switch at the disease-free state");
  if (!steps.diseaseFree.formulas) return new Unproved("the disease-free state has no formula");
  const implied = impliedStatesOf(context);
  return firstOf(
    (implied.length ? [implied, []] : [[]]).map((own) => () => {
      const exact = new Exact(context);
      return exact.attempt(() => {
        const dynamics = new Dynamics(context, steps, own);
        const bounded = boundedForms(dynamics, exact);
        checkGround(dynamics, exact, { bounded, settling: [] });
        const settling = settlingTotals(dynamics, exact);
        const grounds = (settling.length ? [[], settling] : [[]]).map((forms) => ({
          bounded,
          settling: forms,
        }));
        return { dynamics, grounds };
      });
    }),
  );
}

/** The checker works in a field of its own, so that it owes nothing to the search. */
export function confirmed(
  dynamics: Dynamics,
  certificate: Certificate | Unproved,
): Proof | Unproved {
  if (certificate instanceof Unproved) return certificate;
  const exact = new Exact(dynamics.context);
  return exact.attempt(() => {
    if (certificate.kind === "endemic") checkEndemic(dynamics, exact, certificate);
    const includesThreshold =
      certificate.kind === "disease-free" && checkDiseaseFree(dynamics, exact, certificate);
    return { dynamics, certificate, includesThreshold };
  });
}

function proveDiseaseFree(
  symbolic: SymbolicAnalysis,
  { dynamics, grounds }: Footing,
): Proof | Unproved {
  const exact = new Exact(dynamics.context);
  const found = firstOf(
    grounds.map(
      (ground) => () => exact.attempt(() => diseaseFreeCertificate(dynamics, exact, ground)),
    ),
  );
  if (found instanceof Unproved) return found;
  const linear = exact.attempt(() => linearFunctionOf(dynamics, exact, symbolic.thresholds()));
  const whole = linear && !(linear instanceof Unproved) ? [{ ...found, linear }] : [];
  return firstOf([...whole, found].map((certificate) => () => confirmed(dynamics, certificate)));
}

/** Past this many states, solving for the weights takes too long. */
const MAX_ENDEMIC_STATES = 20;

function proveEndemic({ dynamics, grounds }: Footing): Proof | Unproved {
  const exact = new Exact(dynamics.context);
  const withGround = (ground: Ground) => (): Proof | Unproved => {
    const searches = exact.attempt(() => {
      demand(
        dynamics.states.length <= MAX_ENDEMIC_STATES,
        `it is tried for up to ${MAX_ENDEMIC_STATES} states`,
      );
      demand(spreadsEverywhere(dynamics, exact), "one infection does not reach every state");
      return endemicSearches(dynamics, exact, ground.settling);
    });
    if (searches instanceof Unproved) return searches;
    return firstOf(
      searches.map(
        (search) => () =>
          confirmed(
            dynamics,
            exact.attempt(() => ({ kind: "endemic", ...ground, ...search() })),
          ),
      ),
    );
  };
  return firstOf(grounds.map(withGround));
}

export function prove(
  symbolic: SymbolicAnalysis,
  footing: Footing | Unproved,
  kind: TheoremKind,
): Proof | Unproved {
  if (footing instanceof Unproved) return footing;
  return kind === "endemic" ? proveEndemic(footing) : proveDiseaseFree(symbolic, footing);
}
