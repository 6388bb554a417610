import type { Expr } from "../../algebra/expression.js";
import type { Analysis } from "../../derive/analysis.js";
import type { EndemicPolynomial } from "../../derive/bifurcation/endemic-polynomial.js";
import type { Bifurcation } from "../../derive/bifurcation/details.js";
import type { Direction } from "../../derive/stability/centre-manifold.js";
import { descartesProse, signProse } from "../sections/endemic-polynomial.js";
import { documentFor } from "../sections/model.js";
import type { Prose } from "../document.js";
import { finiteOrNull, type Formula, type FormulaWriter, type Quantity } from "./json.js";
import { plainText } from "./terminal.js";

export interface BifurcationResult {
  readonly parameter: string;
  readonly at: number | null;
  readonly formula: Formula | null;
  readonly direction: Direction | null;
  /** Castillo-Chavez and Song's coefficients, at the critical value. */
  readonly a: Quantity;
  readonly b: Quantity;
  /** The right and left null vectors by state. Both are 1 at the state `scaledAt`. */
  readonly eigenvectors: {
    readonly scaledAt: string;
    readonly w: Record<string, Quantity>;
    readonly v: Record<string, Quantity>;
  } | null;
  /** The direction, if it is proved for all values. */
  readonly always: Direction | null;
  /** a is `plus - minus`, and both are positive. */
  readonly parts: { readonly plus: Quantity; readonly minus: Quantity } | null;
  readonly backwardWhen: {
    readonly parameter: string;
    readonly relation: "<" | ">";
    readonly bound: Quantity;
    /** What is taken to be positive. */
    readonly given: Formula | null;
  } | null;
  readonly polynomial: {
    /** An infected state, or a force of infection among the definitions. */
    readonly variable: Formula;
    /** From the constant on, at the spec's values. */
    readonly coefficients: readonly (Quantity & { readonly proved: string | null })[];
    readonly descartes: string | null;
  } | null;
  readonly fold: {
    readonly at: number;
    readonly r0: number;
    readonly formula: Formula | null;
  } | null;
}

const ifPresent = <T extends object>(part: T | string | undefined): T | undefined =>
  typeof part === "object" ? part : undefined;

function polynomialJson(
  analysis: Analysis,
  polynomial: EndemicPolynomial,
  writer: FormulaWriter,
): BifurcationResult["polynomial"] {
  const document = documentFor(analysis.model);
  const textOf = (prose: Prose | undefined): string | null =>
    prose ? plainText(document, prose) : null;
  return {
    variable: writer.formula(polynomial.unknown),
    coefficients: polynomial.coefficients.map((one) => ({
      ...writer.quantity(one.formula, one.value),
      proved: textOf(signProse(document, one)),
    })),
    descartes: textOf(descartesProse(document, polynomial)),
  };
}

export function bifurcationJson(
  analysis: Analysis,
  bifurcation: Bifurcation,
  writer: FormulaWriter,
): BifurcationResult {
  const { parameter, at, formula, direction = null } = bifurcation;
  const { layout, values, ...details } = bifurcation.details();
  const formulas = ifPresent(details.formulas);
  const polynomial = ifPresent(details.polynomial);
  const fold = ifPresent(details.fold);
  const { parts, condition, always = null } = formulas ?? {};
  const { states } = analysis.layout();
  const quantity = (expr: Expr): Quantity => writer.quantity(expr, analysis.context.valueOf(expr));
  const vector = (letter: "w" | "v"): Record<string, Quantity> =>
    Object.fromEntries(
      layout!.states.map((state) => [
        states[state]!,
        writer.quantity(formulas?.[letter][state], values?.[letter][state]),
      ]),
    );
  return {
    parameter,
    at: finiteOrNull(at),
    formula: writer.optional(formula),
    direction,
    a: writer.quantity(formulas?.a, values?.a),
    b: writer.quantity(formulas?.b, values?.b),
    eigenvectors: layout
      ? { scaledAt: states[layout.pivot]!, w: vector("w"), v: vector("v") }
      : null,
    always,
    parts: parts ? { plus: quantity(parts.plus), minus: quantity(parts.minus) } : null,
    backwardWhen: condition
      ? { ...condition, bound: quantity(condition.bound), given: writer.optional(condition.given) }
      : null,
    polynomial: polynomial ? polynomialJson(analysis, polynomial, writer) : null,
    fold: fold ? { at: fold.at, r0: fold.r0, formula: writer.optional(fold.formula) } : null,
  };
}

/** Why each missing part is missing. */
export function bifurcationNotes(bifurcation: Bifurcation): string[] {
  const { formulas, polynomial, fold } = bifurcation.details();
  const reasons = [
    ["The bifurcation has no direction", bifurcation.doubt],
    ["The centre-manifold coefficients have no formulas", formulas],
    ["The endemic polynomial is not derived", polynomial],
    ["No fold is given", fold],
  ] as const;
  return reasons.flatMap(([what, why]) =>
    typeof why === "string" ? [`${what}, because ${why}.`] : [],
  );
}
