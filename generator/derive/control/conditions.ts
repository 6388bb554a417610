// Pontryagin's conditions, with H = L + Σ λ·f.
import { sumOf } from "../../algebra/arithmetic.js";
import { evaluator } from "../../algebra/evaluate.js";
import { asPower, type Expr, isNegated, symbol } from "../../algebra/expression.js";
import { elementName, type Index, instantiator, reindex } from "../../algebra/indices.js";
import { simplify } from "../../algebra/simplify.js";
import { dependence, isVariable, memoisedFold, nodesOf, withArgs } from "../../algebra/traverse.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { adjointNamer, requireObjective } from "../../model/controls.js";
import {
  axesOf,
  isStratified,
  type Model,
  type Quantity,
  type Setting,
  type Target,
  targetOf,
} from "../../model/model.js";
import { expandSetting } from "../../model/settings.js";
import { type Context, sampleValues } from "../context.js";
import { lazy } from "../lazy.js";
import {
  type Bounded,
  type Characterisation,
  characterise,
  type Judge,
} from "./characterisation.js";
import { keyOf, negated, slopesOf, sumOfTerms } from "./slopes.js";
import { adjointOf, costTerm, indexedTerms, singleTerms, type Term } from "./terms.js";

export interface Adjoint {
  readonly state: Target;
  readonly adjoint: Target;
  /** −∂H/∂x, and the adjoint's value at the end. */
  readonly rate: Expr;
  readonly final: Expr;
}

export interface Conditions {
  readonly hamiltonian: Expr;
  readonly adjoints: readonly Adjoint[];
  readonly controls: readonly Characterisation[];
}

/** A Hamiltonian, from which each condition is derived when it is asked for. */
export class Pontryagin {
  private readonly judge: Judge;

  /** `terms` start with the running cost. */
  constructor(
    private readonly model: Model,
    private readonly terms: readonly Term[],
    private readonly final: Expr,
    states: readonly string[],
    controls: readonly string[],
    numbers: Pick<Judge, "simplify" | "valueOf">,
  ) {
    const adjoints = states.map(adjointNamer(model));
    const inputs = model.inputs.map(({ name }) => name);
    this.judge = {
      ...numbers,
      isMaximum: model.objective!.isMaximum,
      varies: dependence(["t", ...inputs, ...states, ...adjoints, ...controls]),
      holdsAdjoint: dependence(adjoints),
    };
  }

  get hamiltonian(): Expr {
    const groups = new Map<string, Term>();
    for (const term of this.terms) {
      const key = keyOf(term);
      groups.set(key, {
        ...term,
        rate: sumOf([...(groups.has(key) ? [groups.get(key)!.rate] : []), term.rate]),
      });
    }
    return sumOfTerms([...groups.values()]);
  }

  /** With `constant`, it is what comes of wrongly holding that part of the rates fixed. */
  adjoint(state: Target, constant?: Expr): Adjoint | undefined {
    const rates = slopesOf(this.terms, state, this.judge.simplify, constant);
    const finals = slopesOf([costTerm(this.final)], state, this.judge.simplify);
    if (!rates || !finals) return undefined;
    return {
      state,
      adjoint: adjointOf(this.model)(state),
      rate: sumOfTerms(negated(rates)),
      final: sumOfTerms(finals),
    };
  }

  control(bounded: Bounded): Characterisation | undefined {
    const slopes = slopesOf(this.terms, bounded.control, this.judge.simplify);
    return slopes && characterise(bounded, slopes, this.judge);
  }

  /** What the rates divide by and hold a state in, such as a total population. */
  divisors(): Expr[] {
    const powers = nodesOf(this.terms.map(({ rate }) => rate)).map(asPower);
    const bases = powers.flatMap(([base, exponent]) => (isNegated(exponent) ? base : []));
    return bases.filter((base) => !isVariable(base) && this.judge.varies(base));
  }

  all(states: readonly Target[], controls: readonly Bounded[]): Conditions | undefined {
    const adjoints = states.map((state) => this.adjoint(state));
    const laws = controls.map((bounded) => this.control(bounded));
    if (!adjoints.every((one) => one !== undefined) || !laws.every((one) => one !== undefined))
      return undefined;
    return { hamiltonian: this.hamiltonian, adjoints, controls: laws };
  }
}

