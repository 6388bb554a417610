import { div, mul, neg, overAndUnder, pow, productOf, sub, sumOf } from "../algebra/arithmetic.js";
import { differentiate } from "../algebra/differentiate.js";
import { distributor } from "../algebra/distribute.js";
import {
  asPower,
  coefficientOf,
  type Expr,
  factorsOf,
  isZero,
  MINUS_ONE,
  num,
  ONE,
  same,
  termsOf,
} from "../algebra/expression.js";
import type { Field } from "../algebra/field.js";
import { fingerprinter } from "../algebra/fingerprint.js";
import { dependence, nodesOf } from "../algebra/traverse.js";
import { shortest } from "../algebra/writer.js";
import { TIME } from "../model/model.js";
import type { Canonical } from "./canonical.js";

/**
 * What is plainly wrong with a claim. `within` is the term at fault, or undefined for the whole
 * formula.
 */
export type Cause =
  | { readonly kind: "square" | "root" | "reciprocal" }
  | { readonly kind: "power of R0"; readonly right: Expr }
  | { readonly kind: "sign"; readonly within: Expr | undefined }
  | {
      readonly kind: "missing factor" | "extra factor";
      readonly within: Expr | undefined;
      readonly factor: Expr;
    }
  | {
      readonly kind: "exponent" | "replaced";
      readonly within: Expr | undefined;
      readonly printed: Expr;
      readonly right: Expr;
    }
  | {
      readonly kind: "missing term" | "extra term";
      readonly within: Expr | undefined;
      readonly term: Expr;
    }
  /** Of a polynomial. `causes` say how the printed coefficient of `power` is wrong. */
  | {
      readonly kind: "coefficient";
      readonly power: Expr;
      readonly printed: Expr;
      readonly right: Expr;
      readonly causes: readonly Cause[];
    };

const MAX_COMPARED_TERMS = 60;
const MAX_CAUSES = 6;
const TIDYING_WORK = 100_000;
/**
 * A ratio is a plain cause if it is tiny, a small share of the formulas, or one short factor over
 * another.
 */
const PLAIN_RATIO = { size: 4, share: 0.7, swapSize: 12 };

/** Looks for the smallest edits that turn a claim into the derived formula. */
export class CauseFinder {
  private readonly distribute = distributor(() => true);

  /** `tidy` writes a formula as one factored fraction, in the derived formula's abbreviations. */
  constructor(
    private readonly canonical: Canonical,
    private readonly tidy: (expr: Expr) => Expr,
  ) {}

  find(claimed: Expr, derived: Expr): Cause[] {
    const { canonical } = this;
    if (isZero(claimed) || isZero(derived)) return [];
    if (canonical.areEqual(claimed, pow(derived, num(2)))) return [{ kind: "square" }];
    if (canonical.areEqual(pow(claimed, num(2)), derived)) return [{ kind: "root" }];
    if (canonical.areEqual(mul(claimed, derived), ONE)) return [{ kind: "reciprocal" }];
    const [claimedBase, exponent] = asPower(claimed);
    const [derivedBase, derivedExponent] = asPower(derived);
    if (!same(exponent, ONE) && same(exponent, derivedExponent))
      return this.find(claimedBase, derivedBase);
    const term =
      termsOf(claimed).length > 1 && !dependence(["t"])(derived)
        ? this.oneTerm(claimed, derived, undefined)
        : undefined;
    return term
      ? [term]
      : (this.byRatio(claimed, derived, undefined) ?? this.byTerms(claimed, derived));
  }

  /** The power of a base that a formula has as a factor. */
  private powerIn(expr: Expr, base: Expr): Expr | undefined {
    return factorsOf(this.tidy(expr)).find((factor) => same(asPower(factor)[0], base));
  }

  /** One or two wrong factors. */
  private byRatio(claimed: Expr, derived: Expr, within: Expr | undefined): Cause[] | undefined {
    const ratio = this.tidy(div(claimed, derived));
    const [over, under] = overAndUnder(ratio);
    const coefficient = coefficientOf(ratio);
    const smaller = Math.min(claimed.size, this.tidy(derived).size);
    const isSmall = ratio.size <= Math.max(PLAIN_RATIO.size, PLAIN_RATIO.share * smaller);
    const isSwap = over.length === 1 && under.length === 1 && ratio.size <= PLAIN_RATIO.swapSize;
    if (!isSmall && !isSwap) return undefined;
    if (same(ratio, MINUS_ONE)) return [{ kind: "sign", within }];
    if (over.length + under.length === 1) {
      const [base] = asPower(over[0] ?? under[0]!);
      const own = this.powerIn(claimed, base);
      const right = own && this.powerIn(derived, base);
      if (own && right)
        return [{ kind: "exponent", within, printed: mul(num(coefficient), own), right }];
    }
    if (over.length === 0 && under.length > 0)
      return [{ kind: "missing factor", within, factor: div(ONE, ratio) }];
    if (under.length === 0) return [{ kind: "extra factor", within, factor: ratio }];
    const top = mul(num(coefficient), productOf(over));
    const bottom = productOf(under);
    // A factor of the ratio's numerator is either in the claim's numerator, or in the derived
    // denominator.
    const isAbove = overAndUnder(this.tidy(derived))[0].some((factor) =>
      under.some((own) => same(asPower(own)[0], asPower(factor)[0])),
    );
    const printed = isAbove ? top : bottom;
    const right = isAbove ? bottom : top;
    const term =
      printed.kind === "sum" || right.kind === "sum"
        ? this.oneTerm(printed, right, printed)
        : undefined;
    return [term ?? { kind: "replaced", within, printed, right }];
  }

