import { div, mul, neg, overAndUnder, productOf, sub } from "../algebra/arithmetic.js";
import {
  coefficientOf,
  type Expr,
  isCall,
  isNegated,
  type Node,
  num,
  ONE,
  same,
} from "../algebra/expression.js";
import { call, DELAY } from "../algebra/functions.js";
import { Rational } from "../algebra/rational.js";
import { usualDecimal } from "../print/layout.js";
import { BASES } from "./exact-forms.js";
import { SHARED_FUNCTIONS } from "./operators.js";

const MATHML = "http://www.w3.org/1998/Math/MathML";
const OPERATOR_OF = new Map([...SHARED_FUNCTIONS].map(([theirs, ours]) => [ours, theirs]));

const csymbol = (name: string): string =>
  `<csymbol encoding="text" ` +
  `definitionURL="http://www.sbml.org/sbml/symbols/${name}">${name}</csymbol>`;
export const SBML_TIME: string = csymbol("time");
export const inMath = (body: string): string => `<math xmlns="${MATHML}">${body}</math>`;
const applied = (operator: string, ...args: string[]): string =>
  `<apply><${operator}/>${args.join("")}</apply>`;

/** A number that is not negative. */
function numberMath(value: Rational): string {
  const decimal = usualDecimal(value);
  if (decimal === undefined)
    return applied(
      "divide",
      numberMath(Rational.of(value.num)),
      numberMath(Rational.of(value.den)),
    );
  const [digits, exponent] = decimal.split("e");
  return exponent ? `<cn type="e-notation">${digits}<sep/>${exponent}</cn>` : `<cn>${digits}</cn>`;
}

export interface MathNames {
  /** The MathML of a symbol or an abbreviation. */
  reference(expr: Node<"symbol" | "named">): string;
  /** The id of the function that stands for `new(…)`. */
  mark(): string;
  refuse(message: string): never;
}

export class MathWriter {
  constructor(private readonly names: MathNames) {}

  readonly write = (expr: Expr): string => {
    const { write } = this;
    if (isNegated(expr)) return applied("minus", write(neg(expr)));
    switch (expr.kind) {
      case "number":
        return numberMath(expr.value);
      case "symbol":
      case "named":
        return this.names.reference(expr);
      case "sum":
        return applied("plus", ...expr.args.map(write));
      case "call":
        return this.called(expr);
      default: {
        const [over, under] = overAndUnder(expr);
        if (under.length > 0)
          return applied(
            "divide",
            write(mul(num(coefficientOf(expr)), ...over)),
            write(productOf(under)),
          );
        return applied(expr.kind === "power" ? "power" : "times", ...expr.args.map(write));
      }
    }
  };

  readonly test = (expr: Expr): string =>
    expr.kind === "number" ? `<${same(expr, ONE)}/>` : this.write(expr);

  private called(expr: Node<"call">): string {
    const { write, test } = this;
    const [x, y] = expr.args as [Expr, Expr];
    if (expr.name === "if") {
      let pieces = "";
      let rest: Expr = expr;
      for (; isCall(rest, "if"); rest = rest.args[2]!)
        pieces += `<piece>${write(rest.args[1]!)}${test(rest.args[0]!)}</piece>`;
      return `<piecewise>${pieces}<otherwise>${write(rest)}</otherwise></piecewise>`;
    }
    if (expr.name === DELAY) return `<apply>${csymbol("delay")}${write(x)}${write(y)}</apply>`;
    if (expr.name === "pi") return "<pi/>";
    if (expr.name === "undefined") return "<notanumber/>";
    if (expr.name === "mod") return write(sub(x, mul(y, call("floor", div(x, y)))));
    if (BASES.has(expr.name))
      return applied("log", `<logbase><cn>${BASES.get(expr.name)}</cn></logbase>`, write(x));
    if (expr.name === "new") return `<apply><ci>${this.names.mark()}</ci>${write(x)}</apply>`;
    return applied(
      OPERATOR_OF.get(expr.name) ?? this.names.refuse(`SBML has no function \`${expr.name}\``),
      ...expr.args.map(write),
    );
  }
}
