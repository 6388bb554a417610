import { listed } from "../../../runtime/core/suggest.js";
import { div, mul, sumOf } from "../../algebra/arithmetic.js";
import { differentiator } from "../../algebra/differentiate.js";
import {
  asPower,
  type Expr,
  factorsOf,
  isCall,
  isZero,
  symbol,
  ZERO,
} from "../../algebra/expression.js";
import { call } from "../../algebra/functions.js";
import { initialName } from "../../algebra/indices.js";
import { dependence, memoisedFold, namesIn, withArgs } from "../../algebra/traverse.js";
import { shortest } from "../../algebra/writer.js";
import { type Model, ratesOf, stemOfElement, valuesOf } from "../../model/model.js";
import type { Analysed } from "../analysed.js";
import type { Context } from "../context.js";
import { slopesByEigenvectors } from "./eigenvector-slopes.js";

export interface Elasticity {
  readonly name: string;
  readonly formula: Expr | undefined;
  readonly value: number;
}

/** The elasticity of a product is the sum of those of its factors. */
function elasticityOf(context: Context, formula: Expr, name: string): Expr {
  const derivative = differentiator(name);
  const holds = dependence([name]);
  const visit = (expr: Expr): Expr => {
    const [base, exponent] = asPower(expr);
    if (!holds(expr)) return ZERO;
    if (expr.kind === "product") return sumOf(factorsOf(expr).map(visit));
    if (expr.kind === "power" && !holds(exponent)) return mul(exponent, visit(base));
    if (isCall(expr, "max")) {
      return expr.args
        .slice(0, -1)
        .reduceRight(
          (otherwise, arg, at) =>
            call(
              "if",
              call(">=", arg, call("max", ...expr.args.slice(at + 1))),
              visit(arg),
              otherwise,
            ),
          visit(expr.args.at(-1)!),
        );
    }
    const plain = div(mul(symbol(name), derivative(expr)), expr);
    return shortest(context.factored(plain, 6000) ?? plain, plain);
  };
  const sum = visit(formula);
  return shortest(context.factored(sum, 6000) ?? sum, sum);
}

/** A formula with the defaults that use a parameter written out. */
function withDefaultsOf({ system }: Context, name: string, formula: Expr): Expr {
  const defaults = new Map([
    ...system.parameters.map((one) => [one.name, one.value] as const),
    ...system.states.map((one) => [initialName(one.name), one.value] as const),
  ]);
  const holds = dependence([name]);
  const expand: (expr: Expr) => Expr = memoisedFold<Expr>((expr, args) => {
    const written = expr.kind === "symbol" && expr.name !== name && defaults.get(expr.name);
    if (!written) return withArgs(expr, args);
    const expanded = expand(written);
    return holds(expanded) ? expanded : expr;
  });
  return expand(formula);
}

/** The parameters that defaults use, by whether the rates use them too. */
function inDefaults(model: Model): { indirect: Set<string>; both: string[] } {
  const usedBy = (quantities: Model["parameters"]): Set<string> =>
    namesIn(quantities.flatMap(({ settings }) => settings.flatMap(valuesOf)));
  const direct = namesIn([...ratesOf(model), ...model.diseaseFree.map(({ value }) => value)]);
  const byAny = usedBy([...model.parameters, ...model.states]);
  const byDirect = usedBy(model.parameters.filter(({ name }) => direct.has(name)));
  const names = model.parameters.map(({ name }) => name);
  return {
    indirect: new Set(names.filter((name) => byAny.has(name) && !direct.has(name))),
    both: names.filter((name) => byDirect.has(name) && direct.has(name)),
  };
}

const STEP = 1e-3;
/** What rounding leaves of an elasticity of 0. */
const NOISE = 1e-9;

const withoutNoise = (value: number): number => (Math.abs(value) < NOISE ? 0 : value);

