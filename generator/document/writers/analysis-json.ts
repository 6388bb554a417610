import { sumOf } from "../../algebra/arithmetic.js";
import { type Expr, symbol } from "../../algebra/expression.js";
import type { Analysis } from "../../derive/analysis.js";
import { characteristicFunction } from "../../derive/delays/characteristic.js";
import { weighted } from "../../derive/equilibria/conservation.js";
import type { Solution } from "../../derive/equilibria/solutions.js";
import { recurringValues } from "../../derive/proofs/scope.js";
import type { Elasticity } from "../../derive/reproduction/sensitivity.js";
import type { Bifurcation } from "../../derive/bifurcation/details.js";
import { type Study, SymbolicAnalysis } from "../../derive/symbolic-analysis.js";
import { hasBoundedKernel } from "../../model/derivative.js";
import { skippedNote } from "../sections/analysis.js";
import { delayedLossNote, jacobiansByLag, remarksOnDelays } from "../sections/delays.js";
import { ruleBehindR0 } from "../sections/disease-free.js";
import { incompleteness } from "../sections/equilibria.js";
import { finalSizeNotes } from "../sections/final-size.js";
import { noTheoremsNote } from "../sections/global-stability.js";
import {
  characteristicPolynomial,
  eigenvalueSymbol,
  polynomialIn,
} from "../sections/linearisation.js";
import { documentFor } from "../sections/model.js";
import { provedSentences, sharesProse } from "../sections/proofs.js";
import { stabilityCaveats } from "../sections/summary.js";
import { noUniquenessNote } from "../sections/uniqueness.js";
import { noPositivityNote, noRegionNote } from "../sections/well-posedness.js";
import type {
  AnalysisResult,
  DefiningPolynomial,
  DelayResult,
  EquilibriumResult,
} from "./analysis-result.js";
import { bifurcationJson, bifurcationNotes } from "./bifurcation-json.js";
import { extinctionJson } from "./extinction-json.js";
import { finalSizeJson } from "./final-size-json.js";
import { FormulaWriter, type Quantity } from "./json.js";
import { partsJson } from "./parts-json.js";
import { plainText } from "./terminal.js";
import { globalJson } from "./theorem-json.js";
import { derivativeJson, uniquenessJson } from "./well-posedness-json.js";

type Part<Field extends keyof AnalysisResult> = Pick<AnalysisResult, Field>;

/** The names for which there is a value, with it. */
function keyed<T>(
  names: readonly string[],
  valueOf: (at: number) => T | undefined,
): Record<string, T> {
  const entries = names.map((name, at) => [name, valueOf(at)] as const);
  return Object.fromEntries(
    entries.filter((entry): entry is [string, T] => entry[1] !== undefined),
  );
}

function linearisationJson(
  analysis: Analysis,
  writer: FormulaWriter,
  { linearisation }: Study,
): Pick<EquilibriumResult, "characteristicPolynomial" | "routhHurwitz"> {
  const polynomial = linearisation && characteristicPolynomial(analysis.context, linearisation);
  if (!polynomial) return { characteristicPolynomial: null, routhHurwitz: [] };
  const variable = writer.formula(eigenvalueSymbol(analysis.context));
  const conditions = linearisation.factors.flatMap((factor) => factor.conditions);
  return {
    characteristicPolynomial: { variable, formula: writer.formula(polynomial) },
    routhHurwitz: conditions.map(({ expr, value }) => writer.quantity(expr, value)),
  };
}

function delayJson(analysis: Analysis, writer: FormulaWriter, study: Study): DelayResult {
  const { found, characteristic } = study;
  const variable = characteristic && eigenvalueSymbol(analysis.context);
  const formula = variable && characteristicFunction(analysis.context, characteristic, variable);
  return {
    characteristicEquation: formula
      ? { variable: writer.formula(variable), formula: writer.formula(formula) }
      : null,
    criticalDelay: null,
    criticalFrequency: null,
    delaySearch: null,
    ...(found && analysis.criticalDelay(found)),
  };
}

