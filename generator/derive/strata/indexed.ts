import { mul, neg, productOf, sumOf, total } from "../../algebra/arithmetic.js";
import { gradienter } from "../../algebra/differentiate.js";
import {
  type Expr,
  factorsOf,
  indexVariable,
  isZero,
  symbol,
  ZERO,
} from "../../algebra/expression.js";
import { call } from "../../algebra/functions.js";
import {
  freeIndexFinder,
  type Index,
  initialName,
  reindex,
  subscripted,
} from "../../algebra/indices.js";
import { mapMatrix, type Matrix } from "../../algebra/matrix.js";
import {
  dependence,
  finder,
  isVariable,
  memoisedFold,
  nodesOf,
  substituter,
  withArgs,
} from "../../algebra/traverse.js";
import {
  initialOf,
  type Model,
  type Rule,
  type Target,
  targetOf,
  timeHolder,
} from "../../model/model.js";
import { termsOfFlow } from "../../model/rate-terms.js";
import { type System, unmarker } from "../../model/system.js";
import { Context } from "../context.js";
import type { DiseaseFree } from "../reproduction/choose-disease-free.js";
import { inverseOf, nextGenerationMatrix } from "../reproduction/next-generation.js";
import { SymbolicAnalysis } from "../symbolic-analysis.js";
import { type Groups, zeroer } from "./groups.js";

/** The next-generation method for one stratum `own` that is infected by a stratum `other`. */
export interface Indexed {
  readonly own: Index;
  readonly other: Index;
  readonly context: Context;
  readonly diseaseFree: DiseaseFree;
  /** Its coordinates for all strata. */
  readonly coordinates: readonly Pick<Rule, "target" | "variables" | "value">[];
  /** By infected array. `local` is the part of F within a stratum that no sum over strata holds. */
  readonly F: Matrix<Expr>;
  readonly local: Matrix<Expr>;
  readonly V: Matrix<Expr>;
  readonly K: Matrix<Expr> | undefined;
  /** R0 as a sum over strata, where each entry of K is a factor in `own` times one in `other`. */
  readonly formula: Expr | undefined;
}

/** Each array's right side in one stratum, if every statement holds for all strata alike. */
function uniformRates(
  model: Model,
  own: Index,
  names: readonly string[],
): Map<string, Expr> | undefined {
  const terms = new Map(names.map((name) => [name, [] as Expr[]]));
  const add = (target: Target | undefined, variables: readonly Index[], value: Expr): boolean => {
    if (!target || !terms.has(target.name)) return true;
    const [variable, ...others] = variables;
    if (
      !variable ||
      others.length > 0 ||
      variable.axis.size !== own.axis.size ||
      target.args[0]?.key !== variable.key
    )
      return false;
    return terms.get(target.name)!.push(reindex(value, new Map([[variable.name, own]]))) > 0;
  };
  const isUniform =
    model.flows.every((flow) =>
      termsOfFlow(flow, flow.rate).every(([state, term]) => add(state, flow.variables, term)),
    ) && model.equations.every(({ target, variables, value }) => add(target, variables, value));
  return isUniform ? new Map([...terms].map(([name, own]) => [name, sumOf(own)])) : undefined;
}

/** One stratum as a model of its own, with each sum over strata cut down to its own term. */
function stratumSystem(
  model: Model,
  groups: Groups,
  own: Index,
  rates: ReadonlyMap<string, Expr>,
  gains: ReadonlyMap<string, Expr>,
): [System, (expr: Expr) => Expr] {
  const elements = new Map<string, Expr>();
  const nameOf = (name: string): string => subscripted(name, [own.name]);
  const local = memoisedFold<Expr>(
    (expr, args) => {
      if (expr.kind === "total") return args[0]!;
      if (expr.kind !== "element") return expr.kind === "named" ? args[0]! : withArgs(expr, args);
      const name =
        expr.args.length === 1 && expr.args[0]!.key === own.key
          ? nameOf(expr.name)
          : `${expr.name}#${expr.key}`;
      return elements.set(name, expr) && symbol(name);
    },
    (expr) =>
      expr.kind === "total"
        ? [reindex(expr.args[1]!, new Map([[(expr.args[0] as Index).name, own]]))]
        : expr.kind === "element"
          ? []
          : expr.args,
  );
  const states = model.states
    .filter(({ name }) => rates.has(name))
    .map((state) => {
      const [setting, ...later] = state.settings;
      const gain = gains.get(state.name) ?? ZERO;
      const rhs = local(rates.get(state.name)!);
      elements.set(
        initialName(nameOf(state.name)),
        initialOf(targetOf(state.name, state.axes, [own])),
      );
      const value =
        setting && later.length === 0 && "value" in setting && isZero(setting.value)
          ? ZERO
          : undefined;
      return {
        ...state,
        name: nameOf(state.name),
        value,
        rhs,
        equation: { marked: call("new", local(gain)), span: state.span },
      };
    });
  const stated = model.diseaseFree.map(
    ({ target, variables, value, span }) =>
      [
        nameOf(target.name),
        { value: local(reindex(value, new Map([[variables[0]!.name, own]]))), span },
      ] as const,
  );
  const empty = {
    parameters: [],
    flows: [],
    guesses: new Map(),
    exact: new Map(),
    values: () => undefined,
  };
  return [
    {
      ...empty,
      model,
      states,
      infected: groups.infected.map(nameOf),
      diseaseFree: new Map(stated),
      start: model.start,
    },
    substituter(elements),
  ];
}

