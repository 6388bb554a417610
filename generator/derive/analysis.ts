import { jacobianOf } from "../algebra/differentiate.js";
import { type Expr, isZero } from "../algebra/expression.js";
import { type Matrix, range } from "../algebra/matrix.js";
import { Reporter } from "../diagnostics/diagnostic.js";
import type { Model } from "../model/model.js";
import { type System, systemOf } from "../model/system.js";
import { Context, type DeriveOptions, lazy } from "./context.js";
import { conservationLaws, type Law } from "./equilibria/conservation.js";
import {
  type Equilibria,
  equilibriaOf,
  type Equilibrium,
  isolated,
  solveSymbolically,
  withTotals,
} from "./equilibria/equilibria.js";
import { existenceOf, type Sides, UNPROVED } from "./equilibria/existence.js";
import type { Solution, Solved } from "./equilibria/solutions.js";
import { bareTerrain, type SymbolicSystem } from "./equilibria/symbolic-system.js";
import { lipschitzConstants } from "./proofs/lipschitz.js";
import { Prover } from "./proofs/prover.js";
import { type Positivity, positivityOf, type Region, regionOf } from "./proofs/region.js";
import { type Assumption, checkAssumptions } from "./reproduction/conditions.js";
import { type Reproduction, reproductionOf } from "./reproduction/reproduction.js";
import { type Elasticity, sensitivityOf } from "./reproduction/sensitivity.js";
import { inTermsOf, type Threshold, thresholdsOf } from "./reproduction/thresholds.js";
import { type Bifurcation, bifurcationOf } from "./stability/bifurcation.js";
import { type Linearisation, linearise, type Site } from "./stability/routh-hurwitz.js";
import { isStableWithoutInfected, stabilityProof } from "./stability/stability.js";

/** Only so many equilibria get symbolic treatment, and only in models of up to so many states. */
const MAX_STUDIED = 8;
const MAX_STATES = 30;

export interface Study extends Equilibrium {
  /** Each coordinate with R0 in it, where that is no longer. */
  readonly withR0: readonly (Expr | undefined)[];
  /** When its branch has a positive point. */
  readonly exists: Sides;
  readonly linearisation: Linearisation | undefined;
  readonly stable: Sides;
}

/** Everything that can be derived from a system. Each part is worked out when it is first asked for. */
export class Analysis {
  readonly context: Context;

  constructor(system: System, options: DeriveOptions = {}) {
    this.context = new Context(system, options);
  }

  /** The analysis of the same model with other values. No abbreviation's name will mean two things in the two. */
  withModel(model: Model): Analysis {
    return new Analysis(systemOf(model), {
      ...this.context.options,
      abbreviator: this.context.abbreviator,
    });
  }

  /** With time as it stands in the spec. */
  readonly jacobian: () => Matrix<Expr> = lazy(() => {
    const { system, states, simplify, abbreviator } = this.context;
    const entries = abbreviator.shorten(
      jacobianOf(
        system.states.map(({ rhs }) => rhs),
        states,
      )
        .flat()
        .map(simplify),
      16,
    );
    return states.map((_, row) => entries.slice(row * states.length, (row + 1) * states.length));
  });

  private readonly heldJacobian = lazy(() => jacobianOf(this.context.rhs, this.context.states));

  private readonly laws = lazy((): readonly Law[] => {
    const { active, infected } = this.context;
    // A law replaces its first state, which should not be an infected one.
    return (
      conservationLaws(
        this.context,
        active.toSorted((a, b) => Number(infected.includes(a)) - Number(infected.includes(b))),
      ) ?? []
    );
  });

  /** Throws where the spec has to say more about new infections or the disease-free state. */
  readonly reproduction: () => Reproduction | undefined = lazy(() =>
    this.context.infected.length
      ? reproductionOf(this.context, this.heldJacobian(), this.laws())
      : undefined,
  );

  readonly reproductionIfAny: () => Reproduction | undefined = lazy(() =>
    new Reporter().attempt(this.reproduction),
  );

  whyNoR0(): string {
    const problems = new Reporter();
    problems.attempt(this.reproduction);
    const [problem] = [
      ...problems.diagnostics,
      ...this.context.reporter.diagnostics.filter(({ code }) => code === "no-r0"),
    ];
    return problem?.message ?? "the spec has no `infected` statement";
  }

  readonly prover: () => Prover = lazy(() => new Prover(this.context));
  readonly thresholds: () => readonly Threshold[] = lazy(() =>
    thresholdsOf(this.context, this.reproductionIfAny()),
  );

