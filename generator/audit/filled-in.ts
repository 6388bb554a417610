import { type Expr, symbol, UNDEFINED, ZERO } from "../algebra/expression.js";
import {
  dependence,
  memoisedFold,
  namesIn,
  substituter,
  withEqualArgs,
} from "../algebra/traverse.js";
import type { Analysis } from "../derive/analysis.js";
import type { Caveats } from "../derive/caveats.js";
import { type AuditedModel, derivationFor, FLOAT_NOISE } from "./audited-model.js";
import { R0, type Subject } from "./claim-resolver.js";
import { type Formulas, type SubjectClaim, USUAL_TOLERANCE } from "./claims.js";
import { asNumber } from "./compare.js";
import {
  atEquilibrium,
  atRest,
  doubtOfCounters,
  isAtRest,
  requireInfected,
  withDerived,
} from "./subjects.js";

/** A claim's formulas, with what the model gives in the place of each subject. */
export interface FilledIn extends Caveats {
  readonly formulas: readonly Expr[];
  /** The starred names that are left in them, each with its formula in the states. */
  readonly stars: ReadonlyMap<string, Expr>;
  /** The relative error of the numbers that stand for subjects without a formula, if any do. */
  readonly noise: number | undefined;
  /** Why a subject has neither a formula nor a number. */
  readonly doubt: string | undefined;
}

/** Names that are neither declared nor taken, such as `I_star` and `I_star[child]`. */
function starredName({ model }: Analysis, name: string, taken: ReadonlySet<string>): string {
  let stem = name.replace(/\[.*/s, "");
  const subscripts = name.slice(stem.length);
  do stem += "_star";
  while (model.scope.roleOf(stem) || taken.has(stem));
  return stem + subscripts;
}

/** In a claim about the endemic equilibrium, a plain state is a coordinate of it too. */
function withStars(
  analysis: Analysis,
  claim: Formulas,
  formulas: readonly Expr[],
): Pick<FilledIn, "formulas" | "stars"> {
  const used = namesIn(formulas);
  const stars = new Map<string, Expr>();
  const renamed = new Map<string, Expr>();
  for (const own of used) {
    const subject = claim.subjects.get(own);
    const name = subject?.kind === "endemic" ? subject.name : own;
    const isState = analysis.context.states.includes(name);
    if (!isState && subject?.kind !== "endemic") continue;
    const starred = starredName(analysis, name, used);
    stars.set(starred, isState ? symbol(name) : claim.starredLets.get(name)!);
    renamed.set(own, symbol(starred));
  }
  return { formulas: formulas.map(substituter(renamed)), stars };
}

/** A let that holds R0 means the same with its formula put in, so it keeps its name. */
const keepingNames = (known: ReadonlyMap<string, Expr>): ((formula: Expr) => Expr) =>
  memoisedFold((expr, args) =>
    expr.kind === "symbol" ? (known.get(expr.name) ?? expr) : withEqualArgs(expr, args),
  );

function alone(claim: Formulas, subject: Subject, isExact: boolean): SubjectClaim {
  const tolerance = isExact ? undefined : { relative: USUAL_TOLERANCE };
  return { ...claim, shape: "subject", subject, value: ZERO, tolerance };
}

/** `isExact` says whether the claim is about all values, and not only the spec's. */
export function filledIn(
  audited: AuditedModel,
  analysis: Analysis,
  claim: Formulas,
  written: readonly Expr[],
  isExact: boolean,
): FilledIn {
  const { context } = analysis;
  const subjects = [...claim.subjects];
  const places = subjects.flatMap(([, one]) => (one.kind === "jacobian" && one.at ? one.at : []));
  const isEndemic =
    places.includes("endemic") || subjects.some(([, { kind }]) => kind === "endemic");
  const derivations = subjects
    .filter(([, { kind }]) => kind !== "endemic")
    .map(([name, subject]) => {
      const derivation = derivationFor(audited, analysis, alone(claim, subject, isExact));
      return { name, meaning: derivation.meanings[0], ...derivation };
    });
  const known = derivations.map(({ name, meaning }) => {
    const value = meaning?.formula ?? asNumber(meaning?.value ?? NaN);
    return [name, value ?? UNDEFINED] as const;
  });
  const noises = derivations
    .filter(({ meaning }) => !meaning?.formula)
    .map(({ noise = FLOAT_NOISE }) => noise);
  const isSteady = places.length > 0 || subjects.some(([, subject]) => isAtRest(subject));
  const steady = (formula: Expr): Expr => (isSteady ? atRest(analysis, formula, isExact) : formula);
  let formulas: readonly Expr[] = written
    .map(keepingNames(new Map(known)))
    .map((formula) => steady(withDerived(analysis, claim, formula)));

  const assumptions = derivations.flatMap((one) => one.assumptions ?? []);
  const isOwnR0 = !!analysis.model.scope.roleOf("R0") && written.some(dependence([R0]));
  if (isOwnR0)
    assumptions.push(
      "Left of `=`, and in an inequality, R0 is the derived number and not the spec's own.",
    );
  let stars: FilledIn["stars"] = new Map();
  let doubt = derivations.find((one) => one.doubt)?.doubt;
  if (known.some(([, value]) => value === UNDEFINED)) doubt ??= "the spec lacks values";
  const diseaseFree = derivations.find(({ meaning }) => meaning?.equilibrium)?.meaning;
  if (isEndemic) {
    requireInfected(analysis, claim);
    assumptions.push(...analysis.assumptions);
    ({ formulas, stars } = withStars(analysis, claim, formulas));
    stars = new Map([...stars].map(([name, formula]) => [name, steady(formula)]));
    doubt ??= doubtOfCounters(context, [...stars.values()]);
  } else if (diseaseFree && formulas.some((formula) => context.holdsState(formula))) {
    doubt ??= doubtOfCounters(context, formulas);
    if (!diseaseFree.equilibrium!.formulas) noises.push(FLOAT_NOISE);
    formulas = formulas.map((formula) => atEquilibrium(context, formula, diseaseFree).claimed);
  }
  const noise = noises.length > 0 ? Math.max(...noises) : undefined;
  const warnings = derivations.flatMap((one) => one.warnings ?? []);
  return { formulas, stars, noise, doubt, assumptions, warnings };
}

/** Why formulas have no one value, if they hold a state that nothing fixes. */
export function doubtOfStates(
  { context }: Analysis,
  formulas: readonly Expr[],
): string | undefined {
  const used = namesIn(formulas);
  const state = context.states.find((name) => used.has(name));
  if (!state) return undefined;
  return (
    `${state} changes during a run: say where it ` +
    `is meant, with value(…), dfe(…), a star or (0)`
  );
}
