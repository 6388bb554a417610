import { div } from "../algebra/arithmetic.js";
import { type Expr, isUndefined, num, ONE, UNDEFINED, ZERO } from "../algebra/expression.js";
import { call } from "../algebra/functions.js";
import { Rational } from "../algebra/rational.js";
import { fail } from "../diagnostics/diagnostic.js";
import { anyOf, asNumber, asTest, OPERATORS } from "./operators.js";
import {
  attributeOf,
  childOf,
  childrenOf,
  type Element,
  labelOf,
  listIn,
  type XmlFile,
} from "./xml.js";

const MAX_FORMULA_DEPTH = 600;
const MAX_ELEMENTS_READ = 2e6;
/** A longer piecewise is split in halves, to stay within the language's limit on nesting. */
const MAX_CHAINED_PIECES = 40;
/** Stands in for infinity, which a spec cannot hold. */
const HUGE = "1e308";

const CONSTANTS: ReadonlyMap<string, Expr> = new Map(
  Object.entries({
    true: ONE,
    false: ZERO,
    pi: call("pi"),
    exponentiale: call("exp", ONE),
    notanumber: UNDEFINED,
  }),
);

/** The degree of a root and the base of a logarithm, where none is given. */
const USUAL_QUALIFIERS: ReadonlyMap<string, Expr> = new Map([
  ["root", num(2)],
  ["log", num(10)],
]);

/** What the names in a formula stand for. */
export interface Meanings {
  readonly time: Expr;
  of(id: string, at: Element): Expr;
  rateOf(id: string, at: Element): Expr;
  /** What they stood for `lag` earlier. */
  earlier(lag: Expr, at: Element): Meanings;
}

type Piece = readonly [value: Expr, test: Expr];

function piecewise(pieces: readonly Piece[], otherwise: Expr): Expr {
  if (pieces.length <= MAX_CHAINED_PIECES)
    return pieces.reduceRight((rest, [value, test]) => call("if", test, value, rest), otherwise);
  const first = pieces.slice(0, pieces.length >> 1);
  const second = pieces.slice(pieces.length >> 1);
  return call(
    "if",
    anyOf(first.map(([, test]) => test)),
    piecewise(first.slice(0, -1), first.at(-1)![0]),
    piecewise(second, otherwise),
  );
}

/** Turns MathML into expressions, with function definitions inlined. */
export class MathReader {
  private readonly functions: ReadonlyMap<string | undefined, Element>;
  private depth = 0;
  private work = 0;

  constructor(
    private readonly file: XmlFile,
    model: Element,
    /** The function that an exported spec's `new(…)` became. */
    private readonly mark: string | undefined,
    private readonly note: (at: Element, message: string) => void,
  ) {
    this.functions = new Map(
      listIn(model, "listOfFunctionDefinitions").map((own) => [attributeOf(own, "id"), own]),
    );
  }

  /** Undefined for NaN. */
  number(text: string, at: Element): Expr | undefined {
    const [, sign, digits, exponent] =
      /^([-+]?)(\d+\.?\d*|\.\d+|inf|nan)(?:e([-+]?0*\d{1,3}))?$/i.exec(text.trim()) ??
      this.file.invalid(at, `\`${text.slice(0, 40)}\` is not a number`);
    if (/nan/i.test(digits!)) return undefined;
    if (/inf/i.test(digits!)) this.note(at, `infinity is written as ${HUGE}`);
    const value = Rational.parse(/inf/i.test(digits!) ? HUGE : `${digits}e${exponent ?? 0}`);
    return num(sign === "-" ? value.negated() : value);
  }

  /** The formula of a rule, a kinetic law or the like, if it has one. */
  formulaIn(owner: Element | undefined, meanings: Meanings): Expr | undefined {
    const [body] = childrenOf(childOf(owner, "math"));
    return body && asNumber(this.read(body, meanings));
  }

  private read(element: Element, meanings: Meanings): Expr {
    this.depth++;
    this.work++;
    if (this.depth > MAX_FORMULA_DEPTH || this.work > MAX_ELEMENTS_READ)
      fail(
        "limit",
        this.file.spanOf(element),
        "this formula is circular, or too large when written out",
        "Look for functions or rules that use each other.",
      );
    try {
      return this.meaningOf(element, meanings);
    } finally {
      this.depth--;
    }
  }

  private only(parent: Element, meanings: Meanings, at = 0): Expr {
    return this.read(
      childrenOf(parent)[at] ?? this.file.invalid(parent, `<${parent.localName}> lacks a part`),
      meanings,
    );
  }

  private meaningOf(element: Element, meanings: Meanings): Expr {
    const name = element.localName!;
    switch (name) {
      case "ci":
        return meanings.of(element.textContent!.trim(), element);
      case "cn":
        return this.literal(element);
      case "infinity":
        return this.number("inf", element)!;
      case "semantics":
        return this.only(element, meanings);
      case "apply":
        return this.applied(element, meanings);
      case "piecewise":
        return this.pieces(element, meanings);
      default:
        if (name === "notanumber" && element.parentNode?.localName !== "otherwise")
          this.file.refuse(element, "a spec cannot hold a value that is not a number");
        if (symbolOf(element) === "time") return meanings.time;
        if (symbolOf(element) === "avogadro") return this.number("6.02214179e23", element)!;
        return (
          CONSTANTS.get(name) ??
          this.file.refuse(element, `<${name}> is not part of SBML's core mathematics`)
        );
    }
  }

