import type { Expr, Node } from "../algebra/expression.js";
import { splitSubscripts } from "../algebra/indices.js";
import type { Rational } from "../algebra/rational.js";
import { GREEK } from "../syntax/characters.js";
import { marksOf } from "../syntax/names.js";
import { latexLabel } from "./latex-label.js";
import { atom, Binds, type Printed, Printer, usualDecimal } from "./layout.js";

const CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega".split(" ");
const LETTERS = new Set([...GREEK.filter((letter) => letter !== "omicron"), ...CAPITALS, "hbar"]);
const OPERATORS: Readonly<Record<string, string>> = {
  "<": "\\lt",
  ">": "\\gt",
  "<=": "\\le",
  ">=": "\\ge",
  "==": "=",
  "!=": "\\ne",
  and: "\\land",
  or: "\\lor",
  not: "\\lnot ",
};
const FUNCTION_NAMES: Readonly<Record<string, string>> = {
  ...Object.fromEntries(
    "exp sin cos tan sinh cosh tanh min max Gamma".split(" ").map((name) => [name, `\\${name}`]),
  ),
  log: "\\ln",
  log10: "\\log_{10}",
  log2: "\\log_{2}",
  asin: "\\arcsin",
  acos: "\\arccos",
  atan: "\\arctan",
};
const FENCES: Readonly<Record<string, readonly [string, string]>> = {
  abs: ["\\vert", "\\vert"],
  floor: ["\\lfloor", "\\rfloor"],
  ceil: ["\\lceil", "\\rceil"],
};

const RAISED: Readonly<Record<string, string>> = { star: "*", prime: "\\prime" };

function word(text: string): string {
  if (LETTERS.has(text)) return `\\${text}`;
  if (!/^(?:\w+|-\d+)$/.test(text)) return latexLabel(text);
  return /^(?:[A-Za-z]|-?\d+)$/.test(text) ? text : `\\mathrm{${text.replace(/_/g, "\\_")}}`;
}

/** A name's letter or word, and then the parts that go below it. */
function partsOf(stem: string): (string | undefined)[] {
  const greek = stem.slice(0, -1);
  if (greek.length > 2 && LETTERS.has(greek) && /[A-Z]$/.test(stem)) return [greek, stem.slice(-1)];
  return /^([A-Za-z]+)(\d+)?(?:_([A-Za-z\d]\w*))?$/.exec(stem)?.slice(1) ?? [stem];
}

/**
 * `mu_i`, `a1`, `betaH` and `S[child](0)` get subscripts. Endings such as `_star` become marks.
 */
export function latexName(name: string, subscripts: readonly string[] = []): string {
  const [, plain, labels, atStart = ""] = /^(.*?)(?:\[(.*)\])?(\(0\))?$/.exec(name)!;
  const { stem, marks } = marksOf(plain!);
  const [head, ...tail] = partsOf(stem);
  const words = [...tail, ...splitSubscripts(labels ?? "")].flatMap((part) =>
    part ? word(part) : [],
  );
  const below = [...words, ...subscripts];
  const subscript = below.length ? `_{${below.join(",")}}` : "";
  const raised = marks.map((mark) => RAISED[mark] ?? "").join("");
  const accented = marks
    .filter((mark) => !RAISED[mark])
    .reduce((inner, accent) => `\\${accent}{${inner}}`, word(head!));
  return accented + subscript + (raised && `^{${raised}}`) + atStart;
}

export function latexNumber(decimal: string): string {
  return decimal
    .replace(/^(-?)1e/, "$1e")
    .replace(
      /(\d?)e\+?(-?\d+)$/,
      (_, last: string, power: string) => `${last && `${last}\\times `}10^{${power}}`,
    );
}

