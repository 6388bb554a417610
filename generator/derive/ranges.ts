import { type Curve, Pieces } from "../../runtime/core/inputs.js";
import { polynomialAt, realRoots } from "../../runtime/numerics/roots.js";
import { coreOf, div, neg, productOf, sumOf } from "../algebra/arithmetic.js";
import { distributor } from "../algebra/distribute.js";
import { evaluator, type Values } from "../algebra/evaluate.js";
import { asPower, type Expr, factorsOf, isNegated, same, termsOf } from "../algebra/expression.js";
import { instantiator } from "../algebra/indices.js";
import { dependence, isVariable, namesIn, nodesOf } from "../algebra/traverse.js";
import { type Input, type Model, stemOfElement, valuesOf } from "../model/model.js";

/**
 * A parameter is positive, unless the spec gives it a negative value, makes it an order in (0, 1],
 * or takes it from a whole as a share in [0, 1]. Time and inputs may be of any sign.
 */
export type Range = "positive" | "negative" | "share" | "order" | "any";

/** Terms that add up to at most 1, such as p and q of `1 - p - q`, or e*c of `1 - e*c`. */
export type Shares = readonly Expr[];

/** Shares that add up to 1 may exceed it by rounding. */
const WHOLE = 1 + 1e-12;

/** The parameters that a term grows with: p and e of `2*p*e^a`. */
export const basesOf = (term: Expr): string[] =>
  factorsOf(term).flatMap((factor) => {
    const [base] = asPower(factor);
    return isVariable(base) ? [base.name] : [];
  });

function isShareTerm(term: Expr): boolean {
  const isRising = (factor: Expr): boolean => {
    const [base, exponent] = asPower(factor);
    return factor.kind === "number" || (isVariable(base) && !isNegated(exponent));
  };
  return !isNegated(term) && factorsOf(term).every(isRising) && basesOf(term).length > 0;
}

const holdsFactorsOf = (term: Expr, part: Expr): boolean =>
  part.kind !== "number" &&
  factorsOf(coreOf(part)).every((factor) => factorsOf(term).some((own) => same(own, factor)));

/** What a sum takes from a whole, whether it is written `(1 - p)*b*S` or `b*S - p*b*S`. */
function sharesIn(sum: Expr, varies: (expr: Expr) => boolean): Shares[] {
  if (!sum.args.some(isNegated)) return [];
  const distribute = distributor(() => true);
  const byAmount = new Map<string, Expr[]>();
  for (const term of sum.args) {
    const { key } = productOf(factorsOf(term).filter((factor) => varies(factor)));
    if (!byAmount.has(key)) byAmount.set(key, []);
    byAmount.get(key)!.push(term);
  }
  return [...byAmount.values()].flatMap((terms) => {
    const taken = terms.filter(isNegated);
    if (taken.length === 0) return [];
    // A share may come back with a weight, as in 1 - p + s*p.
    const [whole, ...others] = terms.filter(
      (term) => !isNegated(term) && !taken.some((part) => holdsFactorsOf(term, part)),
    );
    if (!whole || others.length > 0) return [];
    const parts = taken.map((term) => div(neg(term), whole));
    const shares = parts
      .map((part) => distribute(part) ?? termsOf(part))
      .filter((own) => own.every(isShareTerm))
      .flat();
    return shares.length > 0 ? [shares] : [];
  });
}

/** The values that the names of a model may take, for proofs, audits and bifurcations alike. */
export class Ranges {
  /** Every group that the spec's own values keep to. Groups may overlap. */
  readonly groups: readonly Shares[];
  /** The groups that come from a difference, and not only from being an order. */
  private readonly written: ReadonlySet<string>;
  private readonly orders: ReadonlySet<string>;
  private readonly shares: ReadonlySet<string>;
  private readonly signed: ReadonlySet<string>;

