import type { Condition } from "../../runtime/equilibria/reproduction.js";
import { jacobianOf } from "../algebra/differentiate.js";
import { type Expr, isZero, ZERO } from "../algebra/expression.js";
import type { Matrix } from "../algebra/matrix.js";
import { KermackError } from "../diagnostics/diagnostic.js";
import { Context } from "./context.js";
import { type Characteristic, characteristicOf } from "./delays/characteristic.js";
import { altersLaws, IN_TRANSIT, keptWithDelays } from "./delays/totals.js";
import { conservationLaws, type Law } from "./equilibria/conservation.js";
import {
  isolated,
  solveSymbolically,
  type TotalledLaw,
  withTotals,
} from "./equilibria/elimination.js";
import {
  eliminatedEquilibria,
  type Equilibria,
  type Equilibrium,
} from "./equilibria/equilibria.js";
import { existenceOf, type Sides, UNPROVED } from "./equilibria/existence.js";
import type { Solution, Solved } from "./equilibria/solutions.js";
import { type SymbolicSystem, unsolvedSystem } from "./equilibria/symbolic-system.js";
import { vanishingExponents } from "./guards.js";
import { lazy, orError } from "./lazy.js";
import { isCaputo } from "./operator.js";
import { boxOf, lipschitzConstants } from "./proofs/lipschitz.js";
import { Prover } from "./proofs/prover.js";
import { type Positivity, positivityOf, type Region, regionOf } from "./proofs/region.js";
import {
  keptByChanges,
  NO_DELAY_ASSUMED,
  whyNoRegion,
  whyNoRegionOfRates,
} from "./proofs/scope.js";
import { type Uniqueness, uniquenessOf } from "./proofs/uniqueness.js";
import { provedConditions } from "./reproduction/conditions.js";
import { type NextGeneration, nextGenerationOf } from "./reproduction/derivation.js";
import { type Infection, infectionOf } from "./reproduction/new-infections.js";
import { inTermsOf, type Threshold, thresholdsOf } from "./reproduction/thresholds.js";
import { type Linearisation, linearise, type Site } from "./stability/routh-hurwitz.js";
import {
  isNeverUnstableWithoutInfected,
  isStableWithoutInfected,
  stabilityProof,
  STABLE_BELOW_THRESHOLD,
  underDerivative,
} from "./stability/stability.js";

/** Only so many equilibria are studied with symbols, and only in so many states. */
const MAX_STUDIED_EQUILIBRIA = 8;
const MAX_LINEARISED_STATES = 30;
/** A part of the Jacobian that is longer than this and stands twice gets a name. */
const LONG_ENTRY = 16;

/** An equilibrium, and what is proved about it. */
export interface Study extends Equilibrium {
  /** Each coordinate with R0 in it, where that is no longer. */
  readonly withR0: readonly (Expr | undefined)[];
  /** When its branch has a positive point. */
  readonly exists: Sides;
  readonly linearisation: Linearisation | undefined;
  readonly stable: Sides;
  /** With delays, this stands in the place of the two above. */
  readonly characteristic?: Characteristic | undefined;
}

export const unstudied = (equilibrium: Equilibrium): Study => ({
  ...equilibrium,
  withR0: [],
  exists: UNPROVED,
  linearisation: undefined,
  stable: UNPROVED,
});

/** The formulas and proofs of a system. Each is worked out when it is first asked for. */
export class SymbolicAnalysis {
  constructor(readonly context: Context) {}

  /** With time as it stands in the spec. */
  readonly jacobian: () => Matrix<Expr> = lazy(() => {
    const { system, states, simplify, abbreviator } = this.context;
    const rates = system.states.map(({ rhs }) => rhs);
    const entries = abbreviator.shorten(jacobianOf(rates, states).flat().map(simplify), LONG_ENTRY);
    return states.map((_, row) => entries.slice(row * states.length, (row + 1) * states.length));
  });

  private readonly unsolved = lazy(() => unsolvedSystem(this.context));

  /** The new infections, or why they cannot be told. */
  readonly attemptedInfection: () => Infection | KermackError | undefined = lazy(() => {
    if (this.context.infected.length === 0) return undefined;
    return orError(() => infectionOf(this.context, this.unsolved()));
  });

  /** The next-generation method, or why it gives no R0. */
  readonly attemptedR0: () => NextGeneration | KermackError | undefined = lazy(() => {
    const infection = this.attemptedInfection();
    if (!infection || infection instanceof KermackError) return infection;
    return orError(() => nextGenerationOf(this.context, infection));
  });

