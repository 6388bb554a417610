import { listed } from "../../runtime/core/suggest.js";
import { diseaseFreePoint } from "../../runtime/equilibria/disease-free.js";
import { findEquilibria, type Found } from "../../runtime/equilibria/equilibria.js";
import { MAX_DENSE_STATES } from "../../runtime/equilibria/numeric-system.js";
import { differentiate } from "../algebra/differentiate.js";
import type { Expr } from "../algebra/expression.js";
import {
  type Diagnostic,
  fail,
  isError,
  KermackError,
  Reporter,
} from "../diagnostics/diagnostic.js";
import { requireSupport, type Support } from "../model/kinds.js";
import { isStratified, type Model, stemOfElement } from "../model/model.js";
import { systemOf } from "../model/system.js";
import { assumptionsAtRest, NO_INFECTED } from "./caveats.js";
import { Context, type DeriveOptions } from "./context.js";
import { type Equilibria, searchedEquilibria } from "./equilibria/equilibria.js";
import { numericSystemOf, type SymbolicSystem } from "./equilibria/symbolic-system.js";
import { lazy, orError } from "./lazy.js";
import { checkBalance } from "./lints/balance.js";
import {
  type LinkedCode,
  type Numbers,
  numbersOfCode,
  numbersOfFormulas,
  type OtherValues,
} from "./numbers.js";
import { checkStatedInfected } from "./reproduction/refusals.js";
import { type KnownR0, type Reproduction, reproductionOf } from "./reproduction/reproduction.js";
import {
  type Elasticity,
  elasticityByDifferences,
  elasticityFormulas,
} from "./reproduction/sensitivity.js";
import { excessOf } from "./size.js";
import {
  type Bifurcation,
  criticalFormula,
  criticalValue,
  withParameter,
} from "./stability/bifurcation.js";
import {
  curvatureByDifferences,
  directionAt,
  exactCurvature,
} from "./stability/centre-manifold.js";
import { type Groups, groupsOf } from "./strata/groups.js";
import { type Indexed, indexedAnalysis } from "./strata/indexed.js";
import { type Study, SymbolicAnalysis, unstudied } from "./symbolic-analysis.js";

/** Each takes four values of R0, so a model without formulas gets only so many. */
const MAX_NUMERIC_ELASTICITIES = 30;

/** Inputs and scheduled changes are held as they are at the start, and the results say so. */
const SUPPORT: Support = {
  name: "the analysis",
  kinds: ["orders", "strata", "inputs", "changes"],
  code: "unsupported",
};

export interface AnalysisOptions extends DeriveOptions {
  /** Links the model's module, for the numbers of a model that is too large for formulas. */
  readonly code: () => LinkedCode;
}

export interface Sensitivity {
  readonly elasticities: readonly Elasticity[];
  /** Says which parameters are left out, if any are. */
  readonly omission: string | undefined;
}

/**
 * All that is derived from a model of any size, each part when it is first asked for. The numbers
 * come from one numerical core. Size decides only whether formulas and proofs come with them.
 */
export class Analysis {
  /** Why there are no formulas element by element, if there are none. */
  readonly excess: string | undefined;
  readonly assumptions: readonly string[];

  constructor(
    readonly model: Model,
    private readonly options: AnalysisOptions,
  ) {
    this.excess = excessOf(model);
    this.assumptions = assumptionsAtRest(model);
  }

  private readonly writtenOut = lazy(() => new Context(systemOf(this.model), this.options));

  /** The model with its strata written out, which for a large one takes long. */
  get context(): Context {
    return this.writtenOut();
  }

  private readonly formulas = lazy(() => new SymbolicAnalysis(this.context));

  get symbolic(): SymbolicAnalysis | undefined {
    return this.excess ? undefined : this.formulas();
  }

  /** A single entry is cheap at any size. */
  jacobianEntry(row: number, column: number): Expr {
    const { system, states, simplify } = this.context;
    const known = this.symbolic?.jacobian()[row]![column];
    return known ?? simplify(differentiate(system.states[row]!.rhs, states[column]!));
  }

  /** The names of the states, and which of them are active and infected. */
  readonly layout: () => Pick<Context, "states" | "active" | "infected"> = lazy(() => {
    if (this.symbolic) return this.context;
    const { values, derived } = this.options.code();
    return { states: values.stateNames, active: derived.active, infected: derived.infected };
  });

  /** The new infections of whole arrays of states, or why they cannot be told. */
  readonly attemptedGroups: () => Groups | KermackError | undefined = lazy(() => {
    const { model } = this;
    const isNeeded = model.infected.length > 0 && (isStratified(model) || this.excess);
    return isNeeded ? orError(() => groupsOf(model)) : undefined;
  });

  groups(): Groups | undefined {
    const groups = this.attemptedGroups();
    return groups instanceof KermackError ? undefined : groups;
  }

  /** The next-generation method with indices, where all strata are alike. */
  readonly indexed: () => Indexed | undefined = lazy(() => {
    const groups = this.groups();
    return groups && indexedAnalysis(this.model, groups, !!this.options.keepZeros);
  });

  private readonly ofFormulas = lazy(() => {
    const symbolic = this.formulas();
    const { formula, diseaseFree } = symbolic.nextGeneration() ?? {};
    // A formula serves at other values only where the disease-free state cannot change with them.
    const isGeneral = diseaseFree?.count === 1 && diseaseFree.zeros.length === 0;
    const system = (): SymbolicSystem => symbolic.withDiseaseFree();
    return numbersOfFormulas(this.context, system, isGeneral ? formula : undefined);
  });

