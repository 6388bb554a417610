import { type CriticalDelay, criticalDelayOf } from "../../runtime/equilibria/critical-delay.js";
import { areApart, diseaseFreePoint } from "../../runtime/equilibria/disease-free.js";
import { findEquilibria, type Found } from "../../runtime/equilibria/equilibria.js";
import { pointsOf } from "../../runtime/equilibria/numeric-system.js";
import { boundedCriticalOrder } from "../../runtime/equilibria/operator-stability.js";
import { cycleOf } from "../../runtime/equilibria/seasons.js";
import { differentiate } from "../algebra/differentiate.js";
import type { Expr } from "../algebra/expression.js";
import {
  type Diagnostic,
  fail,
  isError,
  KermackError,
  Reporter,
} from "../diagnostics/diagnostic.js";
import { hasDelays } from "../model/delays.js";
import { hasBoundedKernel } from "../model/derivative.js";
import { requireSupport, type Support } from "../model/kinds.js";
import { isStratified, type Model, stemOfElement } from "../model/model.js";
import { periodsOf } from "../model/periods.js";
import { type System, systemOf } from "../model/system.js";
import { type Bifurcation, bifurcationOf } from "./bifurcation/details.js";
import { assumptionsAtRest, NO_INFECTED } from "./caveats.js";
import { Context, type DeriveOptions } from "./context.js";
import { delayParameterOf } from "./delays/parameter.js";
import { type SingleProblem, singleProblemOf } from "./control/conditions.js";
import { type Equilibria, searchedEquilibria } from "./equilibria/equilibria.js";
import { numericSystemOf } from "./equilibria/symbolic-system.js";
import { type Extinction, extinctionOf, type NoExtinction } from "./extinction/extinction.js";
import { type FinalSize, finalSizeOf, type NoFinalSize } from "./final-size/final-size.js";
import { openTheorem, type Theorem, type TheoremKind, theoremOf } from "./global/theorem.js";
import { lazy, orError } from "./lazy.js";
import { checkBalance } from "./lints/balance.js";
import { numbersOfFormulas } from "./numbers-of-formulas.js";
import { type LinkedCode, type Numbers, numbersOfCode, type OtherValues } from "./numbers.js";
import { orderParameterOf } from "./operator.js";
import { newInfections } from "./reproduction/new-infections.js";
import type { Split } from "./reproduction/parts.js";
import { checkStatedInfected } from "./reproduction/refusals.js";
import { type KnownR0, type Reproduction, reproductionOf } from "./reproduction/reproduction.js";
import { type Sensitivity, sensitivityOf } from "./reproduction/sensitivity.js";
import { partsOf } from "./reproduction/strains.js";
import { limitsOfFormulas } from "./reproduction/validity.js";
import { excessOf } from "./size.js";
import { type SpecialValues, specialValuesOf } from "./special-values.js";
import { withParameter } from "./stability/bifurcation.js";
import { type Groups, groupsOf } from "./strata/groups.js";
import { type Indexed, indexedAnalysis } from "./strata/indexed.js";
import { type Study, SymbolicAnalysis, unstudied } from "./symbolic-analysis.js";

/** Inputs and scheduled changes are held as they are at the start, and the results say so. */
const SUPPORT: Support = {
  name: "the analysis",
  kinds: [
    "orders",
    "caputo_fabrizio",
    "atangana_baleanu",
    "fractal_fractional",
    "strata",
    "inputs",
    "changes",
    "repeats",
    "events",
    "delays",
  ],
  code: "unsupported",
};

export interface AnalysisOptions extends DeriveOptions {
  /** The model written out at other values, which then stand for the spec's. */
  readonly system?: System;
  /** Links the model's module, for the numbers of a model that is too large for formulas. */
  readonly code: () => LinkedCode;
}

/**
 * All that is derived from a model of any size, each part when it is first asked for. The numbers
 * come from one numerical core. Size decides only whether formulas and proofs come with them.
 */
export class Analysis {
  /** Why there are no formulas element by element, if there are none. */
  readonly excess: string | undefined;
  readonly assumptions: readonly string[];
  /** Whether the rates read the past. */
  readonly hasDelays: boolean;
  private readonly criticalDelays = new Map<Found, CriticalDelay | undefined>();

  constructor(
    readonly model: Model,
    private readonly options: AnalysisOptions,
  ) {
    this.excess = excessOf(model);
    this.assumptions = assumptionsAtRest(model);
    this.hasDelays = hasDelays(model);
  }

  private readonly writtenOut = lazy(
    () => new Context(this.options.system ?? systemOf(this.model), this.options),
  );

  /** The model with its strata written out, which for a large one takes long. */
  get context(): Context {
    return this.writtenOut();
  }

