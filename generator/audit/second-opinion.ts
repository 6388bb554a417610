import type { Decimal } from "decimal.js";
import type { ConfigOptions, EvalFunction, MathJsInstance } from "mathjs";
import { evaluator } from "../algebra/evaluate.js";
import type { Expr } from "../algebra/expression.js";
import { Precise } from "../algebra/precise.js";
import { finder, memoisedFold, namesIn } from "../algebra/traverse.js";
import { sampleValues } from "../derive/context.js";
import { SymbolicAnalysis } from "../derive/symbolic-analysis.js";
import { fail } from "../diagnostics/diagnostic.js";

/** mathjs derives trees, not shared graphs, so larger models would take it too long. */
const MAX_TREE_NODES = 3000;
const MAX_RECHECKED_STATES = 20;
const SLOPE_TOLERANCE = 1e-7;
/** How many of the last digits may be lost to rounding. */
const GUARD_DIGITS = 25;
const IN_FLOATS: ConfigOptions = { number: "number", relTol: 1e-12, absTol: 1e-15 };
const IN_BIG_NUMBERS: ConfigOptions = { number: "BigNumber", relTol: 1e-300, absTol: 1e-310 };

function disagree(what: string): never {
  fail(
    "internal",
    undefined,
    `Kermack and mathjs disagree about ${what}. That is our own fault, so no verdict is given`,
  );
}

/**
 * One operation in full brackets. Only our own names and digits reach mathjs, never a user's text.
 */
function operationText(
  expr: Expr,
  args: readonly string[],
  rename: (name: string) => string,
): string {
  if (expr.kind === "number") return `(${expr.value.num}/${expr.value.den})`;
  if (expr.kind === "symbol") return rename(expr.name);
  if (expr.kind !== "call")
    return `(${args.join({ sum: " + ", product: " * ", power: " ^ " }[expr.kind as "sum"])})`;
  if (expr.name === "if") return `(${args[0]} ? ${args[1]} : ${args[2]})`;
  if (expr.name === "pi") return "pi";
  return /^\W|^(and|or)$/.test(expr.name)
    ? `(${args.join(` ${expr.name} `)})`
    : `${expr.name}(${args.join(", ")})`;
}

/** An independent check of the audit by mathjs. */
export class SecondOpinion {
  private readonly instances = new Map<number | undefined, MathJsInstance>();
  private readonly compiled = new Map<string, EvalFunction>();
  private readonly powers = new Map<string, unknown>();
  /** Undefined while mathjs works in floats. */
  private digits: number | undefined;

  constructor(private readonly library: MathJsInstance) {}

  /**
   * An instance is slow to set up, so one serves each precision. None may change its own, since
   * all instances of a precision share the first one's π.
   */
  private get math(): MathJsInstance {
    const { digits, instances } = this;
    if (!instances.has(digits)) {
      const options = digits === undefined ? IN_FLOATS : { ...IN_BIG_NUMBERS, precision: digits };
      instances.set(digits, this.library.create(options as never));
    }
    return instances.get(digits)!;
  }

  private workWith(digits: number | undefined): void {
    if (digits === this.digits) return;
    this.digits = digits;
    this.compiled.clear();
  }

  private operate(expr: Expr, args: readonly unknown[]): unknown {
    const names = args.map((_, at) => `v${at}`);
    const text = operationText(expr, names, String);
    if (!this.compiled.has(text)) this.compiled.set(text, this.math.parse(text).compile());
    return this.compiled.get(text)!.evaluate(new Map(names.map((name, at) => [name, args[at]])));
  }

  /** A power is slow, and the claims of a paper ask for the same ones at the same points. */
  private power(expr: Expr, args: readonly unknown[]): unknown {
    if (!args.every((arg) => this.math.isBigNumber(arg))) return this.operate(expr, args);
    const key = `${this.digits} ${args.map((arg) => arg.valueOf()).join()}`;
    if (!this.powers.has(key)) this.powers.set(key, this.operate(expr, args));
    return this.powers.get(key);
  }

