import { overAndUnder, productOf } from "../algebra/arithmetic.js";
import { coefficientOf, type Expr, integerOf, type Node, num } from "../algebra/expression.js";
import type { Rational } from "../algebra/rational.js";
import { printable } from "../diagnostics/diagnostic.js";
import { atom, Binds, type Printed, Printer } from "./layout.js";

export interface CodeNames {
  read(reference: Node<"symbol" | "element" | "index">): string;
  /** The name of a function of the runtime, noting that it is needed. */
  helper(name: string): string;
  holdsState(expr: Expr): boolean;
  /** Whether a value may be infinite because it divides by something that can be 0. */
  isUnbounded(expr: Expr): boolean;
  /** How far below 0 a state under a root still counts as 0. */
  slack(): string;
}

const OPERATORS: Readonly<Record<string, string>> = {
  "==": "===",
  "!=": "!==",
  and: "&&",
  or: "||",
  not: "!",
};
const HELPERS: Readonly<Record<string, string>> = {
  Gamma: "gamma",
  digamma: "digamma",
  mod: "modulo",
};

/** A user's text as part of a one-line comment of either kind. */
export const commentText = (text: string): string =>
  printable(text).replace(/\*\//g, "* /").replace(/@/g, "(at)").slice(0, 300).trim();
export const stringLiteral = (text: string): string => JSON.stringify(text);

export class TypeScriptPrinter extends Printer {
  constructor(private readonly names: CodeNames) {
    super();
  }

  /** An operand of a product. */
  factor(expr: Expr): string {
    return this.within(expr, Binds.product);
  }

  protected group(text: string): string {
    return `(${text})`;
  }

  protected decimal(value: Rational): Printed {
    const isFraction = value.toDecimal() === undefined && value.num < 1e6 && value.den < 1e6;
    return atom(isFraction ? `(${value.num} / ${value.den})` : String(value.toNumber()));
  }

  protected name(name: string): string {
    return name;
  }

  protected override reference(expr: Node<"symbol" | "index" | "element" | "named">): Printed {
    return expr.kind === "named" ? this.layout(expr.args[0]!) : atom(this.names.read(expr));
  }

  /** A product with a zero state in its numerator is 0, whatever it is divided by. */
  protected override product(expr: Expr): Printed {
    const { names } = this;
    const [over, under] = overAndUnder(expr);
    const coefficient = num(coefficientOf(expr));
    const states = over.filter((factor) => names.holdsState(factor) && !names.isUnbounded(factor));
    if (states.length > 0 && over.some((factor) => names.isUnbounded(factor))) {
      const rest = expr.args.filter((factor) => !states.includes(factor));
      const rate = this.quotient(
        [coefficient, ...overAndUnder(productOf(rest))[0]]
          .slice(coefficient.value.isOne ? 1 : 0)
          .map((factor) => this.layout(factor)),
        under.map((factor) => this.layout(factor)),
      );
      return atom(`${names.helper("acting")}(${rate.text}, ${this.print(productOf(states))})`);
    }
    if (states.length === 0 || under.length === 0) return super.product(expr);
    return atom(
      `${names.helper("ratio")}(${this.print(productOf([coefficient, ...over]))}, ${this.print(productOf(under))})`,
    );
  }

  protected quotient(over: readonly Printed[], under: readonly Printed[]): Printed {
    const joined = (factors: readonly Printed[]): string =>
      factors.map((factor) => this.within(factor, Binds.product)).join(" * ");
    const below =
      under.length > 1
        ? ` / (${joined(under)})`
        : under.length
          ? ` / ${this.within(under[0]!, Binds.atom)}`
          : "";
    return { text: joined(over) + below, binds: Binds.product };
  }

  private radicand(base: Expr): string {
    const { names } = this;
    return names.holdsState(base)
      ? `${names.helper("nonNegative")}(${this.print(base)}, ${names.slack()})`
      : this.print(base);
  }

  protected power(base: Expr, exponent: Expr): Printed {
    const whole = integerOf(exponent);
    if (whole !== undefined && whole <= 4 && base.kind === "symbol") {
      return {
        text: Array<string>(whole).fill(this.print(base)).join(" * "),
        binds: Binds.product,
      };
    }
    return atom(
      `Math.pow(${whole === undefined ? this.radicand(base) : this.print(base)}, ${this.print(exponent)})`,
    );
  }

  protected root(radicand: Expr): Printed {
    return atom(`Math.sqrt(${this.radicand(radicand)})`);
  }

  protected call(expr: Node<"call">): Printed {
    const { name } = expr;
    if (name === "pi" || name === "undefined") return atom(name === "pi" ? "Math.PI" : "NaN");
    const test = this.test(expr, (operator) => OPERATORS[operator] ?? operator);
    if (test) return test;
    const args = expr.args.map((arg) => this.print(arg));
    if (name === "if") return atom(`(${args[0]} ? ${args[1]} : ${args[2]})`);
    return atom(
      `${HELPERS[name] ? this.names.helper(HELPERS[name]) : `Math.${name}`}(${args.join(", ")})`,
    );
  }

  protected total(): Printed {
    throw new Error("a sum over an index must become a loop before it is printed");
  }
}
