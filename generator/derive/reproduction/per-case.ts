// Writes a rate as a sum over the infected states, each times a rate per case. Without infection
// those are the derivatives that F and V hold. With it they are chords, so beta*S*I/N gives
// beta*S/N, whatever N holds.
import { add, div, mul, neg, pow, productOf, sub, sumOf, total } from "../../algebra/arithmetic.js";
import { differentiate } from "../../algebra/differentiate.js";
import {
  asPower,
  type Expr,
  factorsOf,
  HALF,
  isCall,
  isNegated,
  isUndefined,
  isZero,
  num,
  ONE,
  symbol,
  termsOf,
  ZERO,
} from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import { call, isTest } from "../../algebra/functions.js";
import type { Index } from "../../algebra/indices.js";
import { Rational } from "../../algebra/rational.js";
import {
  dependence,
  isVariable,
  memoisedFold,
  substitute,
  withArgs,
} from "../../algebra/traverse.js";
import { axesOf, type Target, targetOf } from "../../model/model.js";
import { zeroer } from "../guards.js";

const CASES = "#cases of ";
/** A rise below this share of a function's value has lost too many digits to give a slope. */
const FLAT = num(Rational.of(1, 100_000));

/** The variable in which a rate is linear. Everywhere else the state keeps its own name. */
export const casesName = (state: string): string => CASES + state;

/** The state whose cases a variable counts, if it does. */
export const stateOfCases = (expr: Expr): Target | undefined =>
  isVariable(expr) && expr.name.startsWith(CASES)
    ? targetOf(expr.name.slice(CASES.length), axesOf(expr), expr.args)
    : undefined;

/** An expression as its part without infection, plus a part that is linear in the cases. */
interface Parts {
  readonly base: Expr;
  readonly linear: Expr;
}

const held = (expr: Expr): Parts => ({ base: expr, linear: ZERO });
const isDivisor = (factor: Expr): boolean => isNegated(asPower(factor)[1]);

/** A product of several infected amounts is shared equally among some of them. */
function sharedAmong(factors: readonly Expr[], parts: readonly Parts[], among: number[]): Expr {
  const shares = among.map((at) => productOf(factors.with(at, parts[at]!.linear)));
  return div(sumOf(shares), num(among.length));
}

const vanishingIn = (parts: readonly Parts[]): number[] =>
  parts.flatMap(({ base }, at) => (isZero(base) ? [at] : []));

function asChoice(expr: Expr): Expr | undefined {
  const [first, ...others] = expr.args as [Expr, ...Expr[]];
  if (isCall(expr, "abs")) return call("if", call("<", first, ZERO), neg(first), first);
  if (expr.kind !== "call" || !["min", "max"].includes(expr.name)) return undefined;
  const rival = call(expr.name, ...others);
  return call("if", call(expr.name === "min" ? "<=" : ">=", first, rival), first, rival);
}

class Chords {
  readonly partsOf: (expr: Expr) => Parts = memoisedFold<Parts>((expr, parts) =>
    this.holdsInfected(expr) ? this.combined(expr, parts) : held(expr),
  );
  private readonly holdsInfected: (expr: Expr) => boolean;
  private readonly withoutDisease: (expr: Expr) => Expr;
  private readonly amountOf = memoisedFold<Expr>(
    (expr, args) => stateOfCases(expr) ?? withArgs(expr, args),
  );

  constructor(
    infected: readonly string[],
    private readonly holdsDivisors: boolean,
  ) {
    this.holdsInfected = dependence(infected);
    this.withoutDisease = zeroer(infected);
  }

  private combined(expr: Expr, parts: readonly Parts[]): Parts {
    if (isVariable(expr))
      return { base: ZERO, linear: targetOf(casesName(expr.name), axesOf(expr), expr.args) };
    switch (expr.kind) {
      case "named":
        return parts[0]!;
      case "sum":
        return {
          base: sumOf(parts.map(({ base }) => base)),
          linear: sumOf(parts.map(({ linear }) => linear)),
        };
      case "total": {
        const index = expr.args[0] as Index;
        return { base: total(index, parts[1]!.base), linear: total(index, parts[1]!.linear) };
      }
      case "product":
        return this.ofProduct(expr.args, parts);
      case "power":
        return isZero(parts[0]!.base) ? this.ofPower(expr, parts[0]!) : this.ofCurve(expr, parts);
      default:
        return this.ofCall(expr, parts);
    }
  }

