import { neg, productOf, sub, sumOf } from "../../algebra/arithmetic.js";
import { type Expr, isZero, MINUS_ONE, same } from "../../algebra/expression.js";
import { memoisedFold, nodesOf, withArgs } from "../../algebra/traverse.js";
import type { Cause } from "../causes.js";
import type { Sides } from "../claims.js";

const MAX_EDITS = 400;

interface Edit {
  readonly part: Expr;
  readonly mended: Expr;
  readonly cause: Cause;
}

/** The wrong signs, extra terms and extra factors that a sum or product could have. */
function editsOf(part: Expr, side: Expr): Edit[] {
  const within = same(part, side) ? undefined : part;
  return part.args.flatMap((arg, at): Edit[] => {
    const others = part.args.toSpliced(at, 1);
    if (part.kind === "product" && !same(arg, MINUS_ONE))
      return [
        {
          part,
          mended: productOf(others),
          cause: { kind: "extra factor", within: part, factor: arg },
        },
      ];
    if (part.kind !== "sum") return [];
    return [
      { part, mended: sumOf([...others, neg(arg)]), cause: { kind: "sign", within: arg } },
      { part, mended: sumOf(others), cause: { kind: "extra term", within, term: arg } },
    ];
  });
}

/** One small edit that makes an equation true. `isRight` is given its left side less its right. */
export function slipIn(sides: Sides, isRight: (difference: Expr) => boolean): Cause | undefined {
  const edits = sides.flatMap((side, at) =>
    nodesOf([side], (expr) => (expr.kind === "named" ? [] : expr.args))
      .flatMap((part) => editsOf(part, side))
      .map((edit) => ({ ...edit, side, other: sides[1 - at]! })),
  );
  return edits.slice(0, MAX_EDITS).find(({ part, mended, side, other }) => {
    const edit = memoisedFold<Expr>((expr, args) =>
      same(expr, part) ? mended : withArgs(expr, args),
    );
    const difference = sub(edit(side), other);
    return !isZero(difference) && isRight(difference);
  })?.cause;
}