function delayNotes(analysis: Analysis): (string | undefined)[] {
  if (!analysis.hasDelays) return [];
  const document = documentFor(analysis.model);
  const remarks = remarksOnDelays(analysis).map((remark) => plainText(document, remark));
  return [...remarks, delayedLossNote(analysis)];
}

function equilibriumJson(
  analysis: Analysis,
  writer: FormulaWriter,
  study: Study,
): EquilibriumResult {
  const { states, active } = analysis.layout();
  const { kind, formulas, found, withR0 } = study;
  const isActive = new Set(active);
  const shortened = formulas && analysis.context.abbreviator.shorten(formulas, 30);
  const coordinate = (state: number): Quantity => {
    if (!isActive.has(state)) return writer.quantity(undefined, undefined);
    const value = found?.point[state] ?? analysis.context.valueOf(formulas![state]!);
    return writer.quantity(shortened?.[state], value);
  };
  const document = documentFor(analysis.model);
  const proved = provedSentences(document, study);
  const caveat = proved.length > 0 && sharesProse(analysis.symbolic!);
  return {
    kind,
    state: keyed(states, coordinate),
    inTermsOfR0: keyed(states, (state) => withR0[state] && writer.formula(withR0[state])),
    feasible: found?.feasible ?? (analysis.equilibria().hasNumbers ? false : null),
    eigenvalues: found?.eigenvalues ?? [],
    stability: found?.stability ?? null,
    criticalOrder: found ? analysis.criticalOrder(found) : null,
    ...(found?.caveat && { caveat: found.caveat }),
    ...linearisationJson(analysis, writer, study),
    ...(analysis.hasDelays && delayJson(analysis, writer, study)),
    proved: [...proved, ...(caveat ? [caveat] : [])].map((sentence) =>
      plainText(document, sentence),
    ),
    global: globalJson(analysis, writer, study),
  };
}

function notesOf(analysis: Analysis, bifurcation: Bifurcation | undefined): string[] {
  const reproduction = analysis.reproduction();
  const { obstacle, free } = analysis.equilibria();
  const uniqueness = analysis.symbolic?.uniqueness();
  const notes = [
    ...analysis.assumptions,
    ...delayNotes(analysis),
    reproduction && noTheoremsNote(analysis),
    ...stabilityCaveats(analysis),
    noPositivityNote(analysis.model),
    noRegionNote(analysis.model),
    typeof uniqueness === "string" && noUniquenessNote(uniqueness),
    ...analysis.formulaLimits(),
    analysis.excess && skippedNote(analysis.excess),
    reproduction && plainText(documentFor(analysis.model), ruleBehindR0(analysis)),
    reproduction?.obstacle && `R0 has no formula, because ${reproduction.obstacle}.`,
    reproduction?.lack,
    obstacle && `The equilibria have no general formulas, because ${obstacle}.`,
    free.length > 0 && "There is a continuum of equilibria, whose points are not listed.",
    incompleteness(analysis),
    ...finalSizeNotes(analysis),
    ...analysis.sensitivity().notes,
    ...(bifurcation ? bifurcationNotes(bifurcation) : []),
  ];
  return notes.filter((note) => typeof note === "string");
}

function nextGenerationJson(analysis: Analysis, writer: FormulaWriter): Part<"nextGeneration"> {
  const reproduction = analysis.reproduction();
  if (!reproduction) return { nextGeneration: null };
  const { steps, conditions } = reproduction;
  const { states, infected: positions } = analysis.layout();
  const infected = positions.map((state) => states[state]!);
  const F = writer.optionalMatrix(steps?.F);
  const V = writer.optionalMatrix(steps?.V);
  const K = writer.optionalMatrix(steps?.K);
  const newInfections = keyed(
    infected,
    (at) => steps && writer.formula(sumOf(steps.newInfections.terms[at]!)),
  );
  return { nextGeneration: { infected, F, V, K, newInfections, conditions } };
}

