// Why a model has no final size, and whether that is worth saying.
import type { NumericSystem } from "../../../runtime/equilibria/numeric-system.js";
import { sumOf } from "../../algebra/arithmetic.js";
import { differentiate } from "../../algebra/differentiate.js";
import { type Expr, isNegated, termsOf, unnamed, ZERO } from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import { dependence, finder } from "../../algebra/traverse.js";
import { hasKind } from "../../model/kinds.js";
import type { Context } from "../context.js";
import { type Form, type Misfit, type Reader } from "./form.js";

/** Whether the population changes without disease, or is kept up by births. */
export function hasDemography(context: Context, rates: readonly Expr[]): boolean {
  const withoutDisease = context.withoutDisease();
  const hasBirths = (state: number): boolean => {
    const holdsItself = dependence([context.states[state]!]);
    const isBirth = (term: Expr): boolean =>
      !isNegated(term) &&
      (holdsItself(term) || !context.holdsState(term)) &&
      !vanishes(withoutDisease(term));
    return termsOf(unnamed(rates[state]!)).some(isBirth);
  };
  return context.active.some(hasBirths) || !vanishes(withoutDisease(sumOf(rates)));
}

/** The same from numbers: without disease, nothing moves, however the rest are spread. */
export function restsWithoutDisease({ initial, infected, rhs }: NumericSystem): boolean {
  const point = initial.map((_, state) => 2 + Math.sin(state));
  for (const state of infected) point[state] = 0;
  return rhs(point).every((rate) => rate === 0);
}

/** What rules a final size out whatever the rates are. */
export function obstacleOfKind({ system, valueOf, hasDelays }: Context): string | undefined {
  if (hasDelays) return "its relation is derived for models without delays";
  if (system.states.some(({ order }) => valueOf(order) !== 1))
    return "its relation does not hold at fractional orders";
  if (valueOf(system.model.derivative.dimension) !== 1)
    return "its relation is not derived for the fractal-fractional derivative";
  if (hasKind(system.model, "events")) return "the model has triggered events";
  return system.model.changes.length > 0 ? "the model has scheduled changes" : undefined;
}

export function obstacleOfMisfit(reader: Reader, { state, fault }: Misfit): string {
  const { context, rates } = reader;
  const { states, infected, system } = context;
  if (fault === "lasts") return `${states[state]} does not empty by itself`;
  const core = [...reader.core()];
  const holdsTime = dependence(["t", ...system.model.inputs.map(({ name }) => name)]);
  if (core.some((one) => holdsTime(rates[one]!))) return "the rates depend on time";

  const dividesByStates = finder(
    ({ kind, args }) => kind === "power" && isNegated(args[1]!) && context.holdsState(args[0]!),
  );
  if (core.some((one) => dividesByStates(rates[one]!)))
    return "a rate is divided by something that changes, as with saturation or a shrinking total";

  const holdsInfected = dependence(system.infected);
  const isSusceptible = (one: number): boolean =>
    !infected.includes(one) && holdsInfected(differentiate(rates[one]!, states[one]!));
  for (const one of core.filter(isSusceptible)) {
    if (!reader.vanishes(context.at([[one, ZERO]])(rates[one]!)))
      return `${states[one]} is refilled during the epidemic, as by waning or vaccination`;
    if (!reader.vanishes(context.withoutDisease()(rates[one]!)))
      return `${states[one]} is also left without infection, as by vaccination`;
  }
  return (
    `the rate of ${states[state]} is not made of linear terms and fixed shares of ` +
    "a susceptible class's infections, as with non-linear incidence or competing strains"
  );
}

/** The root is the right one only if no flow runs backwards. A missing value passes. */
export function hasNegativeFlow(context: Context, { forces, passing }: Form): boolean {
  const flows = [...passing].flatMap(([state, { slopes, shares }]) => [
    ...shares.values(),
    ...[...slopes].flatMap(([from, slope]) => (from === state ? [] : [slope])),
  ]);
  const strengths = [...forces.values()].flatMap((force) => [...force.values()]);
  const starts = [...forces.keys(), ...passing.keys()].map((state) => context.initial(state));
  return [...flows, ...strengths, ...starts].some((one) => context.cleanValueOf(one) < 0);
}
