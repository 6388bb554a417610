import { div } from "../algebra/arithmetic.js";
import { differentiate } from "../algebra/differentiate.js";
import { constantValue, evaluator } from "../algebra/evaluate.js";
import { type Expr, isZero, num, symbol, ZERO } from "../algebra/expression.js";
import { freeIndexFinder, instantiator } from "../algebra/indices.js";
import { dependence, substitute } from "../algebra/traverse.js";
import { fail } from "../diagnostics/diagnostic.js";
import { isMark } from "../syntax/lexer.js";
import { parseFragment } from "../syntax/parse.js";
import { type Reference, referencesIn, type Syntax } from "../syntax/tree.js";
import type { Model } from "./model.js";
import { Resolver } from "./resolve.js";
import { elementsOf } from "./settings.js";
import { systemOf } from "./system.js";

const MAX_AUXILIARY_DEGREE = 30;

const syntaxOf = (model: Model, origin: string, text: string): Syntax =>
  parseFragment(origin, text, model.scope.tree.vocabulary, (parser) => parser.value());

/** Splits an option's text at each `=` that is not part of a subscript, as in `N[>=65]=1`. */
export function splitAtEquals(text: string): string[] {
  const parts = [""];
  for (const [piece] of text.matchAll(/\[(?:"[^"]*"|[^\]"])*\]|[^]/g)) {
    if (piece === "=") parts.push("");
    else parts[parts.length - 1] += piece;
  }
  return parts;
}

/** An expression of the spec, given as an option. */
export const parseExpression = (model: Model, origin: string, text: string): Expr =>
  new Resolver(model.scope).observed(syntaxOf(model, origin, text));
/** A formula in the parameters and initial values, given as an option. */
export const parseConstant = (model: Model, origin: string, text: string): Expr =>
  new Resolver(model.scope).constant(syntaxOf(model, origin, text));

export function numberFrom(model: Model, origin: string, expr: Expr): number {
  const value =
    expr.kind === "number"
      ? constantValue(expr)
      : evaluator(systemOf(model).values)(instantiator()(expr, new Map()));
  return Number.isFinite(value)
    ? value
    : fail(
        "missing-value",
        undefined,
        `${origin} needs a number`,
        "Give a number, or a formula in parameters that have values.",
      );
}

/** A number as typed in an option: `0,5`, `1/100`, `5%` or a formula in the parameters. */
export const numberOf = (model: Model, origin: string, text: string): number =>
  numberFrom(model, origin, parseConstant(model, origin, text));

/** A state or a whole array by its name, or else the elements that the subscripts pick. */
function statesNamed({ scope }: Model, reference: Reference): string[] {
  const target = new Resolver(scope).target(reference, "state");
  if (reference.subscripts.length === 0) return [target.name];
  return elementsOf({ target, variables: freeIndexFinder()(target) });
}

/**
 * Reads `-1`, a free name such as `h`, or `S=-1, I=h2`. The key undefined stands for all other
 * states.
 */
export function parseHbar(model: Model, texts: readonly string[]): Map<string | undefined, Expr> {
  const { scope } = model;
  const valueOf = (syntax: Syntax): Expr => {
    const free = referencesIn(syntax).filter(({ name }) => !scope.declarations.has(name));
    return Object.assign(new Resolver(scope), {
      implicit: new Map(free.map(({ name }) => [name, symbol(name)])),
    }).constant(syntax);
  };
  return new Map(
    texts.flatMap((text) =>
      parseFragment(
        "--hbar",
        text,
        scope.tree.vocabulary,
        (parser): [string | undefined, Expr][] => {
          if (!parser.cursor.tokens.some((token) => isMark(token, "=")))
            return [[undefined, valueOf(parser.value())]];
          const assignments = parser.cursor.commaSeparated(() => parser.assignment());
          return assignments.flatMap(({ target, value }) =>
            statesNamed(model, target).map((name): [string, Expr] => [name, valueOf(value)]),
          );
        },
      ),
    ),
  );
}

/** The coefficients of HAM's auxiliary polynomial, from t^0 up. */
export function parseAuxiliary(model: Model, text: string): Expr[] {
  const syntax = syntaxOf(model, "--auxiliary", text);
  const coefficients: Expr[] = [];
  for (
    let rest = new Resolver(model.scope).value(syntax);
    !isZero(rest);
    rest = div(differentiate(rest, "t"), num(coefficients.length))
  ) {
    coefficients.push(substitute(rest, [["t", ZERO]]));
    const isRough = rest.kind === "call" && dependence(["t"])(rest);
    if (
      isRough ||
      rest.size > 1000 ||
      coefficients.length > MAX_AUXILIARY_DEGREE ||
      model.scope.varies(coefficients.at(-1)!)
    ) {
      fail(
        "wrong-kind",
        syntax.span,
        "the auxiliary function must be a polynomial in t",
        "Write it as, say, `1 + 2*t`.",
      );
    }
  }
  return coefficients;
}

/** The plain name of a parameter or state, or of one element, however it was typed. */
export function parseName(model: Model, origin: string, text: string, only?: "state"): string {
  const reference = parseFragment(origin, text, model.scope.tree.vocabulary, (parser) =>
    parser.expressions.target(),
  );
  const lowering = new Resolver(model.scope);
  const target = only
    ? lowering.target(reference, only)
    : lowering.target(reference, "param", "state");
  if (lowering.variables.size > 0)
    fail(
      "bad-index",
      reference.span,
      `\`${target.name}\` has several elements`,
      "Name one of them.",
    );
  return elementsOf({ target, variables: [] })[0]!;
}