function indexedJson(analysis: Analysis, writer: FormulaWriter): Part<"indexed"> {
  const indexed = analysis.indexed();
  if (!indexed) return {};
  return {
    indexed: {
      indices: [indexed.own.name, indexed.other.name],
      infected: analysis.groups()!.infected,
      F: writer.matrix(indexed.F),
      localF: writer.matrix(indexed.local),
      V: writer.matrix(indexed.V),
      K: writer.optionalMatrix(indexed.K),
      r0: writer.optional(indexed.formula),
    },
  };
}

function equilibriaJson(
  analysis: Analysis,
  writer: FormulaWriter,
): Part<"equilibria" | "equilibriaComplete" | "definingPolynomials"> {
  const { complete, implicit } = analysis.equilibria();
  const polynomialJson = ({
    state,
    coefficients,
  }: Solution["roots"][number]): DefiningPolynomial => {
    const name = analysis.layout().states[state]!;
    return { state: name, formula: writer.formula(polynomialIn(symbol(name), coefficients)) };
  };
  return {
    equilibria: analysis.studies().map((study) => equilibriumJson(analysis, writer, study)),
    equilibriaComplete: complete,
    definingPolynomials: implicit.flatMap(({ roots }) => roots).map(polynomialJson),
  };
}

function wellPosednessJson(
  symbolic: SymbolicAnalysis | undefined,
  writer: FormulaWriter,
): Part<"nonNegative" | "conserved" | "region" | "lipschitz"> {
  if (!symbolic) return { nonNegative: null, conserved: [], region: null, lipschitz: {} };
  const { states, valueOf } = symbolic.context;
  const quantity = (expr: Expr): Quantity => writer.quantity(expr, valueOf(expr));
  const statuses = symbolic.positivity().map(({ status }) => status);
  const isSet = recurringValues(symbolic.context.system.model).some((values) =>
    states.some((name) => values.has(name)),
  );
  const isProved = !isSet && statuses.every((status) => status === "proved");
  const verdict = statuses.includes("fails") ? false : isProved || null;
  const totals = symbolic.totals().map((law) => weighted(law, (state) => symbol(states[state]!)));
  const region = symbolic.region();
  const bounded = region?.populations.flatMap((population) => population.states) ?? [];
  const constants = symbolic.lipschitz();
  return {
    nonNegative: hasBoundedKernel(symbolic.context.system.model.derivative) ? null : verdict,
    conserved: totals.map((total) => writer.formula(total)),
    region: region
      ? {
          bound: quantity(region.bound),
          containsStart: region.containsStart ?? null,
          states: bounded.map((state) => states[state]!),
        }
      : null,
    lipschitz: keyed(states, (state) => constants[state] && quantity(constants[state])),
  };
}

export function analysisJson(analysis: Analysis, bifurcation?: Bifurcation): AnalysisResult {
  const writer = new FormulaWriter(analysis.model);
  const reproduction = analysis.reproduction();
  const elasticity = ({ name, formula, value }: Elasticity): [string, Quantity] => [
    name,
    writer.quantity(formula, value),
  ];
  const body = {
    ...derivativeJson(analysis, writer),
    jacobian: writer.optionalMatrix(analysis.symbolic?.jacobian()),
    ...(analysis.hasDelays &&
      analysis.symbolic && {
        jacobiansByLag: jacobiansByLag(analysis.symbolic).map(({ lag, jacobian }) => ({
          lag: writer.formula(lag),
          jacobian: writer.matrix(jacobian),
        })),
      }),
    ...nextGenerationJson(analysis, writer),
    ...indexedJson(analysis, writer),
    r0: {
      ...writer.quantity(reproduction?.formula, reproduction?.value),
      ...partsJson(analysis.parts(), writer),
    },
    ...equilibriaJson(analysis, writer),
    ...finalSizeJson(analysis, writer),
    extinction: extinctionJson(analysis, writer),
    sensitivity: Object.fromEntries(analysis.sensitivity().elasticities.map(elasticity)),
    ...wellPosednessJson(analysis.symbolic, writer),
    uniqueness: uniquenessJson(analysis.symbolic, writer),
    ...(bifurcation && { bifurcation: bifurcationJson(analysis, bifurcation, writer) }),
    notes: notesOf(analysis, bifurcation),
  };
  return { states: analysis.layout().states, definitions: writer.definitions(), ...body };
}
