import { evaluator, type Values } from "../algebra/evaluate.js";
import { type Expr, isZero, symbol } from "../algebra/expression.js";
import { initialName } from "../algebra/indices.js";
import { namesIn, substituter } from "../algebra/traverse.js";
import type { Analysis } from "../derive/analysis.js";
import type { Equilibrium } from "../derive/equilibria/equilibria.js";
import { r0At } from "../derive/reproduction/sensitivity.js";
import { initialRates, symbolicSeries } from "../derive/series/series.js";
import { isLarge } from "../derive/strata/groups.js";
import { fail } from "../diagnostics/diagnostic.js";
import type { Claim, Subject } from "./claims.js";
import { samplePoints } from "./points.js";

/** One thing that a subject may mean. An endemic coordinate has one for each branch. */
export interface Meaning {
  readonly formula: Expr | undefined;
  /** At the spec's values. NaN if it has none. */
  readonly value: number;
  /** At other values, in floating point, where there is no formula. */
  readonly at?: (values: Values) => number;
}

export interface Derivation {
  readonly meanings: readonly Meaning[];
  /** Why the meanings may not be all, or not the ones that the claim is about. */
  readonly doubt?: string | undefined;
}

const FEASIBILITY_SAMPLES = 600;

function isEverFeasible({ context }: Analysis, { formulas, found }: Equilibrium): boolean {
  if (found?.feasible || !formulas) return !!found?.feasible;
  return samplePoints(context, formulas, FEASIBILITY_SAMPLES, (seed) => seed % 3 > 0).some(
    (point) => {
      const valueOf = evaluator((name) => point.get(name));
      return formulas.every((formula) => valueOf(formula) >= 0);
    },
  );
}

function endemicMeanings(analysis: Analysis, state: number, atValues: boolean): Derivation {
  const { list, implicit, obstacle, complete } = analysis.equilibria();
  const branches = list.filter((one) => one.kind === "endemic" && isEverFeasible(analysis, one));
  const meanings = branches.map(({ formulas, found }) => ({
    formula: formulas?.[state],
    value: found?.point[state] ?? NaN,
  }));
  const isOpen = atValues ? !complete : implicit.length > 0 || obstacle;
  return { meanings, doubt: isOpen ? "not every endemic branch has a closed form" : undefined };
}

export function derive(
  analysis: Analysis,
  { subject, span, tolerance }: Claim & { subject: Exclude<Subject, { kind: "value" }> },
): Derivation {
  const { context } = analysis;
  const known = (formula: Expr): Derivation => ({
    meanings: [{ formula, value: context.valueOf(formula) }],
  });
  const state = "name" in subject ? context.states.indexOf(subject.name) : -1;
  if (subject.kind === "jacobian")
    return known(analysis.jacobian()[state]![context.states.indexOf(subject.by)]!);
  if (subject.kind === "series") {
    const { terms, isModified } = symbolicSeries(context, {
      method: subject.method,
      order: subject.term,
      hbar: context.states.map(() => subject.hbar),
    });
    return {
      ...known(terms[state]![subject.term]!),
      doubt: isModified
        ? "this term has no closed form, and ours is that of a modified series"
        : undefined,
    };
  }
  if (context.infected.length === 0)
    fail(
      "wrong-kind",
      span,
      "this claim needs an `infected` statement in the spec",
      "Add one, as in `infected E, I`.",
    );
  if (state >= 0 && !context.active.includes(state))
    return { meanings: [], doubt: "no rate depends on this state, so equilibria do not fix it" };
  if (subject.kind === "endemic") return endemicMeanings(analysis, state, !!tolerance);
  const reproduction = analysis.reproduction();
  if (!reproduction) return { meanings: [], doubt: analysis.whyNoR0() };
  if (subject.kind === "R0")
    return { meanings: [{ ...reproduction, at: (values) => r0At(context, reproduction, values) }] };
  if (subject.kind === "sensitivity")
    return { meanings: analysis.sensitivity().filter(({ name }) => name === subject.name) };
  const { formulas, point } = reproduction.diseaseFree;
  return { meanings: [{ formula: formulas?.[state], value: point?.[state] ?? NaN }] };
}

/** A claim's formula with R0 and M1, M2, … put in, and with 0 for those initial values that the derived formulas show as 0. */
export function resolved(analysis: Analysis, { value, subject, span }: Claim): Expr {
  const { context } = analysis;
  const used = [...namesIn([value])];
  const r0 = (): Expr =>
    (isLarge(context.system.model) ? undefined : analysis.reproduction()?.formula) ??
    fail("wrong-kind", span, "this claim uses R0, which has no formula", "Define R0 with `let`.");
  const rates = used.some((name) => name.startsWith("#M")) ? initialRates(context) : [];
  const isAtRest = ["R0", "dfe", "endemic", "sensitivity"].includes(subject.kind);
  const zeros = context.states.flatMap((name, state) =>
    isAtRest && isZero(context.initial(state))
      ? [[initialName(name), context.initial(state)] as const]
      : [],
  );
  const derived = used
    .filter((name) => name.startsWith("#"))
    .map(
      (name) =>
        [name, name === "#R0" ? r0() : (rates[Number(name.slice(2)) - 1] ?? symbol(name))] as const,
    );
  const result = substituter(new Map([...zeros, ...derived]))(value);
  return isAtRest ? context.holdTime(result) : result;
}
