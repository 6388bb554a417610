import type { Kind } from "../../../runtime/equilibria/equilibria.js";
import type { Stability } from "../../../runtime/equilibria/stability.js";
import type { Complex } from "../../../runtime/numerics/complex.js";
import { sumOf } from "../../algebra/arithmetic.js";
import { symbol } from "../../algebra/expression.js";
import type { Analysis, Study } from "../../derive/analysis.js";
import { weighted } from "../../derive/equilibria/conservation.js";
import type { Assumption } from "../../derive/reproduction/conditions.js";
import type { Groups } from "../../derive/strata/groups.js";
import { type Indexed, strataOf } from "../../derive/strata/indexed.js";
import {
  characteristicPolynomial,
  eigenvalueSymbol,
  polynomialIn,
  provedTexts,
} from "../sections/equilibria.js";
import { documentFor } from "../sections/model.js";
import { diseaseFreeRule } from "../sections/reproduction.js";
import {
  type Definitions,
  finiteOrNull,
  type Formula,
  FormulaWriter,
  type Quantity,
} from "./json.js";
import { plainText } from "./terminal.js";

export interface EquilibriumResult {
  readonly kind: Kind;
  readonly state: Record<string, Quantity>;
  /** Those coordinates that are no longer with R0 in them. */
  readonly inTermsOfR0: Record<string, Formula>;
  /** These are null, or empty, without values. */
  readonly feasible: boolean | null;
  readonly eigenvalues: readonly Complex[];
  readonly stability: Stability | null;
  readonly criticalOrder: number | null;
  /** Any state in these two stands for its coordinate here. */
  readonly characteristicPolynomial: {
    readonly variable: string;
    readonly formula: Formula;
  } | null;
  readonly routhHurwitz: readonly Quantity[];
  /** Sentences that hold for all positive parameters. */
  readonly proved: readonly string[];
}

export interface AnalysisResult {
  readonly states: readonly string[];
  readonly definitions: Definitions;
  readonly jacobian: Formula[][] | null;
  readonly nextGeneration: {
    readonly infected: readonly string[];
    readonly F: Formula[][] | null;
    readonly V: Formula[][] | null;
    readonly K: Formula[][] | null;
    readonly newInfections: Record<string, Formula>;
    readonly conditions: readonly Assumption[];
  } | null;
  /** For a stratified model, where possible: the blocks for a stratum `indices[0]` that is infected from `indices[1]`. */
  readonly indexed?: {
    readonly indices: readonly string[];
    readonly infected: readonly string[];
    readonly F: Formula[][];
    /** What is added to F within one stratum. */
    readonly localF: Formula[][];
    readonly V: Formula[][];
    readonly K: Formula[][] | null;
    readonly r0: Formula | null;
  };
  readonly r0: Quantity;
  readonly equilibria: readonly EquilibriumResult[];
  readonly equilibriaComplete: boolean;
  /** For equilibria without a closed form: the state is a root of the formula. */
  readonly definingPolynomials: readonly { readonly state: string; readonly formula: Formula }[];
  readonly sensitivity: Record<string, Quantity>;
  readonly nonNegative: boolean | null;
  readonly conserved: readonly Formula[];
  readonly region: {
    readonly bound: Quantity;
    readonly containsStart: boolean | null;
    readonly states: readonly string[];
  } | null;
  readonly lipschitz: Record<string, Quantity>;
  readonly bifurcation?: {
    readonly parameter: string;
    readonly at: number | null;
    readonly formula: Formula | null;
    readonly direction: "forward" | "backward" | null;
  };
  /** How the result was reached, and why a part is missing. */
  readonly notes: readonly string[];
}

const keyed = <T>(
  names: readonly string[],
  valueOf: (at: number) => T | undefined,
): Record<string, T> =>
  Object.fromEntries(
    names.flatMap((name, at) =>
      [[name, valueOf(at)] as const].filter(([, value]) => value !== undefined),
    ),
  ) as Record<string, T>;

function equilibriumJson(
  analysis: Analysis,
  writer: FormulaWriter,
  study: Study,
): EquilibriumResult {
  const { context } = analysis;
  const { states, active, system } = context;
  const { kind, formulas, found, withR0, linearisation } = study;
  const shortened = formulas && context.abbreviator.shorten(formulas, 30);
  const polynomial = linearisation && characteristicPolynomial(context, linearisation);
  const valueAt = (state: number): number | undefined =>
    found?.point[state] ?? (formulas && context.valueOf(formulas[state]!));
  return {
    kind,
    state: keyed(states, (state) =>
      active.includes(state)
        ? writer.quantity(shortened?.[state], valueAt(state))
        : writer.quantity(undefined, undefined),
    ),
    inTermsOfR0: keyed(states, (state) => withR0[state] && writer.formula(withR0[state])),
    feasible: found?.feasible ?? (analysis.equilibria().hasNumbers ? false : null),
    eigenvalues: found?.eigenvalues ?? [],
    stability: found?.stability ?? null,
    criticalOrder: found?.criticalOrder ?? null,
    characteristicPolynomial: polynomial
      ? { variable: writer.formula(eigenvalueSymbol(context)), formula: writer.formula(polynomial) }
      : null,
    routhHurwitz: polynomial
      ? linearisation.factors
          .flatMap(({ conditions }) => conditions)
          .map(({ expr, value }) => writer.quantity(expr, value))
      : [],
    proved: provedTexts(documentFor(system.model), study),
  };
}

