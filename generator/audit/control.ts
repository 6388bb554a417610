// Claims about Pontryagin's conditions.
import { neg } from "../algebra/arithmetic.js";
import { type Expr, isCall, isZero, symbol } from "../algebra/expression.js";
import { dependence, memoisedFold, withArgs } from "../algebra/traverse.js";
import type { Analysis } from "../derive/analysis.js";
import type { Characterisation } from "../derive/control/characterisation.js";
import { adjointNamer } from "../model/controls.js";
import { printerFor } from "../print/spec-printer.js";
import { Canonical } from "./canonical.js";
import type { ControlSubject } from "./control-subjects.js";
import { type Judgement, withNotes } from "./finding.js";

interface Derived {
  readonly meanings: readonly { readonly formula: Expr; readonly value: number }[];
  readonly doubt?: string;
  readonly assumptions?: readonly string[];
}

function characterisationOf(analysis: Analysis, name: string): Characterisation {
  const { pontryagin, controls } = analysis.control();
  return pontryagin.control(controls.find(({ control }) => control.name === name)!)!;
}

export function deriveCondition(analysis: Analysis, { kind, name }: ControlSubject): Derived {
  if (kind !== "optimal") {
    const { rate, final } = analysis.control().pontryagin.adjoint(symbol(name))!;
    return { meanings: [{ formula: kind === "adjoint" ? rate : final, value: NaN }] };
  }
  const { law, condition } = characterisationOf(analysis, name);
  if (!law) return { meanings: [], doubt: `the optimal ${name} has no closed form` };
  const text = condition && printerFor(analysis.model).print(condition);
  const assumptions = text
    ? [`The formula of ${name} is its optimum where ${text} is above 0.`]
    : [];
  return { meanings: [{ formula: law, value: NaN }], assumptions };
}

interface Clipped {
  readonly inner: Expr;
  readonly lower?: Expr;
  readonly upper?: Expr;
}

/** Takes the bounds off a formula, in either order. */
function unclipped(claimed: Expr, isBound: (expr: Expr) => boolean): Clipped {
  const side = isCall(claimed, "min") ? "upper" : "lower";
  const isClip = (side === "upper" || isCall(claimed, "max")) && claimed.args.length === 2;
  const at = isClip ? claimed.args.findIndex(isBound) : -1;
  const rest = at >= 0 ? unclipped(claimed.args[1 - at]!, isBound) : undefined;
  return rest && !rest[side] ? { ...rest, [side]: claimed.args[at] } : { inner: claimed };
}

/**
 * A formula and its bounds are judged apart, so that the fault is named. Undefined for a control
 * that has no such formula.
 */
export function judgeClipped(
  analysis: Analysis,
  name: string,
  claimed: Expr,
  compare: (claimed: Expr, derived: Expr) => Judgement,
): Judgement | undefined {
  const { context, model } = analysis;
  const own = characterisationOf(analysis, name);
  if (!own.formula) return undefined;
  const holdsAdjoint = dependence(context.states.map(adjointNamer(model)));
  const parts = unclipped(claimed, (part) => !holdsAdjoint(part) && !context.varies(part));
  if (["min", "max", "if"].some((cases) => isCall(parts.inner, cases))) return undefined;
  // Under a root, papers leave it unsaid that what is negative counts as 0.
  const whereReal = memoisedFold<Expr>((part, args) => {
    const [base, exponent] = args as [Expr, Expr];
    const isGuarded =
      part.kind === "power" &&
      isCall(base, "max") &&
      base.args.length === 2 &&
      base.args.some(isZero);
    return withArgs(part, isGuarded ? [base.args.find((arg) => !isZero(arg))!, exponent] : args);
  });
  const judgement = compare(whereReal(parts.inner), whereReal(own.formula));
  const print = (expr: Expr): string => printerFor(model).print(expr);
  const canonical = new Canonical(context);
  const areSame = (a: Expr, b: Expr): boolean =>
    canonical.areEqual(a, b) || context.valueOf(a) === context.valueOf(b);
  const wrong = (["lower", "upper"] as const).filter(
    (side) => parts[side] && !areSame(parts[side], own[side]),
  );
  const notes = wrong.map(
    (side) => `The ${side} bound is ${print(parts[side]!)}, and the spec's is ${print(own[side])}.`,
  );
  if (!parts.lower || !parts.upper)
    notes.push(`The control is this formula only from ${print(own.lower)} to ${print(own.upper)}.`);
  const isOnlyBounds = wrong.length > 0 && judgement.verdict !== "fails";
  const verdict = isOnlyBounds
    ? { verdict: "fails" as const, method: judgement.method }
    : judgement;
  const shown =
    parts.lower || parts.upper ? { claimed, derived: own.law! } : { derived: own.formula };
  return withNotes({ ...verdict, ...shown }, ...notes);
}

/** The usual slips in an adjoint equation. */
export function hintsOnAdjoint(analysis: Analysis, name: string, claimed: Expr): string[] {
  const { pontryagin } = analysis.control();
  const canonical = new Canonical(analysis.context);
  const isClaimed = (constant?: Expr): boolean =>
    canonical.areEqual(claimed, pontryagin.adjoint(symbol(name), constant)!.rate);
  if (canonical.areEqual(neg(claimed), pontryagin.adjoint(symbol(name))!.rate))
    return [`The claim is ∂H/∂${name}. The adjoint's rate is minus that.`];
  const held = pontryagin.divisors().find(isClaimed);
  const text = held && printerFor(analysis.model).print(held);
  return text ? [`The claim treats ${text} as a constant, but it changes with ${name}.`] : [];
}