  /** `rates` are the model's, with or without their strata written out. */
  constructor(
    model: Model,
    rates: readonly Expr[],
    private readonly values: Values,
  ) {
    const isState = (name: string): boolean => model.scope.roleOf(stemOfElement(name)) === "state";
    const inputs = model.inputs.map(({ name }) => name);
    const varies = dependence(["t", ...inputs, ...[...namesIn(rates)].filter(isState)]);
    const orders = model.states.map(({ order }) => order);
    const defaults = model.parameters.flatMap(({ settings }) => settings.flatMap(valuesOf));
    const groups = nodesOf([...rates, ...orders, ...defaults.filter(({ args }) => args.length)])
      .filter(({ kind }) => kind === "sum")
      .flatMap((sum) => sharesIn(sum, varies));
    const valueOf = evaluator(values);
    const isKept = (group: Shares): boolean =>
      !(valueOf(sumOf(group)) > WHOLE) && !group.flatMap(basesOf).some((name) => values(name)! < 0);
    const all = [...groups, ...orders.filter(isShareTerm).map((order) => [order])].filter(isKept);
    this.groups = [...new Map(all.map((group) => [sumOf(group).key, group])).values()];
    this.orders = namesIn(orders);
    this.shares = namesIn(this.groups.flat().filter(isVariable));
    this.signed = signedNames(model, valueOf);
    this.written = new Set(groups.map((group) => sumOf(group).key));
  }

  of(name: string): Range {
    if (this.signed.has(name)) return "any";
    if (this.values(name)! < 0) return "negative";
    if (this.orders.has(name)) return "order";
    const isShare = this.shares.has(name) || this.shares.has(stemOfElement(name));
    return isShare && !(this.values(name)! > WHOLE) ? "share" : "positive";
  }

  isPositive(name: string): boolean {
    return !["any", "negative"].includes(this.of(name));
  }

  /** Groups of plain products with no name in common, the largest first, for changing variables. */
  disjointGroups(): Shares[] {
    const taken = new Set<string>();
    const isPlain = (term: Expr): boolean => factorsOf(term).every(({ args }) => !args.length);
    const nameCount = (group: Shares): number => group.flatMap(basesOf).length;
    return this.groups
      .filter((group) => this.written.has(sumOf(group).key) && group.every(isPlain))
      .sort((a, b) => nameCount(a) / a.length - nameCount(b) / b.length || b.length - a.length)
      .filter((group) => {
        const names = group.flatMap(basesOf);
        const isFree = new Set(names).size === names.length && !names.some((one) => taken.has(one));
        if (isFree) for (const name of names) taken.add(name);
        return isFree;
      });
  }

  /** A group that exceeds 1 at some values, if one does. */
  exceeded(values: Values): Shares | undefined {
    const valueOf = evaluator(values);
    return this.groups.find(
      (group) => group.reduce((sum, term) => sum + (valueOf(term) || 0), 0) > WHOLE,
    );
  }
}

/** A spline may dip between points that do not. */
function dipsBelowZero(curve: Curve): boolean {
  if (curve.values.some((value) => value < 0)) return true;
  if (curve.interpolation !== "spline") return false;
  const pieces = new Pieces(curve);
  const piece = new Float64Array(5);
  return curve.times.slice(0, -1).some((time) => {
    const width = pieces.select(time, piece, 0) - time;
    const cubic = [...piece.subarray(1)];
    const turns = realRoots(cubic.slice(1).map((coefficient, k) => coefficient * (k + 1)));
    return turns.some((since) => since > 0 && since < width && polynomialAt(cubic, since) < 0);
  });
}

/** An input at the values of the parameters in it. */
export function curveAtValues(input: Input, valueOf: (expr: Expr) => number): Curve {
  const instantiate = instantiator();
  const numberOf = (expr: Expr): number => valueOf(instantiate(expr, new Map()));
  const { interpolation, times, values } = input;
  return { interpolation, times: times.map(numberOf), values: values.map(numberOf) };
}

/** Time, if it starts before 0, and the inputs that are not sure to stay at 0 or above. */
function signedNames({ start, inputs }: Model, valueOf: (expr: Expr) => number): Set<string> {
  const dipping = inputs.filter((input) => {
    const { interpolation, times, values } = input;
    // With parameters in it, a spline or a difference may dip at other values than the spec's.
    const mayDip = interpolation === "spline" || nodesOf(values).some(isNegated);
    const hasParameters = namesIn([...times, ...values]).size > 0;
    return (mayDip && hasParameters) || dipsBelowZero(curveAtValues(input, valueOf));
  });
  return new Set([...(valueOf(start) < 0 ? ["t"] : []), ...dipping.map(({ name }) => name)]);
}
