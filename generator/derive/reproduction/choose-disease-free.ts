import { bestDiseaseFree, diseaseFreePoint } from "../../../runtime/equilibria/disease-free.js";
import { type Point, pointsOf } from "../../../runtime/equilibria/numeric-system.js";
import { evaluator, type Values } from "../../algebra/evaluate.js";
import { type Expr, isZero } from "../../algebra/expression.js";
import { range } from "../../algebra/matrix.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { infectedSpan } from "../caveats.js";
import type { Context } from "../context.js";
import { branchOf, closedForms } from "../equilibria/solutions.js";
import { numericSystemOf, type SymbolicSystem } from "../equilibria/symbolic-system.js";
import { type Candidate, diseaseFreeCandidates } from "./disease-free.js";

export interface DiseaseFree {
  /** Undefined where the state was found numerically. */
  readonly candidates: readonly Candidate[] | undefined;
  readonly chosen: Candidate | undefined;
  /** How many real disease-free points there are at the spec's values. */
  readonly count: number;
  /** Undefined without a closed form. */
  readonly formulas: readonly Expr[] | undefined;
  /** Undefined without values. */
  readonly point: Point | undefined;
}

interface Option {
  readonly candidate: Candidate;
  readonly formulas: Expr[] | undefined;
  readonly point: Point;
}

const SAMPLES = 12;

function optionsAt(
  context: Context,
  forms: ReadonlyMap<Candidate, Expr[][] | undefined>,
  values: Values,
): Option[] {
  const valueOf = evaluator(values);
  const options = [...forms].flatMap(([candidate, closed]): Option[] =>
    closed
      ? closed.map((formulas) => ({ candidate, formulas, point: formulas.map(valueOf) }))
      : pointsOf(branchOf(context, candidate, values)).map((point) => ({
          candidate,
          formulas: undefined,
          point,
        })),
  );
  const real = options.filter(({ point }) => point.every(Number.isFinite));
  return [
    ...new Map(real.toReversed().map((option) => [option.point.join(), option])).values(),
  ].reverse();
}

export const foundNumerically = (point: Point | undefined): DiseaseFree => ({
  candidates: undefined,
  chosen: undefined,
  count: 1,
  formulas: undefined,
  point,
});

function pointAtValues(context: Context, system: SymbolicSystem): Point | undefined {
  if (!context.hasValues) return undefined;
  return diseaseFreePoint(numericSystemOf(context, system, context.system.values));
}

/** How many populations are present at the best of some options, or −1 if there is no option. */
function presentAt(best: readonly Option[]): number {
  return best[0]?.formulas?.filter((formula) => !isZero(formula)).length ?? best.length - 1;
}

/** The point at which R0 is taken, or undefined if the algebra finds none. */
export function chooseDiseaseFree(
  context: Context,
  system: SymbolicSystem,
): DiseaseFree | undefined {
  const { hasValues } = context;
  const candidates = diseaseFreeCandidates(context, system);
  if (typeof candidates === "string") {
    const point = pointAtValues(context, system);
    return hasValues && !point ? undefined : foundNumerically(point);
  }
  const forms = new Map(candidates.map((one) => [one, closedForms(context, one, "0")]));
  const attempts = range(hasValues ? 1 : SAMPLES).map((seed) => {
    const values = context.valuesOrSamples(seed);
    const options = optionsAt(context, forms, values);
    const numeric = numericSystemOf(context, system, values);
    const best = bestDiseaseFree(numeric, options, ({ point }) => point);
    return { count: options.length, best, present: presentAt(best) };
  });
  // Without values, the state with the most populations present is the one that people mean.
  const { best, count } = attempts.reduce((a, b) => (b.present > a.present ? b : a));
  if (best.length > 1) {
    const message = `${best.length} disease-free states qualify equally`;
    fail("disease-free-state", infectedSpan(context.system.model), message);
  }
  if (!best[0]) return undefined;
  const { candidate, formulas } = best[0];
  const point = formulas?.map(context.valueOf) ?? (hasValues ? best[0].point : undefined);
  return { candidates, chosen: candidate, count, formulas, point };
}
