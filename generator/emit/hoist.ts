import { coreOf, neg, overAndUnder, productOf, sumOf } from "../algebra/arithmetic.js";
import { asPower, type Expr, isNegated, MINUS_ONE } from "../algebra/expression.js";
import { isTest } from "../algebra/functions.js";
import { freeIndexFinder, type Index } from "../algebra/indices.js";
import { withSignOutside } from "../algebra/simplify.js";
import { memoisedFold, nodesOf, withEqualArgs } from "../algebra/traverse.js";
import type { Target } from "../model/model.js";
import { toText } from "../print/text.js";
import { isLeaf, referenceTo } from "./shapes.js";
import type { Storage } from "./storage.js";

export interface Constant {
  readonly target: Target;
  readonly variables: readonly Index[];
  readonly value: Expr;
}

function nameOf(value: Expr): string {
  if (value.kind === "named") return value.name.replace("#", "");
  const words =
    value.size > 4
      ? "#"
      : toText(value)
          .replace(/\[.*?\]/g, "")
          .replace(/ \+ /g, "_plus_")
          .replace(/ ?- ?/g, "_minus_")
          .replace(/\//g, "_over_");
  return /[#^]/.test(words) || words.length > 30
    ? "constant"
    : words
        .replace(/\(0\)/g, "0")
        .replace(/\W+/g, "_")
        .replace(/^_|_$/g, "")
        .replace(/^1_/, "one_")
        .replace(/^(?=\d)/, "times_");
}

/** Takes what does not change between two switches out of the rates, to be worked out once. */
export class Hoister {
  readonly constants: Map<string, Constant> = new Map();
  readonly apply: (expr: Expr) => Expr;
  private readonly freeIn = freeIndexFinder();

  constructor(
    private readonly storage: Storage,
    private readonly varies: (expr: Expr) => boolean,
    private readonly holdsState: (expr: Expr) => boolean,
  ) {
    const parts = (expr: Expr): readonly Expr[] =>
      this.isHoisted(expr) || isLeaf(expr) ? [] : this.regrouped(expr);
    this.apply = memoisedFold((expr, args) => {
      if (this.isHoisted(expr))
        return isNegated(expr) ? neg(this.store(neg(expr))) : this.store(expr);
      if (isLeaf(expr)) return expr;
      return expr.kind === "sum"
        ? sumOf(args)
        : expr.kind === "product"
          ? productOf(args)
          : withEqualArgs(expr, args);
    }, parts);
  }

  private isHoisted(expr: Expr): boolean {
    if (
      this.varies(expr) ||
      isLeaf(coreOf(expr)) ||
      isTest(expr) ||
      expr.args.length === 0 ||
      this.isDivisor(expr)
    )
      return false;
    // A product of arrays over different indices would be far larger than they are.
    const count = this.freeIn(expr).length;
    return (
      count <= 1 ||
      nodesOf([expr]).some((part) => part.kind === "element" && this.freeIn(part).length === count)
    );
  }

  private isDivisor(expr: Expr): boolean {
    const [, exponent] = asPower(expr);
    return exponent.kind === "number" && isNegated(exponent);
  }

  /** The arguments, with the constant ones joined. A state's divisor stays a divisor, so that 0/0 can be seen. */
  private regrouped(expr: Expr): readonly Expr[] {
    if ((expr.kind !== "sum" && expr.kind !== "product") || !this.varies(expr)) return expr.args;
    const keepsDivisors = expr.kind === "product" && overAndUnder(expr)[0].some(this.holdsState);
    const isJoined = (arg: Expr): boolean =>
      !this.varies(arg) && arg.key !== MINUS_ONE.key && !(keepsDivisors && this.isDivisor(arg));
    const joined = (expr.kind === "sum" ? sumOf : productOf)(expr.args.filter(isJoined));
    if (!this.isHoisted(joined)) return expr.args;
    return [withSignOutside(joined), ...expr.args.filter((arg) => !isJoined(arg))];
  }

  private store(value: Expr): Expr {
    const variables = this.freeIn(value);
    const target = referenceTo(
      this.storage.nameFor(`constant ${value.key}`, nameOf(value)),
      variables,
    );
    this.storage.allocate(
      target.name,
      variables.map(({ axis }) => axis),
    );
    this.constants.set(target.name, { target, variables, value });
    return target;
  }
}
