// The bifurcation at R0 = 1 in full. Its numbers come first, and its formulas are held against
// them.
import { altersTotals } from "../../../runtime/equilibria/delay-totals.js";
import { MAX_DENSE_STATES, type Point } from "../../../runtime/equilibria/numeric-system.js";
import { evaluator, type Values } from "../../algebra/evaluate.js";
import { type Expr, symbol } from "../../algebra/expression.js";
import { dependence } from "../../algebra/traverse.js";
import { hasDelays } from "../../model/delays.js";
import type { Analysed } from "../analysed.js";
import { lazy } from "../lazy.js";
import {
  criticalFormula,
  criticalValue,
  rangeCheck,
  withParameter,
} from "../stability/bifurcation.js";
import { curvatureByDifferences, directionOf } from "../stability/centre-manifold.js";
import type { Direction } from "../stability/centre-manifold.js";
import type { SymbolicAnalysis } from "../symbolic-analysis.js";
import { EndemicBranch } from "./branch.js";
import { coefficientB, type Critical, criticalPoint } from "./coefficient-values.js";
import { coefficientFormulas, type CoefficientFormulas, type Probe } from "./coefficients.js";
import { endemicPolynomial, type EndemicPolynomial } from "./endemic-polynomial.js";
import {
  type Family,
  familyOfFormulas,
  type FamilyOfFormulas,
  withDefaultsFollowing,
} from "./family.js";
import { foldFormula } from "./fold-formula.js";
import { pivotsOf } from "./proved-direction.js";

/** Without values, so many samples are tried for one at which R0 can be 1. */
const SAMPLES = 8;
/** Below this share of its critical value, a parameter counts as having reached 0. */
const LEAST_SHARE = 1e-12;

export interface Fold {
  readonly at: number;
  readonly r0: number;
  readonly point: Point;
  readonly formula: Expr | undefined;
}

/** A string in the place of a part says why it is missing. */
export interface Details {
  /** The state at which both eigenvectors are 1, and those that they are given for. */
  readonly layout: { readonly pivot: number; readonly states: readonly number[] } | undefined;
  readonly values: (Pick<Critical, "a" | "w" | "v"> & { readonly b: number }) | undefined;
  readonly formulas: CoefficientFormulas | string | undefined;
  readonly polynomial: EndemicPolynomial | string | undefined;
  /** Undefined unless the bifurcation is backward. */
  readonly fold: Fold | string | undefined;
}

export interface Bifurcation {
  readonly parameter: string;
  /** The value nearest to the spec's at which R0 = 1, within its range if it can be, or NaN. */
  readonly at: number;
  readonly formula: Expr | undefined;
  /** Without one, `doubt` says why. */
  readonly direction: Direction | undefined;
  readonly doubt: string | undefined;
  /** Whether R0 rises through 1 as the parameter grows. */
  readonly rises: boolean;
  /** The coefficients, the endemic polynomial and the fold. */
  readonly details: () => Details;
}

const NO_DETAILS: Details = {
  layout: undefined,
  values: undefined,
  formulas: undefined,
  polynomial: undefined,
  fold: undefined,
};

type Crossing = Pick<Bifurcation, "parameter" | "at" | "formula" | "rises">;

/** Whether the parameter is one whose value makes the model special, or moves one. */
function movesSpecialValue(analysis: Analysed, parameter: string): boolean {
  const constants = analysis.special()?.replacements.flat() ?? [];
  return constants.some((one) =>
    dependence([parameter])(withDefaultsFollowing(analysis.context, parameter)(one)),
  );
}

function familyOf(analysis: Analysed, parameter: string): Family | FamilyOfFormulas {
  const numbers = analysis.numbers();
  const symbolic = movesSpecialValue(analysis, parameter) ? analysis.general() : analysis.symbolic;
  if (symbolic)
    return familyOfFormulas(symbolic, (value) =>
      numbers.valuesAt!(withParameter(parameter, value)),
    );
  const systemAt: Family["systemAt"] = (value) => numbers.systemAt(withParameter(parameter, value));
  return { systemAt, curvatureAt: (value) => curvatureByDifferences(systemAt(value)) };
}

/** Samples in the place of missing values, at which R0 = 1. */
function sampled(
  symbolic: SymbolicAnalysis,
  { parameter, formula, at }: Crossing,
): [FamilyOfFormulas, Critical] | undefined {
  const { context } = symbolic;
  const follow = withDefaultsFollowing(context, parameter);
  for (let seed = 0; seed < SAMPLES; seed++) {
    const samples = context.valuesOrSamples(seed);
    const family = familyOfFormulas(symbolic, (value) => {
      const valueOf = evaluator((name) => (name === parameter ? value : samples(name)));
      return (name) => valueOf(follow(symbol(name)));
    });
    const value = formula ? evaluator(samples)(formula) : at;
    const critical = value > 0 ? criticalPoint(family, value, pivotsOf(symbolic)) : undefined;
    if (critical) return [family, critical];
  }
  return undefined;
}

function foldOf(
  analysis: Analysed,
  branch: EndemicBranch,
  { parameter, at, rises }: Crossing,
): Fold | string {
  const numbers = analysis.numbers();
  const doubtAt = rangeCheck(analysis.model, analysis.symbolic?.context, numbers, parameter);
  const isAllowed = (value: number): boolean => value / (at || 1) > LEAST_SHARE && !doubtAt(value);
  const turn = branch.firstTurn(rises ? -1 : 1, isAllowed);
  if (!turn) return "no turn was found in following the branch";
  if (turn === "none")
    return "the branch does not turn while it is feasible and the parameter is in its range";
  const r0 = numbers.r0At(withParameter(parameter, turn.at));
  return { at: turn.at, r0, point: turn.point, formula: undefined };
}

