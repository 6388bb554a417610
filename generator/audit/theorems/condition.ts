import { add, div, pow, sub } from "../../algebra/arithmetic.js";
import { evaluator } from "../../algebra/evaluate.js";
import { type Expr, isCall, num, ONE, symbol, unnamed } from "../../algebra/expression.js";
import { dependence, substitute, withArgs } from "../../algebra/traverse.js";
import type { Accepts } from "../../derive/global/refute/counterexample.js";
import { Prover, type Sign } from "../../derive/proofs/prover.js";
import type { Threshold } from "../../derive/reproduction/thresholds.js";
import type { SymbolicAnalysis } from "../../derive/symbolic-analysis.js";
import { Canonical } from "../canonical.js";
import { R0 } from "../claim-resolver.js";

export type Side = "below" | "above";

/** What a theorem may take for granted about R0. */
export interface Hypothesis {
  /**
   * Whether R0, or one strain's number, is on a side of 1 at all values that are meant.
   * `orEqual` allows 1 itself.
   */
  implies(side: Side, options?: { threshold?: Threshold | undefined; orEqual?: boolean }): boolean;
}

export const conjunctsOf = (test: Expr): Expr[] =>
  isCall(test, "and") ? test.args.flatMap(conjunctsOf) : [test];

const OPPOSITES: Readonly<Record<string, string>> = { "<": ">=", "<=": ">", ">": "<=", ">=": "<" };

/** An inequality as a formula that is positive, or at least not negative, where it is true. */
function gapOf(test: Expr, isNegated = false): { gap: Expr; isStrict: boolean } | undefined {
  if (isCall(test, "not")) return gapOf(test.args[0]!, !isNegated);
  if (test.kind !== "call" || !(test.name in OPPOSITES)) return undefined;
  const relation = isNegated ? OPPOSITES[test.name]! : test.name;
  const [left, right] = test.args as [Expr, Expr];
  const gap = relation.startsWith("<") ? sub(right, left) : sub(left, right);
  return { gap, isStrict: !relation.endsWith("=") };
}

/** The formulas in the parameters that some tests say are positive. */
export const positivesOf = (tests: readonly Expr[]): Expr[] =>
  tests.flatMap((test) => {
    const { gap, isStrict } = gapOf(test) ?? {};
    return gap && isStrict ? [substitute(gap, [[R0, ONE]])] : [];
  });

/** The `when` of a claim. It implies a side if it is proved false all over the other. */
export class Condition implements Hypothesis {
  private readonly prover: Prover;

  constructor(
    private readonly symbolic: SymbolicAnalysis,
    readonly tests: readonly Expr[],
  ) {
    this.prover = new Prover(symbolic.context);
  }

  readonly accepts: Accepts = (values, r0) => {
    const valueOf = evaluator((name) => (name === R0 ? r0 : values(name)));
    return this.tests.every((test) => valueOf(test) === 1);
  };

  /** The sign of a formula with R0 at a value. A square stands there, so that roots come out. */
  private signAt(gap: Expr, r0: Expr): Sign | undefined {
    const canonical = new Canonical(this.symbolic.context);
    const fraction = canonical.of(substitute(gap, [[R0, pow(r0, num(2))]]));
    return fraction && this.prover.sign(canonical.field.write(fraction));
  }

  private boundsR0(test: Expr, side: Side, orEqual: boolean): boolean {
    const { gap, isStrict } = gapOf(test) ?? {};
    if (!gap || !dependence([R0])(gap)) return false;
    const beyond = add(ONE, symbol("#excess"));
    if (this.signAt(gap, side === "below" ? beyond : div(ONE, beyond)) !== -1) return false;
    return orEqual || isStrict || this.signAt(gap, ONE) === -1;
  }

  /** For a test in the parameters, such as `beta < gamma + mu`. */
  private bounds(test: Expr, threshold: Threshold, side: Side, orEqual: boolean): boolean {
    const { gap, isStrict } = gapOf(test) ?? {};
    if (!gap || dependence([R0])(gap)) return false;
    const otherSide = { threshold, isAbove: side === "below" };
    const isFalseThere = [gap, this.squaredGap(test)].some(
      (one) => one && this.prover.sign(one, otherSide) === -1,
    );
    return isFalseThere && (orEqual || !!isStrict);
  }

  /** A paper's own R0 may be a root, of which the prover knows only the square. */
  private squaredGap(test: Expr): Expr | undefined {
    if (isCall(test, "not") || test.args.some((side) => this.prover.sign(side) !== 1))
      return undefined;
    const squares = test.args.map((side) => pow(unnamed(side), num(2)));
    return gapOf(withArgs(test, squares))?.gap;
  }

  private some(follows: (test: Expr) => boolean): boolean {
    const holds = (test: Expr): boolean => {
      if (isCall(test, "and")) return test.args.some(holds);
      return isCall(test, "or") ? test.args.every(holds) : follows(test);
    };
    return this.tests.some(holds);
  }

  implies(
    side: Side,
    { threshold, orEqual = false }: Parameters<Hypothesis["implies"]>[1] = {},
  ): boolean {
    const all = this.symbolic.thresholds();
    const ofStrain = (one: Threshold): boolean =>
      this.some((test) => this.bounds(test, one, side, orEqual));
    const ofWhole = this.some((test) => this.boundsR0(test, side, orEqual));
    // R0 is the largest of the strains' numbers.
    if (threshold && all.length > 1) return ofStrain(threshold) || (side === "below" && ofWhole);
    return (
      ofWhole || (side === "above" ? all.some(ofStrain) : all.length > 0 && all.every(ofStrain))
    );
  }
}

const ROUNDING = 1e-9;

/** What one choice of values says about R0. */
export function hypothesisAt(symbolic: SymbolicAnalysis, r0: number): Hypothesis {
  return {
    implies(side, { threshold } = {}) {
      const isOfStrain = threshold && symbolic.thresholds().length > 1;
      const value = isOfStrain ? symbolic.context.valueOf(threshold.symbol) : r0;
      return side === "below" ? value < 1 - ROUNDING : value > 1 + ROUNDING;
    },
  };
}
