import { neg, overAndUnder, sumOf } from "../algebra/arithmetic.js";
import { isDelay } from "../algebra/delays.js";
import {
  type Axis,
  coefficientOf,
  type Expr,
  HALF,
  isNegated,
  type Node,
  num,
  same,
  symbol,
  termsOf,
} from "../algebra/expression.js";
import { COMPARISONS } from "../algebra/functions.js";
import { labelOn } from "../algebra/indices.js";
import { Rational } from "../algebra/rational.js";

/** How tightly printed text holds together. */
export const Binds = { or: 0, and: 1, test: 2, sum: 3, product: 4, power: 5, atom: 6 } as const;

export interface Printed {
  readonly text: string;
  readonly binds: number;
}

export const atom = (text: string): Printed => ({ text, binds: Binds.atom });

const withoutSigns = new WeakMap<Expr, Expr>();

/** A negated term without its sign. It is always the same node, so that it is laid out once. */
export function unsigned(term: Expr): Expr {
  if (!withoutSigns.has(term)) withoutSigns.set(term, neg(term));
  return withoutSigns.get(term)!;
}

/** Decides where signs, fraction bars and brackets go. Each notation supplies the symbols. */
export abstract class Printer {
  /** By node and not by key, which ignores the order of terms. */
  private readonly known = new WeakMap<Expr, Printed>();

  protected abstract group(text: string): string;
  /** A non-negative number, or undefined to have it written as a fraction. */
  protected abstract decimal(value: Rational): Printed | undefined;
  protected abstract name(name: string, subscripts: readonly string[]): string;
  protected abstract quotient(over: readonly Printed[], under: readonly Printed[]): Printed;
  protected abstract power(base: Expr, exponent: Expr): Printed;
  protected abstract root(radicand: Expr): Printed;
  protected abstract call(expr: Node<"call">): Printed;
  protected abstract total(variable: Node<"index">, body: Expr): Printed;

  print(expr: Expr): string {
    return this.layout(expr).text;
  }

  protected within(part: Expr | Printed, binds: number): string {
    const printed = "text" in part ? part : this.layout(part);
    return printed.binds < binds ? this.group(printed.text) : printed.text;
  }

  protected layout(expr: Expr): Printed {
    let printed = this.known.get(expr);
    if (!printed) this.known.set(expr, (printed = this.layoutAnew(expr)));
    return printed;
  }

  private layoutAnew(expr: Expr): Printed {
    if (isNegated(expr))
      return { text: `-${this.within(unsigned(expr), Binds.product)}`, binds: Binds.sum };
    switch (expr.kind) {
      case "symbol":
      case "index":
      case "element":
      case "named":
        return this.reference(expr);
      case "sum": {
        const later = (term: Expr): string =>
          isNegated(term)
            ? ` - ${this.within(unsigned(term), Binds.product)}`
            : ` + ${this.within(term, Binds.sum)}`;
        return {
          text: this.within(expr.args[0]!, Binds.sum) + expr.args.slice(1).map(later).join(""),
          binds: Binds.sum,
        };
      }
      case "call":
        return isDelay(expr) ? this.delay(expr) : this.call(expr);
      case "total":
        return this.total(expr.args[0] as Node<"index">, expr.args[1]!);
      case "power": {
        const [base, exponent] = expr.args as [Expr, Expr];
        if (exponent.kind === "number" && isNegated(exponent)) return this.product(expr);
        return same(exponent, HALF) ? this.root(base) : this.power(base, exponent);
      }
      default:
        return this.product(expr);
    }
  }

  protected reference(expr: Node<"symbol" | "index" | "element" | "named">): Printed {
    const axes: readonly Axis[] = "axes" in expr ? expr.axes : [];
    const subscripts = expr.args
      .slice(expr.kind === "named" ? 1 : 0)
      .map((subscript, at) =>
        subscript.kind === "number"
          ? this.label(labelOn(axes[at]!, subscript.value.toNumber()))
          : this.print(subscript),
      );
    return atom(this.name(expr.name, subscripts));
  }

  private delay({ args: [quantity, lag] }: Expr): Printed {
    const time = sumOf([symbol("t"), ...termsOf(lag!).map(neg)]);
    return atom(this.within(quantity!, Binds.atom) + this.group(this.print(time)));
  }

  protected label(label: string): string {
    return label;
  }

  protected product(expr: Expr): Printed {
    const [above, below] = overAndUnder(expr);
    const over = above.map((factor) => this.layout(factor));
    const under = below.map((factor) => this.layout(factor));
    const coefficient = coefficientOf(expr);
    const decimal = this.decimal(coefficient);
    const top = decimal ? coefficient : Rational.of(coefficient.num);
    if (!top.isOne || over.length === 0) over.unshift(decimal ?? this.layout(num(top)));
    if (!decimal && !coefficient.isInteger) under.unshift(this.layout(num(coefficient.den)));
    return over.length === 1 && under.length === 0 ? over[0]! : this.quotient(over, under);
  }

  /**
   * A call's arguments. A bound in `min` or `max` is written as 0.2, though t/5 is not as 0.2*t.
   */
  protected argumentsOf({ name, args }: Node<"call">): string[] {
    const isBound = (arg: Expr): boolean =>
      (name === "min" || name === "max") &&
      arg.kind === "number" &&
      !coefficientOf(arg).isInteger &&
      coefficientOf(arg).den <= 8n;
    return args.map((arg) => (isBound(arg) && coefficientOf(arg).toDecimal()) || this.print(arg));
  }

  /** A comparison, or tests joined by the given words. */
  protected test(
    { name, args }: Node<"call">,
    spelling: (operator: string) => string,
  ): Printed | undefined {
    if (name === "not")
      return { text: spelling(name) + this.within(args[0]!, Binds.atom), binds: Binds.test };
    const isLogic = name === "and" || name === "or";
    if (!isLogic && !COMPARISONS.includes(name)) return undefined;
    const binds = isLogic ? Binds[name] : Binds.test;
    return {
      text: args.map((arg) => this.within(arg, binds + 1)).join(` ${spelling(name)} `),
      binds,
    };
  }
}

/** People write 0.16 and 6.2e-9, but t^2/2 and 17/2520. */
export function usualDecimal(value: Rational): string | undefined {
  const decimal = value.toDecimal();
  if (value.isInteger || decimal === undefined) return decimal;
  const significant = decimal.replace(/^[0.]+|\.|e.*/g, "");
  const isBetterAsFraction = value.den <= 8n || significant.length > value.toString().length;
  return isBetterAsFraction ? undefined : decimal;
}