function formulasOf(
  symbolic: SymbolicAnalysis,
  family: FamilyOfFormulas,
  probe: Omit<Probe, "threshold" | "values">,
): { formulas: CoefficientFormulas | string; polynomial: EndemicPolynomial | string } {
  const { critical, b } = probe;
  const values = family.valuesAt(critical.at);
  const threshold = symbolic
    .thresholds()
    .find(({ rational }) => Math.abs(evaluator(values)(rational) - 1) < 1e-7);
  const formulas = coefficientFormulas(symbolic, { ...probe, threshold, values });
  if (symbolic.nextGeneration()?.footing) return { formulas, polynomial: "the rates have guards" };
  const branch = new EndemicBranch(family, critical);
  const near = branch.nearThreshold(1e-2) ?? branch.nearThreshold(1e-4);
  if (!near) return { formulas, polynomial: "no endemic branch was found to check it against" };
  const there = family.valuesAt(near.at);
  const onBranch: Values = (name) =>
    near.point[symbolic.context.states.indexOf(name)] ?? there(name);
  const below = family.valuesAt(critical.at - 1e-4 * Math.sign(b) * (Math.abs(critical.at) || 1));
  const check = { parameter: probe.parameter, threshold, atThreshold: values, below, onBranch };
  return { formulas, polynomial: endemicPolynomial(symbolic, critical.pivot, check) };
}

function detailsOf(
  analysis: Analysed,
  crossing: Crossing,
  family: Family | FamilyOfFormulas,
  critical: Critical,
  isSample: boolean,
): Details {
  const { symbolic, excess } = analysis;
  const { parameter } = crossing;
  const b = coefficientB(family, critical);
  const layout = { pivot: critical.pivot, states: critical.system.active };
  const values = isSample ? undefined : { ...critical, b };
  const isBackward = !isSample && critical.a > 0;
  const fold = isBackward
    ? foldOf(analysis, new EndemicBranch(family, critical), crossing)
    : undefined;
  if (!symbolic || !("valuesAt" in family) || movesSpecialValue(analysis, parameter)) {
    const obstacle = excess ?? "the formulas are for a special value that the parameter leaves";
    return { layout, values, fold, formulas: obstacle, polynomial: obstacle };
  }
  const { formulas, polynomial } = formulasOf(symbolic, family, {
    ...crossing,
    critical,
    b,
    isSample,
  });
  const coefficients = typeof polynomial === "string" ? [] : (polynomial.plain ?? []);
  if (typeof fold !== "object" || coefficients.length !== 3)
    return { layout, values, formulas, polynomial, fold };
  const formula = foldFormula(
    symbolic.context,
    coefficients,
    parameter,
    fold.at,
    family.valuesAt(fold.at),
  );
  return { layout, values, formulas, polynomial, fold: { ...fold, formula } };
}

/** The direction, the polynomial and the fold are about equilibria, which delays do not move. */
function withoutManifold(details: Details): Details {
  const formulas = "Castillo-Chavez and Song's theorem is for models without delays";
  return { ...details, layout: undefined, values: undefined, formulas };
}

function obstacleTo(analysis: Analysed): string | undefined {
  if (analysis.layout().states.length > MAX_DENSE_STATES)
    return `the model has more than ${MAX_DENSE_STATES} states`;
  const isAltered = analysis.symbolic?.altersLaws() ?? altersTotals(analysis.numbers().systemAt());
  if (isAltered) return "a conserved total has a part in transit";
  return analysis.isPeriodic() ? "the rates repeat in time" : undefined;
}

export function bifurcationOf(analysis: Analysed, parameter: string): Bifurcation {
  const { symbolic, model } = analysis;
  const numbers = analysis.numbers();
  const {
    at,
    rises,
    doubt: outOfRange,
  } = criticalValue(model, symbolic?.context, numbers, parameter);
  const formula =
    symbolic && criticalFormula(symbolic.context, symbolic.thresholds(), parameter, at);
  const crossing = { parameter, at, rises, formula };
  const isFound = Number.isFinite(at);
  const obstacle = outOfRange ?? obstacleTo(analysis);
  if (obstacle)
    return {
      ...crossing,
      direction: undefined,
      doubt: isFound ? obstacle : undefined,
      details: () => NO_DETAILS,
    };

  const family = familyOf(analysis, parameter);
  const critical = isFound
    ? criticalPoint(family, at, symbolic ? pivotsOf(symbolic) : [])
    : undefined;
  const direction = directionOf(critical?.a);
  const reason =
    critical || numbers.hasValues ? "the bifurcation is degenerate there" : "values are missing";
  const atRest = (): Details => {
    if (critical) return detailsOf(analysis, crossing, family, critical, false);
    const sample = symbolic && !numbers.hasValues && sampled(symbolic, crossing);
    return sample ? detailsOf(analysis, crossing, ...sample, true) : NO_DETAILS;
  };
  const details = lazy(() => (hasDelays(model) ? withoutManifold(atRest()) : atRest()));
  return { ...crossing, direction, doubt: isFound && !direction ? reason : undefined, details };
}