  nextGeneration(): NextGeneration | undefined {
    const result = this.attemptedR0();
    return result instanceof KermackError ? undefined : result;
  }

  /**
   * A prover's budget and known factors depend on what it has done before. So each chapter has its
   * own, and proves the same whichever is asked for first.
   */
  private readonly provers = lazy(() => ({
    r0: new Prover(this.context),
    existence: new Prover(this.context),
    stability: new Prover(this.context),
    region: new Prover(this.context),
  }));

  /** The groups of parameters that proofs take to add up to less than 1. */
  get shares(): readonly (readonly Expr[])[] {
    return this.provers().r0.shares;
  }

  readonly thresholds: () => readonly Threshold[] = lazy(() =>
    thresholdsOf(this.context, this.nextGeneration()),
  );

  /** The system before any equilibrium but the disease-free one is known. */
  withDiseaseFree(): SymbolicSystem {
    const infection = this.nextGeneration() ?? this.attemptedInfection();
    return infection && !(infection instanceof KermackError) ? infection.system : this.unsolved();
  }

  readonly totalledLaws: () => TotalledLaw[] = lazy(() =>
    withTotals(this.context, this.unsolved().laws, this.nextGeneration()),
  );

  /** Whether a total that is conserved at rest has a part in transit. */
  readonly altersLaws: () => boolean = lazy(() => altersLaws(this.context, this.unsolved()));

  /** The equilibria with different states kept until last, or why they have no formulas. */
  readonly eliminations: () => Solved[] | string = lazy(() =>
    this.altersLaws()
      ? IN_TRANSIT
      : solveSymbolically(this.context, this.totalledLaws(), this.nextGeneration()),
  );

  private shortestElimination(): Solved | string {
    const all = this.eliminations();
    return typeof all === "string" ? all : all[0]!;
  }

  readonly withBranches: () => SymbolicSystem = lazy(() => {
    const solved = this.shortestElimination();
    if (typeof solved === "string") return this.withDiseaseFree();
    return { ...this.withDiseaseFree(), branches: isolated(solved), assumed: solved.assumptions };
  });

  readonly equilibria: () => Equilibria = lazy(() =>
    eliminatedEquilibria(
      this.context,
      this.withBranches(),
      this.totalledLaws(),
      this.shortestElimination(),
      this.nextGeneration()?.diseaseFree,
    ),
  );

  private linearised(prover: Prover, site: Site): Linearisation | undefined {
    const { active, hasDelays } = this.context;
    if (hasDelays || active.length > MAX_LINEARISED_STATES) return undefined;
    return linearise(this.context, prover, this.thresholds(), this.withDiseaseFree(), site);
  }

  private characteristicAt(site: Site): Characteristic | undefined {
    const { active, hasDelays } = this.context;
    if (!hasDelays || active.length > MAX_LINEARISED_STATES) return undefined;
    if (!isCaputo(this.context.system.model)) return undefined;
    const { jacobian, laws } = this.unsolved();
    return characteristicOf(this.context, { jacobian, laws: this.altersLaws() ? [] : laws }, site);
  }

  private readonly atDiseaseFree = lazy(() => {
    const { formulas, chosen, point } = this.nextGeneration()!.diseaseFree;
    const found = point && { point };
    return this.linearised(this.provers().r0, {
      kind: "disease-free",
      formulas,
      solution: chosen,
      found,
    });
  });

  readonly provedConditions: () => Record<Condition, boolean> | undefined = lazy(() => {
    const steps = this.nextGeneration();
    if (!steps || steps.footing) return undefined;
    const isStable = isStableWithoutInfected(this.context, this.atDiseaseFree());
    return provedConditions(this.context, this.provers().r0, steps, isStable);
  });

  /** The exponents of the powers that vanish at the disease-free state, which are above 1. */
  vanishingExponents(): Expr[] {
    const { context } = this;
    const formulas = this.nextGeneration()?.diseaseFree.formulas;
    const atPoint = context.at(
      formulas?.entries() ?? context.infected.map((state) => [state, ZERO]),
    );
    return vanishingExponents(context.rhs, atPoint).filter((one) => !(context.valueOf(one) <= 1));
  }

  /** Whether no condition on R0 can fail at positive values. */
  isAlwaysThreshold(): boolean {
    const proved = this.provedConditions();
    if (!proved || this.context.hasDelays) return false;
    const stable = isNeverUnstableWithoutInfected(this.context, this.atDiseaseFree());
    return Object.values({ ...proved, stable }).every(Boolean);
  }