/** By central differences of fourth order. NaN where R0 has a jump or a corner. */
function byDifferences(r0: number, scaled: (by: number) => number): number {
  if (!Number.isFinite(r0)) return NaN;
  const [far, near, next, last] = [-2, -1, 1, 2].map((k) => scaled(k * STEP) / r0) as Four;
  const value = (8 * (next - near) - (last - far)) / (12 * STEP);
  const roughness = Math.abs(far - 4 * near + 6 - 4 * next + last) / STEP;
  if (!(roughness < 1e-3 * (1 + Math.abs(value)))) return NaN;
  return withoutNoise(value);
}

type Four = [number, number, number, number];

/**
 * (∂R0/∂p)(p/R0) with all other parameters held. One that is in no rate acts through the defaults
 * that use it.
 */
export function elasticities(analysis: Analysed, names: readonly string[]): Elasticity[] {
  const { steps, value: r0 } = analysis.reproduction()!;
  const { indirect } = inDefaults(analysis.model);
  const isIndirect = (name: string): boolean => indirect.has(stemOfElement(name));
  if (!steps?.formula) {
    const numbers = analysis.numbers();
    const slopes = steps && slopesByEigenvectors(analysis.context, steps, r0);
    return names.map((name) => {
      const exact = slopes && ((slopes.get(name) ?? 0) * numbers.valueOf(name)) / r0;
      if (!isIndirect(name) && Number.isFinite(exact))
        return { name, formula: undefined, value: withoutNoise(exact!) };
      const scaled = (by: number): number => {
        const values = new Map([[name, numbers.valueOf(name) * (1 + by)]]);
        return numbers.r0At({ values, defaultsFollow: isIndirect(name) });
      };
      return { name, formula: undefined, value: byDifferences(r0, scaled) };
    });
  }
  const { context } = analysis;
  const formulaFor = (name: string): Expr =>
    isIndirect(name) ? withDefaultsOf(context, name, steps.formula!) : steps.formula!;
  const formulas = names.map((name) => elasticityOf(context, formulaFor(name), name));
  return context.abbreviator
    .shorten(formulas)
    .map((formula, at) => ({ name: names[at]!, formula, value: context.valueOf(formula) }));
}

/** Each takes four values of R0, so a model without formulas gets only so many. */
const MAX_NUMERIC_ELASTICITIES = 30;

export interface Sensitivity {
  readonly elasticities: readonly Elasticity[];
  /** Say which parameters are left out, and how defaults are treated. */
  readonly notes: readonly string[];
}

function variedParameters(analysis: Analysed): string[] {
  const scalars = analysis.model.parameters.filter(({ axes }) => axes.length === 0);
  const varied = analysis.excess
    ? scalars.slice(0, MAX_NUMERIC_ELASTICITIES)
    : analysis.context.system.parameters;
  return varied.map(({ name }) => name);
}

export function sensitivityOf(analysis: Analysed): Sensitivity {
  if (!analysis.reproduction()) return { elasticities: [], notes: [] };
  const { model, excess } = analysis;
  const names = variedParameters(analysis);
  const left = excess
    ? model.parameters.map(({ name }) => name).filter((name) => !names.includes(name))
    : [];
  const pinned = namesIn(
    analysis
      .special()
      ?.replacements.filter(([, value]) => !isZero(value))
      .flat() ?? [],
  );
  const all = elasticities(analysis, names).map((one) =>
    pinned.has(one.name) ? { ...one, formula: undefined, value: NaN } : one,
  );
  const { value } = analysis.reproduction()!;
  const rough = all.filter((one) => value > 0 && !one.formula && Number.isNaN(one.value));
  const { indirect, both } = inDefaults(model);
  const acting = all.filter((one) => indirect.has(stemOfElement(one.name)) && one.value !== 0);
  const namesOf = (some: readonly Elasticity[]): string => listed(some.map(({ name }) => name));
  const notes = [
    left.length > 0 && `Elasticities by ${listed(left)} are left out, because ${excess}.`,
    rough.length > 0 &&
      `R0 has no elasticity by ${namesOf(rough)}, because it is not smooth at these values.`,
    acting.length > 0 &&
      `Elasticities by ${namesOf(acting)} act through the defaults that use them.`,
    both.length > 0 &&
      `Elasticities by ${listed(both)} hold the parameters whose defaults use them.`,
  ];
  return { elasticities: all, notes: notes.filter((note) => note !== false) };
}
