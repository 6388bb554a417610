// The chance that the initial infections die out, by the branching process of the first cases.
import type { NumericSystem, Point } from "../../../runtime/equilibria/numeric-system.js";
import { pow, productOf } from "../../algebra/arithmetic.js";
import { type Expr, ONE, same } from "../../algebra/expression.js";
import { dependence } from "../../algebra/traverse.js";
import { KermackError } from "../../diagnostics/diagnostic.js";
import { requireSupport, type Support } from "../../model/kinds.js";
import { type Model, ratesOf } from "../../model/model.js";
import type { Analysed } from "../analysed.js";
import { NO_INFECTED } from "../caveats.js";
import { orError } from "../lazy.js";
import type { Reproduction } from "../reproduction/reproduction.js";
import { inTermsOf } from "../reproduction/thresholds.js";
import { Chances, chancesOf } from "./chances.js";
import {
  bendsEarly,
  distantStart,
  isTooSmall,
  linearityOf,
  NOTICEABLE,
  smallestPool,
} from "./doubts.js";
import { eventsOf, infectionReactions, isSingleBirth, lengthOf } from "./events.js";
import { formulasOf, slopeFinder } from "./formulas.js";
import { NOT_LINEAR, type Process, processAt } from "./process.js";

const MAX_FORMULA_SIZE = 45;
const MAX_WRITTEN_OPERATIONS = 1e6;

/** Orders and inputs are told apart by their values and their use. */
const SUPPORT: Support = {
  name: "the branching process",
  kinds: ["orders", "strata", "inputs", "changes", "repeats", "events"],
  code: "unsupported",
};

export interface Chance {
  readonly formula: Expr | undefined;
  readonly value: number;
}

export interface Extinction extends Chance {
  /** For one case in each infected state. */
  readonly perCase: readonly Chance[];
  readonly assumptions: readonly string[];
}

export interface NoExtinction {
  /** Completes "The chance is not derived, because …". */
  readonly obstacle: string;
  /** Whether the model counts individuals, so that its reader may miss the result. */
  readonly isMissed: boolean;
}

const INDEPENDENT =
  "Each flow is a random event, and the first cases act independently at the disease-free state.";
const BENT = "The chance is only rough, because the rates are not linear even in a few cases.";
const SMALL =
  "The chance is only rough, because the population is too small at this R0 to tell early " +
  "extinction from an outbreak.";

function obstacleOfCounts(system: NumericSystem, hasValues: boolean): string | undefined {
  const { initial, infected } = system;
  if (!hasValues || initial.some(Number.isNaN)) return "the spec lacks values";
  const isWhole = initial.every((value) => Number.isInteger(value) && value >= 0);
  // S = 1 with nobody infected is a start in shares.
  const isShares = initial.every((value) => value <= 1) && !infected.some((at) => initial[at]);
  return isWhole && !isShares ? undefined : "the initial values are not counts of individuals";
}

function obstacleOfKind(model: Model, system: NumericSystem): string | undefined {
  const refusal = orError(() => requireSupport(model, SUPPORT));
  if (refusal instanceof KermackError) return refusal.diagnostics[0]!.message;
  if (model.deterministic) return `the spec is deterministic: ${model.deterministic.reason}`;
  if (system.orders.some((order) => order !== 1))
    return "the branching process does not cover fractional orders";
  const infected = model.infected.map(({ target }) => target.name);
  if (model.equations.some(({ target }) => infected.includes(target.name)))
    return "equations, unlike flows, do not say which events happen";
  if (ratesOf(model).some(dependence(["t", ...model.inputs.map(({ name }) => name)])))
    return "the rates depend on time";
  const start = [...system.initial];
  for (const state of system.infected) start[state] = 0;
  const rates = system.rhs(start);
  const isImported = system.infected.some((state) => rates[state]! > 0);
  return isImported ? "infections arise without any case, as by import" : undefined;
}

const totalOf = (chances: Chances, { infected, initial }: NumericSystem): number =>
  Math.exp(chances.logOf(infected.map((state, type) => [type, initial[state]!])));

/** The formulas that are short, with R0 in them where that is no longer. */
function shortFormulas(
  { model, symbolic }: Analysed,
  { steps, point }: Reproduction,
  system: NumericSystem,
  chances: Chances,
): (Expr | undefined)[] {
  const sure = Array.from(chances.lasts, (lasts) => (lasts === 0 ? ONE : undefined));
  const diseaseFree = steps?.diseaseFree.formulas;
  if (!symbolic || !diseaseFree || !sure.includes(undefined)) return sure;
  const { context } = symbolic;
  const events = eventsOf(infectionReactions(model), context.system.infected);
  const slopeOf = slopeFinder(context, system, point!, diseaseFree);
  const shortened = (formula: Expr): Expr | undefined => {
    if (formula.size > 2 * MAX_FORMULA_SIZE) return undefined;
    const thresholds = symbolic.thresholds();
    const best = (thresholds.length === 1 && inTermsOf(context, thresholds, formula)) || formula;
    return best.size <= MAX_FORMULA_SIZE ? best : undefined;
  };
  return formulasOf(context, events, slopeOf, chances)?.map(shortened) ?? sure;
}