  /** The one term by which two sums differ, if it is one. */
  private oneTerm(claimed: Expr, derived: Expr, within: Expr | undefined): Cause | undefined {
    const lacking = this.tidy(sub(derived, claimed));
    const fingerprint = fingerprinter();
    const partsOf = (expr: Expr): bigint[] => (this.distribute(expr) ?? []).map(fingerprint);
    const isPartOf = (part: Expr, whole: Expr): boolean =>
      partsOf(part).length > 0 && partsOf(part).every((one) => partsOf(whole).includes(one));
    if (lacking.kind === "sum") return undefined;
    if (isPartOf(neg(lacking), claimed)) return { kind: "extra term", within, term: neg(lacking) };
    if (isPartOf(lacking, derived)) return { kind: "missing term", within, term: lacking };
    const half = div(lacking, num(-2));
    return isPartOf(half, claimed) ? { kind: "sign", within: half } : undefined;
  }

  /** The terms of both sides, sorted by their power of t. */
  private byPower(claimed: Expr, derived: Expr): [Expr[], Expr[]][] {
    const open = distributor(dependence(["t"]));
    const fingerprint = fingerprinter();
    const groups = new Map<bigint, [Expr[], Expr[]]>();
    [claimed, derived].forEach((expr, side) => {
      for (const term of termsOf(expr).flatMap((own) => open(own) ?? [own])) {
        const power = fingerprint(div(mul(TIME, differentiate(term, "t")), term));
        if (!groups.has(power)) groups.set(power, [[], []]);
        groups.get(power)![side]!.push(term);
      }
    });
    return [...groups.values()];
  }

  /** The claim less the derived formula, power by power. */
  difference(claimed: Expr, derived: Expr): Expr {
    const sums = this.byPower(claimed, derived).map(
      ([own, right]) => [sumOf(own), sumOf(right)] as const,
    );
    return sumOf(
      sums
        .filter(([a, b]) => !this.canonical.areEqual(a, b))
        .map(([a, b]) => shortest(this.tidy(sub(a, b)), sub(a, b))),
    );
  }

  /** Compares what does not cancel. */
  private byTerms(claimed: Expr, derived: Expr): Cause[] {
    const groups = this.byPower(claimed, derived);
    if (groups.flat(2).length > MAX_COMPARED_TERMS) return [];
    const causes: Cause[] = [];
    const extra: Expr[] = [];
    const missing: Expr[] = [];
    for (const [own, right] of groups) {
      if (this.canonical.areEqual(sumOf(own), sumOf(right))) continue;
      const found = this.withinPower(own, right, groups.length > 1);
      causes.push(...found);
      if (found.length > 0) continue;
      extra.push(...this.without(own, right));
      missing.push(...this.without(right, own));
    }
    causes.push(...this.paired(extra, missing));
    // If every term is at fault, no cause is plain.
    const terms = Math.min(termsOf(claimed).length, termsOf(derived).length);
    return causes.length <= Math.min(Math.max(1, terms), MAX_CAUSES) ? causes : [];
  }

  /** What is wrong with the terms that have one power of t. */
  private withinPower(own: readonly Expr[], right: readonly Expr[], hasOthers: boolean): Cause[] {
    if (own.length === 0 || right.length === 0) return [];
    const claimed = sumOf(own);
    const derived = sumOf(right);
    const factors = this.byRatio(claimed, derived, this.tidy(claimed));
    if (factors) return factors;
    const term = this.oneTerm(claimed, derived, undefined);
    if (term) return [term];
    if (!hasOthers || own.length > 1 || right.length > 1) return [];
    return [{ kind: "replaced", within: undefined, printed: claimed, right: derived }];
  }

  private without(terms: readonly Expr[], others: readonly Expr[]): Expr[] {
    return terms.filter((term) => !others.some((other) => this.canonical.areEqual(term, other)));
  }

  /**
   * Explains each extra term by the missing one that is most like it, where their ratio is plain.
   */
  private paired(extra: readonly Expr[], missing: readonly Expr[]): Cause[] {
    const causes: Cause[] = [];
    const left = [...missing];
    for (const term of extra) {
      const [nearest] = left
        .map((other, at) => ({ other, at, size: this.tidy(div(term, other)).size }))
        .sort((a, b) => a.size - b.size);
      const found = nearest && this.byRatio(term, nearest.other, this.tidy(term));
      if (found) {
        left.splice(nearest.at, 1);
        causes.push(...found);
      } else causes.push({ kind: "extra term", within: undefined, term: this.tidy(term) });
    }
    for (const term of left) causes.push({ kind: "missing term", within: undefined, term });
    return causes;
  }
}

/** Makes a function that factors, and knows the abbreviations of a derived formula. */
export function tidier(field: Field, derived: Expr): (expr: Expr) => Expr {
  const attempt = <T>(step: () => T): T | undefined => field.attempt(TIDYING_WORK, step);
  for (const name of nodesOf([derived]).filter(({ kind }) => kind === "named"))
    attempt(() => field.from(name));
  return (expr) => attempt(() => field.write(field.from(expr))) ?? expr;
}