  /** Has mathjs derive each entry that it can, and compares at one point. */
  checkJacobian(analysis: SymbolicAnalysis): void {
    const { system, states } = analysis.context;
    if (states.length > MAX_RECHECKED_STATES) return;
    this.workWith(undefined);
    const names = [...new Set([...states, ...namesIn(system.states.map(({ rhs }) => rhs))])];
    const rename = (name: string): string => `x${names.indexOf(name)}`;
    const treeSize = memoisedFold<number>((_, inner) => inner.reduce((a, b) => a + b, 1));
    const textOf = memoisedFold<string>((expr, args) => operationText(expr, args, rename));
    const isBeyond = finder(
      (expr) =>
        expr.kind === "call" && !/^(exp|log|a?(sin|cos|tan)|(sin|cos|tan)h|pi)$/.test(expr.name),
    );
    const scope = Object.fromEntries(names.map((name) => [rename(name), sampleValues(0)(name)]));
    const ours = evaluator(sampleValues(0));
    system.states.forEach(({ rhs, name }, row) => {
      if (isBeyond(rhs) || treeSize(rhs) > MAX_TREE_NODES) return;
      const tree = this.math.parse(textOf(rhs));
      states.forEach((by, column) => {
        const theirs: unknown = this.math
          .derivative(tree, rename(by), { simplify: false })
          .evaluate(scope);
        const own = ours(analysis.jacobian()[row]![column]!);
        const allowed = SLOPE_TOLERANCE * (Math.abs(own) + Math.abs(ours(rhs)));
        if (typeof theirs === "number" && Math.abs(theirs - own) > allowed)
          disagree(`the derivative of ${name}'s rate by ${by}`);
      });
    });
  }

  /**
   * Evaluates formulas with BigNumber. `valueOf` gives the symbols' values. Undefined where one is
   * not real.
   */
  private evaluate(
    exprs: readonly Expr[],
    valueOf: (expr: Expr) => Decimal,
    digits: number,
  ): Decimal[] | undefined {
    this.workWith(digits);
    const { math } = this;
    const precise = Precise.to(digits);
    const own = (value: unknown): Decimal => {
      if (math.isBigNumber(value)) return new precise.Number(value.toString());
      return new precise.Number(typeof value === "boolean" ? Number(value) : NaN);
    };
    const visit = memoisedFold<unknown>((expr, args) => {
      if (expr.kind === "symbol") return math.bignumber(valueOf(expr).toString());
      // BigNumber's gamma takes only whole numbers.
      if (expr.kind === "call" && expr.name === "Gamma")
        return math.bignumber(precise.gamma(own(args[0])).toString());
      return expr.kind === "power" ? this.power(expr, args) : this.operate(expr, args);
    });
    try {
      const values = exprs.map(visit).map(own);
      return values.every((value) => value.isFinite()) ? values : undefined;
    } catch {
      return undefined;
    }
  }

  /**
   * Both sides must come out as they did for us, and `areEqual` must be borne out if it is given.
   * Tells whether mathjs could check.
   */
  confirm(
    label: string,
    sides: readonly [Expr, Expr],
    valueOf: (expr: Expr) => Decimal,
    digits: number,
    areEqual?: boolean,
  ): boolean {
    const theirs = this.evaluate(sides, valueOf, digits);
    if (!theirs) return false;
    const terms = sides
      .flatMap((side) => [side, ...(side.kind === "sum" ? side.args : [])])
      .map((part) => valueOf(part).abs());
    const noise = terms.reduce((a, b) => a.plus(b)).times(`1e${GUARD_DIGITS - digits}`);
    if (theirs.some((value, at) => value.minus(valueOf(sides[at]!)).abs().gt(noise)))
      disagree(`the values in the claim ${label}`);
    const isGap = theirs[0]!.minus(theirs[1]!).abs().gt(noise);
    if (areEqual && isGap) disagree(`the claim ${label}`);
    return areEqual !== false || isGap;
  }
}