function productOverCases(
  { symbolic }: Analysed,
  { infected, initial }: NumericSystem,
  formulas: readonly (Expr | undefined)[],
): Expr | undefined {
  const factors = infected.flatMap((state, type) => {
    const formula = formulas[type];
    if (initial[state] === 0 || (formula && same(formula, ONE))) return [];
    return [formula && pow(formula, symbolic!.context.initial(state))];
  });
  if (!factors.every((factor) => factor !== undefined)) return undefined;
  const product = productOf(factors);
  return product.size <= 2 * MAX_FORMULA_SIZE ? product : undefined;
}

/** Says what comes out where the uninfected stay as they start, if that is much else. */
function doubtOfStart(
  system: NumericSystem,
  point: Point,
  chances: Chances,
  processOf: (x: Point) => Process | string,
): string | undefined {
  const start = distantStart(system, point);
  if (!start) return undefined;
  const process = processOf(start);
  const other = typeof process === "string" ? undefined : chancesOf(process);
  const isClose = (dies: number, type: number): boolean =>
    Math.abs(dies - chances.dies[type]!) <= NOTICEABLE;
  if (other?.dies.every(isClose)) return undefined;
  const doubt = "The chance may be far off, because the start is far from the disease-free state.";
  if (!other) return doubt;
  const value = Number(totalOf(other, system).toPrecision(3));
  return `${doubt} With the uninfected held at their initial values it is ${value}.`;
}

function rangeOfFormulas(formulas: readonly (Expr | undefined)[]): string | undefined {
  const isSure = (formula: Expr | undefined): boolean => !!formula && same(formula, ONE);
  if (formulas.every(isSure)) return "Extinction is certain, since R0 is at most 1.";
  if (formulas.every((formula) => !formula || isSure(formula))) return undefined;
  return "The formulas hold as long as the same states can start an outbreak, which needs R0 > 1.";
}

/** A string is an obstacle. */
function derived(analysis: Analysed, system: NumericSystem): Extinction | string {
  const { model } = analysis;
  const reproduction = analysis.reproduction();
  if (!reproduction?.point) return "there is no R0";
  const { point } = reproduction;
  const reactions = infectionReactions(model).filter((one) => !isSingleBirth(model, one));
  if (lengthOf(reactions) > MAX_WRITTEN_OPERATIONS)
    return "the flows out of the infected states have more than a million operations";
  const names = system.infected.map((state) => system.names[state]!);
  const events = eventsOf(reactions, names);
  const processOf = (x: Point): Process | string =>
    processAt(system, x, events, (name) => analysis.numbers().valueOf(name));
  const process = processOf(point);
  if (typeof process === "string") return process;
  const linearity = linearityOf(system, point, process);
  if (linearity === "none") return NOT_LINEAR;
  if (reproduction.warnings.some(({ code }) => code === "no-r0"))
    return "R0 itself comes with a warning";
  const chances = reproduction.value < 1 - 1e-9 ? new Chances(names.length, 1) : chancesOf(process);
  if (!chances) return "its equations could not be solved at these values";

  const formulas = shortFormulas(analysis, reproduction, system, chances);
  const isSmall = isTooSmall(smallestPool(model, system, point), chances);
  const isBent = linearity === "bent" || (!isSmall && bendsEarly(system, point, process, chances));
  const assumptions = [
    INDEPENDENT,
    ...reproduction.assumptions,
    rangeOfFormulas(formulas),
    system.infected.every((state) => system.initial[state] === 0) &&
      "Nobody is infected at the start.",
    isBent && BENT,
    isSmall && SMALL,
    doubtOfStart(system, point, chances, processOf),
  ];
  return {
    formula: productOverCases(analysis, system, formulas),
    value: totalOf(chances, system),
    perCase: formulas.map((formula, type) => ({ formula, value: chances.dies[type]! })),
    assumptions: assumptions.filter((sentence) => typeof sentence === "string"),
  };
}

export function extinctionOf(analysis: Analysed): Extinction | NoExtinction {
  const { model } = analysis;
  if (model.infected.length === 0) return { obstacle: NO_INFECTED, isMissed: false };
  const numbers = analysis.numbers();
  const system = numbers.systemAt();
  const uncounted = obstacleOfCounts(system, numbers.hasValues);
  if (uncounted) return { obstacle: uncounted, isMissed: false };
  const result = obstacleOfKind(model, system) ?? derived(analysis, system);
  return typeof result === "string" ? { obstacle: result, isMissed: true } : result;
}