function notesOf(analysis: Analysis): string[] {
  const { context } = analysis;
  const reproduction = analysis.reproduction();
  const { obstacle, free, complete } = analysis.equilibria();
  return [
    context.dependsOnTime && "The rates depend on time, which is held at the start.",
    context.system.model.changes.length > 0 && "The scheduled changes are left out.",
    reproduction &&
      plainText(
        documentFor(context.system.model),
        diseaseFreeRule(context, reproduction.diseaseFree),
      ),
    reproduction?.obstacle && `R0 has no formula, because ${reproduction.obstacle}.`,
    obstacle && `The equilibria have no general formulas, because ${obstacle}.`,
    free.length > 0 && "There is a continuum of equilibria, whose points are not listed.",
    !complete && "The list of equilibria may be incomplete.",
  ].filter((note) => typeof note === "string");
}

export function indexedJson(
  writer: FormulaWriter,
  groups: Groups | undefined,
  indexed: Indexed | undefined,
): Pick<AnalysisResult, "indexed"> {
  if (!groups || !indexed) return {};
  const { own, other, F, local, V, K, formula } = indexed;
  const matrices = {
    F: writer.matrix(F),
    localF: writer.matrix(local),
    V: writer.matrix(V),
    K: K ? writer.matrix(K) : null,
  };
  return {
    indexed: {
      indices: [own.name, other.name],
      infected: groups.infected,
      ...matrices,
      r0: writer.optional(formula),
    },
  };
}

export function analysisJson(analysis: Analysis, parameter?: string): AnalysisResult {
  const { system, states, valueOf } = analysis.context;
  const writer = new FormulaWriter(system.model);
  const reproduction = analysis.reproduction();
  const bifurcation = parameter === undefined ? undefined : analysis.bifurcation(parameter);
  const { complete, implicit } = analysis.equilibria();
  const region = analysis.region();
  const statuses = analysis.positivity().map(({ status }) => status);
  const body = {
    jacobian: writer.matrix(analysis.jacobian()),
    nextGeneration: reproduction
      ? {
          infected: system.infected,
          F: writer.matrix(reproduction.F),
          V: writer.matrix(reproduction.V),
          K: reproduction.K ? writer.matrix(reproduction.K) : null,
          newInfections: keyed(system.infected, (at) =>
            writer.formula(sumOf(reproduction.newInfections.terms[at]!)),
          ),
          conditions: analysis.assumptions(),
        }
      : null,
    ...indexedJson(writer, ...strataOf(system.model)),
    r0: writer.quantity(reproduction?.formula, reproduction?.value),
    equilibria: analysis.studies().map((study) => equilibriumJson(analysis, writer, study)),
    equilibriaComplete: complete,
    definingPolynomials: implicit
      .flatMap(({ roots }) => roots)
      .map(({ state, coefficients }) => ({
        state: states[state]!,
        formula: writer.formula(polynomialIn(symbol(states[state]!), coefficients)),
      })),
    sensitivity: Object.fromEntries(
      analysis
        .sensitivity()
        .map(({ name, formula, value }) => [name, writer.quantity(formula, value)]),
    ),
    nonNegative: statuses.includes("fails")
      ? false
      : statuses.every((status) => status === "proved") || null,
    conserved: analysis
      .totals()
      .map((law) => writer.formula(weighted(law, (state) => symbol(states[state]!)))),
    region: region
      ? {
          bound: writer.quantity(region.bound, valueOf(region.bound)),
          containsStart: region.containsStart ?? null,
          states: region.populations.flatMap((one) => one.states.map((state) => states[state]!)),
        }
      : null,
    lipschitz: keyed(
      states,
      (state) =>
        [analysis.lipschitz()[state]].map(
          (constant) => constant && writer.quantity(constant, valueOf(constant)),
        )[0],
    ),
    ...(bifurcation && {
      bifurcation: {
        parameter: bifurcation.parameter,
        at: finiteOrNull(bifurcation.at),
        formula: writer.optional(bifurcation.formula),
        direction: bifurcation.direction ?? null,
      },
    }),
    notes: notesOf(analysis),
  };
  return { states, definitions: writer.definitions(), ...body };
}
