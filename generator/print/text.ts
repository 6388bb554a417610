import type { Expr, Node } from "../algebra/expression.js";
import { subscripted } from "../algebra/indices.js";
import type { Rational } from "../algebra/rational.js";
import { atom, Binds, type Printed, Printer, usualDecimal } from "./layout.js";

/** Prints the plain spec language. */
export class TextPrinter extends Printer {
  /** `isDeclared` tells which names the spec has taken from the built-in ones. */
  constructor(private readonly isDeclared: (name: string) => boolean = () => false) {
    super();
  }

  protected group(text: string): string {
    return `(${text})`;
  }

  protected decimal(value: Rational): Printed | undefined {
    const decimal = usualDecimal(value);
    if (decimal?.includes("e-") && this.isDeclared("e"))
      return { text: decimal.replace("e", "*10^"), binds: Binds.product };
    return decimal === undefined ? undefined : atom(decimal);
  }

  protected name(name: string, subscripts: readonly string[]): string {
    return subscripted(name, subscripts);
  }

  protected quotient(over: readonly Printed[], under: readonly Printed[]): Printed {
    const joined = (factors: readonly Printed[]): string =>
      factors.map((factor) => this.within(factor, Binds.product)).join("*");
    const bottom = (): string =>
      under.length > 1 ? `(${joined(under)})` : this.within(under[0]!, Binds.power);
    const text = under.length ? `${joined(over)}/${bottom()}` : joined(over);
    return { text, binds: Binds.product };
  }

  protected power(base: Expr, exponent: Expr): Printed {
    return {
      text: `${this.within(base, Binds.atom)}^${this.within(exponent, Binds.atom)}`,
      binds: Binds.power,
    };
  }

  protected root(radicand: Expr): Printed {
    if (!this.isDeclared("sqrt")) return atom(`sqrt(${this.print(radicand)})`);
    return { text: `${this.within(radicand, Binds.atom)}^(1/2)`, binds: Binds.power };
  }

  protected call(expr: Node<"call">): Printed {
    if (expr.name === "pi") return atom(this.isDeclared("pi") ? "acos(-1)" : "pi");
    if (expr.name === "undefined") return atom("(0/0)");
    const name = expr.name === "Gamma" && this.isDeclared("Gamma") ? "gammafn" : expr.name;
    const test = this.test(expr, (operator) => (operator === "not" ? "not " : operator));
    return test ?? atom(`${name}(${this.argumentsOf(expr).join(", ")})`);
  }

  protected total(variable: Node<"index">, body: Expr): Printed {
    return atom(`sum(${variable.name} in ${variable.axis.name}, ${this.print(body)})`);
  }
}

export const toText = (expr: Expr): string => new TextPrinter().print(expr);