  /** What makes the spec's values special, if the general formulas do not apply there. */
  readonly special: () => SpecialValues | undefined = lazy(() => {
    const found = this.excess ? undefined : specialValuesOf(this.context);
    if (!found || this.context.infected.length === 0) return found;
    // Where no infection is left, the general R0 is 0 too, and says more.
    const infections = orError(() =>
      newInfections(this.context.reread({ special: found.replacements })),
    );
    return infections instanceof KermackError ? undefined : found;
  });

  private readonly formulas = lazy(() => {
    const special = this.special()?.replacements;
    return new SymbolicAnalysis(special ? this.context.reread({ special }) : this.context);
  });

  /** The formulas for ordinary values, whatever the spec's are. */
  readonly general: () => SymbolicAnalysis | undefined = lazy(() => {
    const nearby = this.special()?.nearby;
    return nearby ? new SymbolicAnalysis(new Context(nearby, this.options)) : this.symbolic;
  });

  /** The whole analysis at ordinary values near the spec's, if those are special. */
  readonly nearby: () => Analysis | undefined = lazy(() => {
    const system = this.special()?.nearby;
    return system && this.withSystem(system);
  });

  /** The analysis of the same model with other values, or with some put into its rates. */
  withSystem(system: System): Analysis {
    const { abbreviator } = this.context;
    return new Analysis(this.model, { ...this.options, abbreviator, system });
  }

  /** The formulas for the spec's values. */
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
    const indexed = groups && indexedAnalysis(this.model, groups, !!this.options.keepZeros);
    return indexed && this.hasGeneralDiseaseFree() ? indexed : undefined;
  });

  private hasGeneralDiseaseFree(): boolean {
    if (this.symbolic)
      return !this.special() && !!this.symbolic.nextGeneration()?.diseaseFree.formulas;
    const system = this.numbers().systemAt();
    const [general] = system.exact.diseaseFree?.flatMap(pointsOf) ?? [];
    const actual = this.numbers().hasValues && diseaseFreePoint(system);
    return !actual || (!!general && !areApart(system, general, actual));
  }

  /** Whether R0 is that of a whole cycle of the seasons. */
  readonly isPeriodic: () => boolean = lazy(() => {
    if (!periodsOf(this.model) || this.model.infected.length === 0) return false;
    const footing = this.symbolic?.nextGeneration()?.footing;
    return footing === "cycle" || typeof cycleOf(this.numbers().systemAt()) === "object";
  });

  /** Says for which values the formulas of R0 and the equilibria hold, where that is not all. */
  readonly formulaLimits: () => string[] = lazy(() =>
    this.symbolic ? limitsOfFormulas(this.symbolic) : [],
  );

  private readonly ofFormulas = lazy(() =>
    numbersOfFormulas(this.formulas(), () => this.general()!),
  );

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

  readonly parts: () => Split | undefined = lazy(() => partsOf(this));

  /** Pontryagin's conditions element by element. A single one is cheap at any size. */
  readonly control: () => SingleProblem = lazy(() => singleProblemOf(this.context));

  readonly finalSize: () => FinalSize | NoFinalSize | undefined = lazy(() => finalSizeOf(this));

  readonly extinction: () => Extinction | NoExtinction = lazy(() => extinctionOf(this));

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

  /** Undefined unless the model has one delay, and the equilibrium a verdict. */
  criticalDelay(found: Found): CriticalDelay | undefined {
    if (this.hasDelays && !this.criticalDelays.has(found)) {
      const numbers = this.numbers();
      const parameter = delayParameterOf(this.model);
      const family = parameter && {
        ...parameter,
        value: numbers.valueOf(parameter.name),
        systemAt: (value: number) => numbers.systemAt(withParameter(parameter.name, value)),
      };
      this.criticalDelays.set(found, criticalDelayOf(numbers.systemAt(), found, family));
    }
    return this.criticalDelays.get(found);
  }

  /** The equilibrium is stable at any common order below this, with its eigenvalues held. */
  criticalOrder({ eigenvalues, criticalOrder }: Found): number | null {
    if (!hasBoundedKernel(this.model.derivative)) return criticalOrder;
    const parameter = orderParameterOf(this.model);
    if (parameter === undefined || this.hasDelays) return null;
    return boundedCriticalOrder(eigenvalues, (order) =>
      this.numbers().systemAt(withParameter(parameter, order)),
    );
  }

  theorem(kind: TheoremKind): Theorem {
    return this.symbolic ? theoremOf(this.symbolic, kind) : openTheorem(kind, this.excess!);
  }

  /** The equilibria at other values, as numbers. */
  equilibriaAt(other: OtherValues): Found[] {
    const general = this.general();
    const system = general
      ? numericSystemOf(general.context, general.withBranches(), this.ofFormulas().valuesAt(other))
      : this.numbers().systemAt(other);
    return findEquilibria(system, diseaseFreePoint(system)).found;
  }

  readonly sensitivity: () => Sensitivity = lazy(() => sensitivityOf(this));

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
    return bifurcationOf(this, parameter);
  }
}