/** What stands between two factors, so that they do not run together. */
function gapBetween(left: string, right: string): string {
  // `S (t - 1)` would be a delay, and `\Gamma (a + 1)` the function.
  const looksCalled =
    /^(?:\\left)?\(/.test(right) && (/^\W*(?:left\()?t\b/.test(right) || left === "\\Gamma");
  if (/^\d/.test(right) || looksCalled) return " \\cdot ";
  return /\\mathrm|\(0\)$/.test(left + right) ? "\\," : " ";
}

class LatexPrinter extends Printer {
  constructor(private readonly notation?: ReadonlyMap<string, string>) {
    super();
  }

  protected group(text: string): string {
    return /\\frac|\\sum|\\begin|\\sqrt/.test(text) ? `\\left(${text}\\right)` : `(${text})`;
  }

  protected decimal(value: Rational): Printed | undefined {
    const decimal = usualDecimal(value);
    if (decimal === undefined) return undefined;
    return {
      text: latexNumber(decimal),
      binds: decimal.includes("e") ? Binds.product : Binds.atom,
    };
  }

  protected name(name: string, subscripts: readonly string[]): string {
    if (!this.notation || subscripts.length > 0) return latexName(name, subscripts);
    const [, stem, atStart = ""] = /^(.*?)(\(0\))?$/s.exec(name)!;
    return this.notation.get(name) ?? (this.notation.get(stem!) ?? latexName(stem!)) + atStart;
  }

  protected override label(label: string): string {
    return word(label);
  }

  protected quotient(over: readonly Printed[], under: readonly Printed[]): Printed {
    const joined = (factors: readonly Printed[]): string => {
      if (factors.length === 1) return factors[0]!.text;
      const texts = factors.map((factor, at) => {
        const swallowsNext = at < factors.length - 1 && factor.text.startsWith("\\sum");
        return this.within(factor, swallowsNext ? Binds.atom : Binds.product);
      });
      return texts.map((text, at) => (at ? gapBetween(texts[at - 1]!, text) : "") + text).join("");
    };
    return {
      text: under.length ? `\\frac{${joined(over)}}{${joined(under)}}` : joined(over),
      binds: Binds.product,
    };
  }

  protected power(base: Expr, exponent: Expr): Printed {
    const text = this.within(base, Binds.atom);
    const isRaised = this.notation?.has("name" in base ? base.name : "")
      ? /[\^']/.test(text)
      : /(?:\*|\\prime)\}$/.test(text);
    return {
      text: `${isRaised ? `{${text}}` : text}^{${this.print(exponent)}}`,
      binds: Binds.power,
    };
  }

  protected root(radicand: Expr): Printed {
    return { text: `\\sqrt{${this.print(radicand)}}`, binds: Binds.power };
  }

  protected call(expr: Node<"call">): Printed {
    const { name } = expr;
    const test = this.test(expr, (operator) => OPERATORS[operator]!);
    if (test || name === "pi") return test ?? atom("\\pi");
    const args = this.argumentsOf(expr);
    if (name === "if") {
      const cases = `${args[1]} & \\text{if } ${args[0]} \\\\ ${args[2]} & \\text{otherwise}`;
      return { text: `\\begin{cases}${cases}\\end{cases}`, binds: Binds.sum };
    }
    const fence = FENCES[name];
    if (fence) return atom(`\\left${fence[0]} ${args[0]} \\right${fence[1]}`);
    return atom((FUNCTION_NAMES[name] ?? `\\mathrm{${name}}`) + this.group(args.join(",\\, ")));
  }

  protected total(variable: Node<"index">, body: Expr): Printed {
    return {
      text: `\\sum_{${latexName(variable.name)}} ${this.within(body, Binds.product)}`,
      binds: Binds.product,
    };
  }
}

const printer = new LatexPrinter();

export const toLatex = (expr: Expr): string => printer.print(expr);

/** With an author's own LaTeX for some names. It is a user's text, so it is only shown as code. */
export const inNotation = (expr: Expr, notation: ReadonlyMap<string, string>): string =>
  new LatexPrinter(notation).print(expr);
