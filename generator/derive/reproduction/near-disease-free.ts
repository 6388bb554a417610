import { diseaseFreePoint } from "../../../runtime/equilibria/disease-free.js";
import { justInfected } from "../../../runtime/equilibria/limit.js";
import { cycleOf, timesIn } from "../../../runtime/equilibria/seasons.js";
import type { Values } from "../../algebra/evaluate.js";
import { mapMatrix, range } from "../../algebra/matrix.js";
import type { Context } from "../context.js";
import {
  numericSystemOf,
  type SymbolicSystem,
  unsolvedSystem,
} from "../equilibria/symbolic-system.js";
import { branchPicker, hasGuards } from "../guards.js";
import { type Infection, infectionOf } from "./new-infections.js";

/** Without values, a branch counts only if it is the same at so many samples. */
const SAMPLES = 6;

/** Smooth rates that are the model's own next to the disease-free state. */
interface Neighbourhood {
  readonly context: Context;
  readonly system: SymbolicSystem;
  readonly footing: "branch" | "cycle" | undefined;
}

/** Values at the disease-free state, with a trace of infection. */
function traceOfInfection(
  context: Context,
  system: SymbolicSystem,
  seed: number,
): Values | undefined {
  const values = context.valuesOrSamples(seed);
  const numeric = numericSystemOf(context, system, values);
  const point = diseaseFreePoint(numeric);
  const trace = point && justInfected(numeric, point);
  return trace && ((name) => trace[context.states.indexOf(name)] ?? values(name));
}

function branchesOf(context: Context, system: SymbolicSystem): Values | undefined {
  const traces = range(context.hasValues ? 1 : SAMPLES).map((seed) =>
    traceOfInfection(context, system, seed),
  );
  const branches = traces.map(
    (trace) =>
      trace &&
      context.rhs
        .map(branchPicker(context.holdsState, trace))
        .map(({ key }) => key)
        .join(),
  );
  return new Set(branches).size === 1 ? traces[0] : undefined;
}

/** Each guard keeps one branch there, and under seasons time is a parameter like any other. */
export function nearDiseaseFree(context: Context, { system }: Infection): Neighbourhood {
  const isGuarded = hasGuards(system.seasons?.rhs ?? context.rhs, context.holdsState);
  if (!isGuarded && !system.seasons) return { context, system, footing: undefined };
  const branchesAt = isGuarded ? branchesOf(context, system) : undefined;
  const cycle = cycleOf(numericSystemOf(context, system, context.valuesOrSamples()));
  const keepsTime = typeof cycle === "object";
  const time = keepsTime ? timesIn(cycle)[1] : undefined;
  const values: Values = (name) => (name === "t" ? time : context.system.values(name));
  const near = context.reread({ branchesAt, keepsTime }, values);
  const own = infectionOf(near, { ...unsolvedSystem(near), seasons: undefined }).system;
  if (keepsTime) return { context: near, system: own, footing: "cycle" };
  const held = { ...own, F: mapMatrix(own.F, near.holdTime), V: mapMatrix(own.V, near.holdTime) };
  return { context: near, system: held, footing: isGuarded ? "branch" : undefined };
}
