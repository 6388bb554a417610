import { coreOf, neg, overAndUnder, productOf, sumOf } from "../../algebra/arithmetic.js";
import { type Expr, isNegated, MINUS_ONE, same } from "../../algebra/expression.js";
import { isTest } from "../../algebra/functions.js";
import { freeIndexFinder, type Index } from "../../algebra/indices.js";
import { withSignOutside } from "../../algebra/simplify.js";
import { memoisedFold, nodesOf, withEqualArgs } from "../../algebra/traverse.js";
import type { Target } from "../../model/model.js";
import { toText } from "../../print/text.js";
import type { Facts } from "../facts.js";
import { isDivisor, isLeaf } from "../shapes.js";
import { labelOf, type Storage } from "../storage.js";
import { mapFormulas } from "../walk.js";
import type { Draft } from "./draft.js";

export interface Constant {
  readonly target: Target;
  readonly variables: readonly Index[];
  readonly value: Expr;
}

/** A label spells out a formula of up to this many names and numbers, in this many characters. */
const MAX_SPELLED_SIZE = 4;
const MAX_LABEL_LENGTH = 30;

/** A short formula in words, such as `sigma_plus_mu`. */
export function constantLabel(value: Expr): string {
  if (value.kind === "named" || value.kind === "symbol") return labelOf(value.name);
  if (value.size > MAX_SPELLED_SIZE) return "constant";
  const words = toText(value)
    .replace(/\[.*?\]/g, "")
    .replaceAll("+", " plus ")
    .replaceAll("-", " minus ")
    .replaceAll("/", " over ");
  const label = labelOf(words);
  if (words.includes("^") || label.length > MAX_LABEL_LENGTH) return "constant";
  return label.replace(/^1_/, "one_").replace(/^(?=\d)/, "times_");
}

/** Takes out of formulas what does not change between two time switches, to be worked out once. */
export class Hoister {
  /** All that has been taken out, by name. */
  readonly constants: Map<string, Constant> = new Map();
  readonly apply: (expr: Expr) => Expr;
  private readonly freeIn = freeIndexFinder();

  constructor(
    private readonly storage: Storage,
    private readonly facts: Facts,
  ) {
    this.apply = memoisedFold(
      (expr, args) => this.rebuilt(expr, args),
      (expr) => (this.isHoisted(expr) || isLeaf(expr) ? [] : this.regrouped(expr)),
    );
  }

  from(drafts: readonly Draft[]): Draft[] {
    return drafts.map((draft) => ({ ...draft, body: mapFormulas(draft.body, this.apply) }));
  }

  private rebuilt(expr: Expr, args: readonly Expr[]): Expr {
    if (this.isHoisted(expr))
      return isNegated(expr) ? neg(this.store(neg(expr))) : this.store(expr);
    if (isLeaf(expr)) return expr;
    if (expr.kind === "sum") return sumOf(args);
    return expr.kind === "product" ? productOf(args) : withEqualArgs(expr, args);
  }

  private isHoisted(expr: Expr): boolean {
    if (this.facts.varies(expr) || expr.args.length === 0) return false;
    if (isLeaf(coreOf(expr)) || isTest(expr) || isDivisor(expr)) return false;
    if (expr.kind === "total") return true;
    // A product of arrays over different indices would be far larger than they are.
    const rank = this.freeIn(expr).length;
    const isAsLarge = (part: Expr): boolean =>
      part.kind === "element" && this.freeIn(part).length === rank;
    return rank <= 1 || nodesOf([expr]).some(isAsLarge);
  }

  /** The arguments, with the constant ones joined. */
  private regrouped(expr: Expr): readonly Expr[] {
    const { varies, holdsState } = this.facts;
    if ((expr.kind !== "sum" && expr.kind !== "product") || !varies(expr)) return expr.args;
    // A state's divisor stays a divisor, so that a guard can see 0/0.
    const keepsDivisors = expr.kind === "product" && overAndUnder(expr)[0].some(holdsState);
    const isJoined = (arg: Expr): boolean =>
      !varies(arg) && !same(arg, MINUS_ONE) && !(keepsDivisors && isDivisor(arg));
    const join = expr.kind === "sum" ? sumOf : productOf;
    const joined = join(expr.args.filter(isJoined));
    if (!this.isHoisted(joined)) return expr.args;
    return [withSignOutside(joined), ...expr.args.filter((arg) => !isJoined(arg))];
  }

  private store(value: Expr): Expr {
    const variables = this.freeIn(value);
    const name = this.storage.nameFor(`constant ${value.key}`, constantLabel(value));
    const target = this.storage.store(name, variables);
    this.constants.set(name, { target, variables, value });
    this.facts.define(name, value);
    return target;
  }
}