  /** The terrain before any equilibrium but the disease-free one is known. */
  readonly ground: () => SymbolicSystem = lazy(() => ({
    ...(this.reproductionIfAny()?.terrain ?? bareTerrain(this.heldJacobian())),
    laws: withTotals(this.context, this.laws(), this.reproductionIfAny()),
  }));

  private readonly variants = lazy((): Solved[] | string =>
    solveSymbolically(this.context, this.ground().laws, this.reproductionIfAny()),
  );

  readonly terrain: () => SymbolicSystem = lazy(() => {
    const [solved] = this.variants();
    return typeof solved === "object"
      ? { ...this.ground(), branches: isolated(solved), assumed: solved.assumptions }
      : this.ground();
  });

  readonly equilibria: () => Equilibria = lazy(() =>
    equilibriaOf(this.context, this.terrain(), this.variants(), this.reproductionIfAny()),
  );

  private linearised(equilibrium: Site): Linearisation | undefined {
    return this.context.active.length > MAX_STATES
      ? undefined
      : linearise(this.context, this.prover(), this.thresholds(), this.ground(), equilibrium);
  }

  private readonly atDiseaseFree = lazy(() => {
    const { formulas, chosen, point } = this.reproduction()!.diseaseFree;
    return this.linearised({
      kind: "disease-free",
      formulas,
      solution: chosen,
      found: point && { point },
    });
  });

  readonly assumptions: () => readonly Assumption[] = lazy(() => {
    const reproduction = this.reproductionIfAny();
    if (!reproduction) return [];
    return checkAssumptions(
      this.context,
      this.prover(),
      this.ground(),
      reproduction,
      isStableWithoutInfected(this.context, this.atDiseaseFree()),
    );
  });

  /** When a branch has a positive point. */
  existence(solution: Solution): Sides {
    const variants = this.variants();
    const support = ({ point }: Solution): string => point.map(isZero).join();
    const alike = (solved: Solved): Solution[] =>
      isolated(solved).filter((other) => support(other) === support(solution));
    const others =
      typeof variants === "string" || alike(variants[0]!).length !== 1
        ? []
        : variants
            .slice(1)
            .map(alike)
            .filter(({ length }) => length === 1);
    return existenceOf(this.context, this.prover(), this.thresholds(), [
      solution,
      ...others.flat(),
    ]);
  }

  readonly studies: () => readonly Study[] = lazy(() => {
    const { context } = this;
    const { list } = this.equilibria();
    const isFirst = (at: number): boolean =>
      at === 0 && !!this.reproductionIfAny() && list[0]!.kind === "disease-free";
    const worth = list
      .filter(({ found, formulas }) => found?.feasible || formulas)
      .sort((a, b) => Number(!a.found?.feasible) - Number(!b.found?.feasible));
    return list.map((equilibrium, at): Study => {
      const { formulas, solution, kind } = equilibrium;
      if (!worth.slice(0, MAX_STUDIED).includes(equilibrium) && !isFirst(at))
        return {
          ...equilibrium,
          withR0: [],
          exists: UNPROVED,
          linearisation: undefined,
          stable: UNPROVED,
        };
      const linearisation = isFirst(at) ? this.atDiseaseFree() : this.linearised(equilibrium);
      const isRational = kind === "endemic" && solution?.roots.length === 0;
      return {
        ...equilibrium,
        withR0: isRational
          ? formulas!.map((formula) => inTermsOf(context, this.thresholds(), formula))
          : [],
        exists: solution && !isFirst(at) ? this.existence(solution) : UNPROVED,
        linearisation,
        stable: stabilityProof(
          linearisation,
          this.thresholds(),
          isFirst(at) ? this.assumptions() : undefined,
        ),
      };
    });
  });

  readonly sensitivity: () => readonly Elasticity[] = lazy(() =>
    this.reproductionIfAny() ? sensitivityOf(this.context, this.reproduction()!) : [],
  );

  bifurcation(parameter: string): Bifurcation {
    return bifurcationOf(
      this.context,
      this.ground(),
      this.reproduction(),
      this.thresholds(),
      parameter,
    );
  }

  /** The totals that never change, counters included. */
  readonly totals: () => readonly Law[] = lazy(
    () => conservationLaws(this.context, range(this.context.states.length), true) ?? [],
  );
  readonly positivity: () => readonly Positivity[] = lazy(() =>
    positivityOf(this.context, this.prover()),
  );
  readonly region: () => Region | undefined = lazy(() =>
    regionOf(this.context, this.prover(), this.positivity()),
  );
  readonly lipschitz: () => readonly (Expr | undefined)[] = lazy(() =>
    this.region() ? lipschitzConstants(this.context, this.prover(), this.region()!) : [],
  );
}