  /** When a branch has a positive point. Other eliminations give other forms of the same branch. */
  existence(solution: Solution): Sides {
    const all = this.eliminations();
    const support = ({ point }: Solution): string => point.map(isZero).join();
    const alike = (solved: Solved): Solution[] =>
      isolated(solved).filter((other) => support(other) === support(solution));
    const [own, ...others] = typeof all === "string" ? [] : all.map(alike);
    const forms = own?.length === 1 ? others.filter(({ length }) => length === 1).flat() : [];
    return existenceOf(this.context, this.provers().existence, this.thresholds(), [
      solution,
      ...forms,
    ]);
  }

  private studyOfDiseaseFree(equilibrium: Equilibrium): Study {
    if (this.nextGeneration()!.footing) return unstudied(equilibrium);
    if (this.context.hasDelays)
      return { ...unstudied(equilibrium), characteristic: this.characteristicAt(equilibrium) };
    const linearisation = this.atDiseaseFree();
    // The theorem serves where Routh-Hurwitz is too large.
    const stable = Object.values(this.provedConditions()!).every(Boolean)
      ? STABLE_BELOW_THRESHOLD
      : stabilityProof(linearisation, this.thresholds());
    return {
      ...unstudied(equilibrium),
      linearisation,
      stable: underDerivative(this.context, stable),
    };
  }

  private studyOf(equilibrium: Equilibrium): Study {
    const { formulas, solution, kind } = equilibrium;
    const linearisation = this.linearised(this.provers().stability, equilibrium);
    const isRational = kind === "endemic" && solution?.roots.length === 0;
    const withR0 = (formula: Expr): Expr | undefined =>
      inTermsOf(this.context, this.thresholds(), formula);
    return {
      ...equilibrium,
      withR0: isRational ? formulas!.map(withR0) : [],
      exists: solution ? this.existence(solution) : UNPROVED,
      linearisation,
      stable: underDerivative(this.context, stabilityProof(linearisation, this.thresholds())),
      characteristic: this.characteristicAt(equilibrium),
    };
  }

  readonly studies: () => readonly Study[] = lazy(() => {
    const { list } = this.equilibria();
    if (this.nextGeneration()?.footing === "cycle") return list.map(unstudied);
    const feasible = list.filter(({ found }) => found?.feasible);
    const others = list.filter(({ found, formulas }) => !found?.feasible && formulas);
    const studied = [...feasible, ...others].slice(0, MAX_STUDIED_EQUILIBRIA);
    return list.map((equilibrium, at) => {
      if (at === 0 && this.nextGeneration() && equilibrium.kind === "disease-free")
        return this.studyOfDiseaseFree(equilibrium);
      return studied.includes(equilibrium) ? this.studyOf(equilibrium) : unstudied(equilibrium);
    });
  });

  /** The totals that never change, counters included. */
  readonly totals: () => readonly Law[] = lazy(() => {
    const rates = this.context.system.states.map(({ rhs }) => rhs);
    const laws = conservationLaws(this.context, rates, [...rates.keys()]);
    return keptByChanges(this.context, keptWithDelays(this.context, laws));
  });

  readonly positivity: () => readonly Positivity[] = lazy(() =>
    positivityOf(this.context, this.provers().region),
  );

  /** The region that the rates point into, which a bounded kernel may yet leave. */
  private readonly regionOfRates = lazy(() =>
    whyNoRegionOfRates(this.context.system.model)
      ? undefined
      : regionOf(this.context, this.provers().region, this.positivity()),
  );

  region(): Region | undefined {
    return whyNoRegion(this.context.system.model) ? undefined : this.regionOfRates();
  }

  private readonly box = lazy(() => boxOf(this.context, this.regionOfRates()!));

  readonly lipschitz: () => readonly (Expr | undefined)[] = lazy(() =>
    this.region() ? lipschitzConstants(this.context, this.provers().region, this.box()) : [],
  );

  /** The condition for exactly one solution, or why there is none. */
  readonly uniqueness: () => Uniqueness | string = lazy(() => {
    if (this.context.hasDelays) return NO_DELAY_ASSUMED;
    if (this.context.system.model.changes.length > 0)
      return "the proofs assume that nothing is changed during a run";
    const region = this.regionOfRates();
    const box = region && region.containsStart !== false ? this.box() : undefined;
    const isProved = this.positivity().every(({ status }) => status === "proved");
    return uniquenessOf(this.context, box, isProved && !!this.region()?.containsStart);
  });
}
