import {
  bestDiseaseFree,
  diseaseFreePoint,
  type NumericSystem,
  type Point,
  pointsOf,
} from "../../../runtime/equilibria/numeric-system.js";
import { evaluator, type Values } from "../../algebra/evaluate.js";
import { type Expr, isZero } from "../../algebra/expression.js";
import { fail } from "../../diagnostics/diagnostic.js";
import type { Context } from "../context.js";
import type { Law } from "../equilibria/conservation.js";
import { branchOf, closedForms } from "../equilibria/solutions.js";
import {
  type Candidate,
  diseaseFreeCandidates,
  infectedSpan,
  zeroParameters,
} from "./disease-free.js";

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
  /** The parameters that the formulas take to be 0, because the general ones fail there. */
  readonly zeros: readonly string[];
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

/** The point at which R0 is taken, or undefined if the model has none. */
export function chooseDiseaseFree(
  context: Context,
  laws: readonly Law[],
  landscapeAt: (values: Values) => NumericSystem,
): DiseaseFree | undefined {
  const { system, hasValues } = context;
  const choose = (special: ReadonlyMap<string, Expr>): DiseaseFree | undefined => {
    const zeros = [...special.keys()];
    const candidates = diseaseFreeCandidates(context, laws, special);
    if (typeof candidates === "string") {
      const point = hasValues ? diseaseFreePoint(landscapeAt(system.values)) : undefined;
      return hasValues && !point
        ? undefined
        : { candidates: undefined, chosen: undefined, count: 1, formulas: undefined, point, zeros };
    }
    const forms = new Map(
      candidates.map((candidate) => [candidate, closedForms(context, candidate, "0")]),
    );
    const attempts = Array.from({ length: hasValues ? 1 : SAMPLES }, (_, seed) => {
      const values = context.valuesOrSamples(seed);
      const landscape = landscapeAt(values);
      const options = optionsAt(context, forms, values);
      return {
        count: options.length,
        best: bestDiseaseFree(landscape, options, ({ point }) => point),
      };
    });
    // Without values, the state with the most populations present is the one that people mean.
    const present = ({ best }: (typeof attempts)[number]): number =>
      best[0]?.formulas?.filter((formula) => !isZero(formula)).length ?? best.length - 1;
    const { best, count } = attempts.reduce((most, next) =>
      present(next) > present(most) ? next : most,
    );
    if (best.length > 1)
      fail(
        "disease-free-state",
        infectedSpan(context),
        `${best.length} disease-free states qualify equally`,
      );
    if (!best[0]) return undefined;
    const { candidate, formulas } = best[0];
    const point = formulas?.map(context.valueOf) ?? (hasValues ? best[0].point : undefined);
    return { candidates, chosen: candidate, count, formulas, point, zeros };
  };
  const zeros = zeroParameters(context);
  return (
    choose(new Map()) ??
    (zeros.size ? choose(zeros) : undefined) ??
    statedNumerically(context, landscapeAt)
  );
}

/** `dfe S = 1000` may be an equilibrium only at the spec's values. */
function statedNumerically(
  context: Context,
  landscapeAt: (values: Values) => NumericSystem,
): DiseaseFree | undefined {
  const [statement] = context.system.diseaseFree.values();
  if (!statement) return undefined;
  const point = context.hasValues
    ? diseaseFreePoint(landscapeAt(context.system.values))
    : undefined;
  if (point)
    return {
      candidates: undefined,
      chosen: undefined,
      count: 1,
      formulas: undefined,
      point,
      zeros: [],
    };
  return fail(
    "disease-free-state",
    statement.span,
    "no disease-free equilibrium has this coordinate",
    "Correct the statement, or remove it to have the state derived.",
  );
}