/** The conditions of a model with its strata written out. */
export interface SingleProblem {
  readonly pontryagin: Pontryagin;
  readonly controls: readonly Bounded[];
  readonly conditions: () => Conditions;
}

export function singleProblemOf(context: Context): SingleProblem {
  const { system, states } = context;
  const { model } = system;
  const { running, final, span } = requireObjective(model);
  if (system.states.some(({ order }) => context.valueOf(order) !== 1))
    fail(
      "unsupported",
      span,
      "optimal control does not cover fractional orders",
      "Set every order to 1.",
    );
  const instantiate = instantiator();
  const single = (expr: Expr): Expr => instantiate(expr, new Map());
  const controls = model.controls.flatMap(({ lower, upper }) => {
    const uppers = expandSetting(upper, instantiate);
    return expandSetting(lower, instantiate).map(([name, value], at) => {
      return { control: symbol(name), lower: value, upper: uppers[at]![1] };
    });
  });
  const terms = [costTerm(single(running)), ...singleTerms(system)];
  const names = controls.map(({ control }) => control.name);
  const numbers = { simplify: context.simplify, valueOf: evaluator(context.valuesOrSamples()) };
  const pontryagin = new Pontryagin(model, terms, single(final), states, names, numbers);
  return {
    pontryagin,
    controls,
    conditions: lazy(() => pontryagin.all(states.map(symbol), controls)!),
  };
}

/** An array with the index variables that the spec first gives it. */
function generalElement(model: Model, terms: readonly Term[], { name, axes }: Quantity): Target {
  const isGeneral = (part: Expr): part is Target =>
    part.kind === "element" &&
    part.name === name &&
    part.args.every(
      (subscript, at) => subscript.kind === "index" && subscript.axis.size === axes[at]!.size,
    ) &&
    new Set(part.args.map(({ key }) => key)).size === axes.length;
  const outside = (part: Expr): readonly Expr[] => (part.kind === "total" ? [] : part.args);
  const rates = terms.map(({ rate }) => rate);
  return nodesOf(rates, outside).find(isGeneral) ?? targetOf(name, axes, model.scope.headOf(name));
}

/** The conditions with indices. Undefined where strata are not all alike. */
export function indexedConditions(
  model: Model,
  valueOf: (name: string) => number | undefined,
): Conditions | undefined {
  const { running, final } = requireObjective(model);
  const moving = isStratified(model) ? indexedTerms(model) : undefined;
  if (!moving) return undefined;
  const terms = [costTerm(running), ...moving];
  const controls = model.controls.map(({ name, lower, upper }): Bounded => {
    const control = generalElement(
      model,
      moving,
      model.parameters.find((own) => own.name === name)!,
    );
    const boundOf = (setting: Setting, side: string): Expr => {
      if ("table" in setting) return targetOf(`${name}_${side}`, axesOf(control), control.args);
      const names = (setting.target.args as Index[]).map(
        (own, at) => [own.name, control.args[at]!] as const,
      );
      return reindex(setting.value, new Map(names));
    };
    return { control, lower: boundOf(lower, "lower"), upper: boundOf(upper, "upper") };
  });
  // One stratum stands for all, to tell a sign.
  const inOne = memoisedFold<Expr>((part, args) => {
    if (part.kind === "total") return args[1]!;
    if (part.kind !== "element") return withArgs(part, args);
    return symbol(
      elementName(
        part.name,
        part.axes,
        part.axes.map(({ first }) => first),
      ),
    );
  });
  const numberOf = evaluator((name) => valueOf(name) ?? sampleValues(0)(name));
  const namesOf = (all: readonly { name: string }[]): string[] => all.map(({ name }) => name);
  const numbers = {
    simplify: (expr: Expr) => simplify(expr),
    valueOf: (expr: Expr) => numberOf(inOne(expr)),
  };
  const pontryagin = new Pontryagin(
    model,
    terms,
    final,
    namesOf(model.states),
    namesOf(model.controls),
    numbers,
  );
  return pontryagin.all(
    model.states.map((state) => generalElement(model, moving, state)),
    controls,
  );
}