  private pieces(element: Element, meanings: Meanings): Expr {
    const pieces = childrenOf(element, "piece").map((piece): Piece => [
      asNumber(this.only(piece, meanings)),
      asTest(this.only(piece, meanings, 1)),
    ]);
    const otherwise = childOf(element, "otherwise");
    const rest = otherwise ? asNumber(this.only(otherwise, meanings)) : UNDEFINED;
    if (!isUndefined(rest) || pieces.length === 0) return piecewise(pieces, rest);
    const gap = "a piecewise formula has no value outside its pieces";
    this.note(element, `${gap}, so its last piece is extended`);
    return piecewise(pieces.slice(0, -1), pieces.at(-1)![0]);
  }

  private literal(element: Element): Expr {
    const parts = [""];
    for (let node = element.firstChild; node; node = node.nextSibling) {
      if (node.localName === "sep") parts.push("");
      else if (node.nodeType !== node.COMMENT_NODE)
        parts[parts.length - 1] += node.textContent!.trim();
    }
    if ((attributeOf(element, "base") ?? "10") !== "10")
      this.file.refuse(element, "this number is not in base 10");
    if (attributeOf(element, "type") !== "rational")
      return this.number(parts.join("e"), element) ?? UNDEFINED;
    return div(
      this.number(parts[0]!, element) ?? UNDEFINED,
      this.number(parts[1] ?? "1", element) ?? UNDEFINED,
    );
  }

  private applied(element: Element, meanings: Meanings): Expr {
    const [head, ...rest] = childrenOf(element);
    if (!head) return this.file.invalid(element, "<apply> is empty");
    const name = symbolOf(head) ?? head.localName!;
    if (name === "delay") {
      if (rest.length !== 2) this.file.invalid(head, "a delay takes a value and a lag");
      const lag = asNumber(this.read(rest[1]!, meanings));
      return this.read(rest[0]!, meanings.earlier(lag, head));
    }
    if (name === "rateOf" && rest[0]?.localName === "ci")
      return meanings.rateOf(rest[0].textContent!.trim(), rest[0]);
    const qualifier = rest.find(
      ({ localName }) => localName === "degree" || localName === "logbase",
    );
    const args = rest.filter((own) => own !== qualifier).map((own) => this.read(own, meanings));
    if (name === "ci") return this.called(head, args, rest, meanings);
    const { least, most, isLogical, apply } =
      OPERATORS.get(name) ??
      this.file.refuse(head, `<${name}> is not part of SBML's core mathematics`);
    const usual = USUAL_QUALIFIERS.get(name);
    if (usual) args.unshift(qualifier ? this.only(qualifier, meanings) : usual);
    if (args.length < least || args.length > most)
      this.file.invalid(head, `<${name}> has the wrong number of arguments`);
    return apply(...args.map(isLogical ? asTest : asNumber));
  }

  private called(
    head: Element,
    args: readonly Expr[],
    given: readonly Element[],
    outer: Meanings,
  ): Expr {
    const id = head.textContent!.trim();
    if (id === this.mark && args.length === 1) return call("new", args[0]!);
    const definition =
      this.functions.get(id) ?? this.file.invalid(head, `the function \`${id}\` is not defined`);
    // Tools put a placeholder in the place of a function that SBML lacks, and name the real one in
    // an annotation.
    const real = childrenOf(childOf(definition, "annotation")).find(({ namespaceURI }) =>
      /^http:\/\/sbml\.org\/annotations\/(?:symbols|distribution)/.test(namespaceURI ?? ""),
    );
    if (attributeOf(real, "definition")?.endsWith("/Derivative") && given[0]?.localName === "ci")
      return outer.rateOf(given[0].textContent!.trim(), given[0]);
    if (real)
      this.file.refuse(
        head,
        `the function \`${id}\` stands for a random draw or the like, which a spec cannot express`,
      );
    const math = childOf(definition, "math");
    const lambda =
      childOf(childOf(math, "semantics") ?? math, "lambda") ??
      this.file.refuse(definition, `${labelOf(definition)} has no formula`);
    const names = childrenOf(lambda, "bvar").map((own) => own.textContent!.trim());
    if (names.length !== args.length)
      this.file.invalid(head, `the function \`${id}\` takes ${names.length} arguments`);
    const inside = (caller: Meanings, values: readonly Expr[]): Meanings => ({
      time: caller.time,
      of: (name, at) => values[names.indexOf(name)] ?? caller.of(name, at),
      rateOf: (name, at) =>
        caller.rateOf(given[names.indexOf(name)]?.textContent!.trim() ?? name, at),
      earlier: (lag, at) => {
        const then = caller.earlier(lag, at);
        return inside(
          then,
          given.map((own) => this.read(own, then)),
        );
      },
    });
    return this.only(lambda, inside(outer, args), names.length);
  }
}

const symbolOf = (element: Element): string | undefined =>
  element.localName === "csymbol"
    ? /^http:\/\/www\.sbml\.org\/sbml\/symbols\/(\w+)$/.exec(
        attributeOf(element, "definitionURL") ?? "",
      )?.[1]
    : undefined;