  private ofProduct(factors: readonly Expr[], parts: readonly Parts[]): Parts {
    const vanishing = vanishingIn(parts);
    if (vanishing.length > 0) return { base: ZERO, linear: sharedAmong(factors, parts, vanishing) };
    // One factor after another is freed of infection. Divisors come last, so that N stays whole.
    const places = [...factors.keys()];
    const over = places.filter((at) => !isDivisor(factors[at]!));
    const under = this.holdsDivisors ? [] : places.filter((at) => isDivisor(factors[at]!));
    const freed = [...factors];
    const steps: Expr[] = [];
    for (const at of [...over, ...under]) {
      steps.push(productOf(freed.with(at, parts[at]!.linear)));
      freed[at] = parts[at]!.base;
    }
    return { base: productOf(freed), linear: sumOf(steps) };
  }

  private ofPower(expr: Expr, { linear }: Parts): Parts {
    const [amount, exponent] = asPower(expr);
    if (isDivisor(expr)) return held(expr);
    return { base: ZERO, linear: mul(pow(amount, sub(exponent, ONE)), linear) };
  }

  private ofCall(expr: Expr, parts: readonly Parts[]): Parts {
    if (isTest(expr)) return held(expr);
    if (isCall(expr, "if")) return this.ofChoice(expr, parts[1]!, parts[2]!);
    const choice = asChoice(expr);
    return choice ? this.partsOf(choice) : this.ofCurve(expr, parts);
  }

  /** A cap, as in min(r*I, cap), is shared among the cases that the other branch counts. */
  private ofChoice(expr: Expr, yes: Parts, no: Parts): Parts {
    const test = expr.args[0]!;
    const cases = isZero(yes.linear) ? no.linear : yes.linear;
    if (isZero(cases)) return held(expr);
    const testAtRest = this.withoutDisease(test);
    const base = call("if", isUndefined(testAtRest) ? test : testAtRest, yes.base, no.base);
    const jump = sub(call("if", test, yes.base, no.base), base);
    const perCase = call("if", call("==", jump, ZERO), ZERO, div(jump, this.amountOf(cases)));
    return { base, linear: add(call("if", test, yes.linear, no.linear), mul(perCase, cases)) };
  }

  /** The chord of any other function, such as exp(-beta*I). */
  private ofCurve(expr: Expr, parts: readonly Parts[]): Parts {
    const cases = sumOf(parts.map(({ linear }) => linear));
    const bases = parts.map((own) => own.base);
    const base = withArgs(expr, bases);
    if (isZero(cases) || isUndefined(base)) return held(expr);
    const run = this.amountOf(cases);
    const way = symbol("#way");
    const argsOnWay = parts.map((own) =>
      add(own.base, mul(way, div(this.amountOf(own.linear), run))),
    );
    const derivative = differentiate(withArgs(expr, argsOnWay), way.name);
    const midway = substitute(derivative, [[way.name, mul(HALF, run)]]);
    const rise = sub(expr, base);
    const start = sumOf(bases.filter((_, at) => !isZero(parts[at]!.linear)));
    const size = add(call("abs", base), call("abs", mul(midway, start)));
    const isFlat = call("<=", call("abs", rise), mul(FLAT, size));
    return { base, linear: mul(call("if", isFlat, midway, div(rise, run)), cases) };
  }
}

/** Says whose cases a term counts, if it has several infected factors. Without a yes, all share. */
export type Counts = (factor: Expr, term: Expr) => boolean;

/** Makes a function that gives the part of a rate that is due to infection, linear in the cases. */
export function lineariser(infected: readonly string[]): (rate: Expr, counts: Counts) => Expr {
  const exact = new Chords(infected, false);
  // In beta*S*(I + imports)/N, the imports that a larger N dilutes are no doing of the cases.
  const withImports = new Chords(infected, true);
  return (rate, counts) => {
    const { partsOf } = vanishes(exact.partsOf(rate).base) ? exact : withImports;
    const ofTerm = (term: Expr): Expr => {
      const factors = factorsOf(term);
      const parts = factors.map(partsOf);
      const counted = vanishingIn(parts).filter((at) => counts(factors[at]!, term));
      return counted.length > 0 ? sharedAmong(factors, parts, counted) : partsOf(term).linear;
    };
    return sumOf(termsOf(rate).map(ofTerm));
  };
}