  readonly numbers: () => Numbers = lazy(() =>
    this.symbolic ? this.ofFormulas() : numbersOfCode(this.model, this.options.code()),
  );

  private knownR0(): KnownR0 {
    const { symbolic } = this;
    const attempt = symbolic ? symbolic.attemptedR0() : this.attemptedGroups();
    if (attempt instanceof KermackError) throw attempt;
    const steps = symbolic?.nextGeneration();
    if (steps) return { ...steps, steps, proved: symbolic!.provedConditions() };
    const formula = this.indexed()?.formula;
    return { formula, obstacle: formula ? undefined : this.excess, steps, proved: undefined };
  }

  private readonly attemptedR0 = lazy(() => {
    if (this.model.infected.length === 0) return undefined;
    return orError(() => {
      requireSupport(this.model, SUPPORT);
      checkStatedInfected(this.model);
      const known = this.knownR0();
      const byFormula = known.steps?.formula ? this.context.valueOf(known.steps.formula) : NaN;
      return reproductionOf(this.model, this.numbers(), known, byFormula);
    });
  });

  reproduction(): Reproduction | undefined {
    const result = this.attemptedR0();
    return result instanceof KermackError ? undefined : result;
  }

  /** Why there is no R0, or why it may mislead. An error means that the spec has to say more. */
  r0Diagnostics(): readonly Diagnostic[] {
    const result = this.attemptedR0();
    return (result instanceof KermackError ? result.diagnostics : result?.warnings) ?? [];
  }

  whyNoR0(): string {
    return this.r0Diagnostics()[0]?.message ?? NO_INFECTED;
  }

  /** Throws where the spec has to say more about new infections or the disease-free state. */
  requireUnambiguous(): void {
    if (this.r0Diagnostics().some(isError)) throw new KermackError(this.r0Diagnostics());
  }

  /** The problems that show only when something is derived. */
  readonly diagnostics: () => Diagnostic[] = lazy(() => {
    const reporter = new Reporter();
    reporter.add(this.r0Diagnostics());
    reporter.add(checkBalance(this.model, this.writtenOut));
    return reporter.diagnostics;
  });

  readonly equilibria: () => Equilibria = lazy(() => {
    requireSupport(this.model, SUPPORT);
    return (
      this.symbolic?.equilibria() ??
      searchedEquilibria(this.numbers(), this.reproduction()?.point, this.excess!)
    );
  });

  studies(): readonly Study[] {
    return this.symbolic?.studies() ?? this.equilibria().list.map(unstudied);
  }

  /** The equilibria at other values, as numbers. */
  equilibriaAt(other: OtherValues): Found[] {
    const { symbolic } = this;
    const system = symbolic
      ? numericSystemOf(this.context, symbolic.withBranches(), this.ofFormulas().valuesAt(other))
      : this.numbers().systemAt(other);
    return findEquilibria(system, diseaseFreePoint(system)).found;
  }

  private variedParameters(): { names: string[]; omission: string | undefined } {
    if (this.symbolic)
      return { names: this.context.system.parameters.map(({ name }) => name), omission: undefined };
    const { parameters } = this.model;
    const scalars = parameters.filter(({ axes }) => axes.length === 0);
    const names = scalars.slice(0, MAX_NUMERIC_ELASTICITIES).map(({ name }) => name);
    const others = parameters.map(({ name }) => name).filter((name) => !names.includes(name));
    const omission = `Elasticities by ${listed(others)} are left out, because ${this.excess}.`;
    return { names, omission: others.length > 0 ? omission : undefined };
  }

  readonly sensitivity: () => Sensitivity = lazy(() => {
    const { steps, value } = this.reproduction() ?? {};
    if (value === undefined) return { elasticities: [], omission: undefined };
    const { names, omission } = this.variedParameters();
    const elasticities = steps?.formula
      ? elasticityFormulas(this.context, steps.formula)
      : names.map((name) => elasticityByDifferences(this.numbers(), value, name));
    return { elasticities, omission };
  });

  private directionAt(other: OtherValues): Pick<Bifurcation, "direction" | "doubt"> {
    if (this.layout().states.length > MAX_DENSE_STATES)
      return { direction: undefined, doubt: `the model has more than ${MAX_DENSE_STATES} states` };
    const system = this.numbers().systemAt(other);
    const curvature = this.symbolic
      ? exactCurvature(this.context, this.ofFormulas().valuesAt(other))
      : curvatureByDifferences(system);
    const direction = directionAt(system, curvature);
    return { direction, doubt: direction ? undefined : "the bifurcation is degenerate there" };
  }

  /** `parameter` is one element, as `parseName` gives it. */
  bifurcation(parameter: string): Bifurcation {
    if (this.model.scope.roleOf(stemOfElement(parameter)) !== "param") {
      const help = "Name a parameter of the spec.";
      fail("unknown-name", undefined, `\`${parameter}\` is not a parameter`, help);
    }
    this.requireUnambiguous();
    if (!this.reproduction()) {
      const help = "Add an `infected` statement, and see to any warning about R0.";
      fail("usage", undefined, "a bifurcation at R0 = 1 needs R0", help);
    }
    const { symbolic, model } = this;
    const { at, rises, doubt } = criticalValue(model, symbolic?.context, this.numbers(), parameter);
    const formula = symbolic && criticalFormula(this.context, symbolic.thresholds(), parameter, at);
    const turn =
      Number.isFinite(at) && !doubt
        ? this.directionAt(withParameter(parameter, at))
        : { direction: undefined, doubt };
    return { parameter, at, rises, formula, ...turn };
  }
}