function separated(K: Matrix<Expr>, context: Context, own: Index, other: Index): Expr | undefined {
  const rows = K.flatMap((row, i) => (row.every(isZero) ? [] : [i]));
  const entry =
    rows.length === 1
      ? (context.factored(K[rows[0]!]![rows[0]!]!) ?? K[rows[0]!]![rows[0]!]!)
      : undefined;
  const freeIn = freeIndexFinder();
  if (!entry || factorsOf(entry).some((factor) => freeIn(factor).length > 1)) return undefined;
  const diagonal = factorsOf(reindex(entry, new Map([[other.name, own]])));
  const [inside, outside] = [true, false].map((varies) =>
    productOf(diagonal.filter((factor) => freeIn(factor).length > 0 === varies)),
  );
  return mul(outside!, total(own, inside!));
}

/** Undefined unless all states share one index, and strata meet only in sums within the new infections. */
export function indexedAnalysis(
  model: Model,
  groups: Groups,
  keepZeros: boolean,
): Indexed | undefined {
  const states = model.states.filter(({ name }) => groups.active.includes(name));
  const axis = states[0]?.axes[0];
  if (
    !axis ||
    states.some(({ axes }) => axes.length !== 1 || axes[0] !== axis) ||
    model.diseaseFree.some(({ variables }) => variables.length !== 1)
  )
    return undefined;
  const [own, other] = ["a", "b", "i", "j", "m", "n", "u", "v"]
    .filter((name) => !model.scope.declarations.has(name))
    .map((name) => indexVariable(name, axis));
  const holdTime = timeHolder(model);
  const unmarked = unmarker();
  const [written, gains, rest] = [model, groups.gains, groups.rest].map(
    (part) => other && uniformRates(part, own!, groups.active),
  );
  if (!written || !gains || !rest || !own || !other) return undefined;
  const rates = new Map([...written].map(([name, rate]) => [name, holdTime(unmarked(rate))]));
  const holdsState = dependence(groups.active);
  const withoutDisease = zeroer(groups.infected);
  const isForeign = (expr: Expr): boolean =>
    isVariable(expr) && holdsState(expr) && expr.args[0]!.kind !== "index";
  const hasSum = finder((expr) => expr.kind === "total");
  if (
    nodesOf([...rates.values()]).some(isForeign) ||
    [...rates.values()].map(withoutDisease).some(hasSum) ||
    model.diseaseFree.some(({ value }) => hasSum(value))
  )
    return undefined;

  const [system, restored] = stratumSystem(model, groups, own, rates, gains);
  const analysis = new SymbolicAnalysis(new Context(system, { keepZeros }));
  const rule = analysis.nextGeneration()?.diseaseFree;
  if (!rule?.formulas || rule.candidates!.length > 1 || rule.chosen!.roots.length > 0)
    return undefined;
  const { context } = analysis;
  const point = new Map(states.map(({ name }, at) => [name, restored(rule.formulas![at]!)]));
  const atRest = memoisedFold<Expr>((expr, args) =>
    expr.kind === "element" && point.has(expr.name)
      ? reindex(point.get(expr.name)!, new Map([[own.name, expr.args[0]!]]))
      : withArgs(expr, args),
  );
  const gradient = gradienter(
    (expr) => holdsState(expr) && (expr.kind === "total" || isVariable(expr)),
  );
  const slopeOf = (expr: Expr, name: string, variable: Expr): Expr =>
    sumOf(
      gradient(expr).flatMap(({ by, slope }) =>
        by.kind === "element" && by.name === name && by.args[0]!.key === variable.key
          ? [atRest(slope)]
          : [],
      ),
    );
  let isBeyond = false;
  const throughSums = (expr: Expr, name: string): Expr =>
    sumOf(
      gradient(expr).map(({ by, slope }) => {
        if (by.kind !== "total" || isZero(atRest(slope))) return ZERO;
        const body = reindex(by.args[1]!, new Map([[(by.args[0] as Index).name, other]]));
        isBeyond ||=
          (by.args[0] as Index).axis.name !== axis.name ||
          gradient(body).some(
            (inner) =>
              inner.by.args[0]?.key !== other.key &&
              !isZero(atRest(inner.slope)) &&
              (inner.by.kind === "total" || groups.infected.includes((inner.by as Target).name)),
          );
        return mul(atRest(slope), slopeOf(body, name, other));
      }),
    );
  const matrix = (entry: (row: string, column: string) => Expr): Expr[][] =>
    groups.infected.map((row) =>
      groups.infected.map((column) => context.simplify(entry(row, column))),
    );
  const F = matrix((row, column) => throughSums(gains.get(row)!, column));
  const local = matrix((row, column) => slopeOf(gains.get(row)!, column, own));
  const V = matrix((row, column) => neg(slopeOf(rest.get(row)!, column, own)));
  if (
    matrix((row, column) => throughSums(rest.get(row)!, column))
      .flat()
      .some((entry) => !isZero(entry)) ||
    isBeyond
  )
    return undefined;
  const inverse = local.flat().every(isZero)
    ? inverseOf(
        context,
        mapMatrix(V, (entry) => reindex(entry, new Map([[own.name, other]]))),
      )
    : undefined;
  const K = inverse && nextGenerationMatrix(context, F, inverse);
  const coordinates = states.map(({ name, axes }) => ({
    target: targetOf(name, axes, [own]),
    variables: [own],
    value: point.get(name)!,
  }));
  return {
    own,
    other,
    context,
    diseaseFree: rule,
    coordinates,
    F,
    local,
    V,
    K,
    formula: K && separated(K, context, own, other),
  };
}
