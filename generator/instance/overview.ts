import { defaultsOf } from "../../runtime/core/inspect.js";
import {
  currentR0,
  equilibriaAt,
  type Equilibrium,
  loopedDiseaseFree,
  type Loops,
  MAX_DENSE_STATES,
} from "../../runtime/equilibria/derived.js";
import type { Solver } from "../../runtime/solve/solver.js";
import { symbol } from "../algebra/expression.js";
import type { Claim } from "../audit/claims.js";
import type { Derivation } from "../audit/subjects.js";
import { lazy } from "../derive/context.js";
import type { Elasticity } from "../derive/reproduction/sensitivity.js";
import { type Groups, groupsOf } from "../derive/strata/groups.js";
import { type Indexed, indexedAnalysis } from "../derive/strata/indexed.js";
import { type Diagnostic, diagnostic } from "../diagnostics/diagnostic.js";
import { type Document, numeral, prose, R0 } from "../document/document.js";
import {
  describeCounted,
  describeIndexed,
  describeStatements,
} from "../document/sections/strata.js";
import { describeSensitivity } from "../document/sections/thresholds.js";
import { type AnalysisResult, indexedJson } from "../document/writers/analysis-json.js";
import { FormulaWriter } from "../document/writers/json.js";
import type { Model } from "../model/model.js";
import { loadWhole } from "./module.js";

const MAX_ELASTICITIES = 30;
const TOO_LARGE =
  "The model is too large for formulas element by element, so its numbers come from the generated module.";
const SETTLED =
  "The infected states are set to 0, and those without a dfe statement are followed numerically from their initial values to rest.";
const TOO_MANY = `Other equilibria, and eigenvalues, are found only for up to ${MAX_DENSE_STATES} states.`;

/** The analysis of a large model: indexed formulas where there are any, and otherwise numbers. */
export class Overview {
  readonly groups: Groups | undefined;
  readonly indexed: Indexed | undefined;
  readonly module: () => { solver: Solver; derived: Loops };

  constructor(readonly model: Model) {
    this.groups = model.infected.length ? groupsOf(model) : undefined;
    this.indexed = this.groups && indexedAnalysis(model, this.groups, false);
    this.module = lazy(() => loadWhole(model) as { solver: Solver; derived: Loops });
  }

  private r0At(overrides: object): number {
    const { solver, derived } = this.module();
    solver.problem.values.setMixed(overrides);
    return currentR0(solver.problem.values, derived);
  }

  readonly hasValues: () => boolean = lazy(
    () => !Object.values(defaultsOf(this.module().solver.problem.values)).includes(null),
  );
  readonly r0: () => number = lazy(() => (this.groups && this.hasValues() ? this.r0At({}) : NaN));

  readonly equilibria: () => Equilibrium[] = lazy(() => {
    const { solver, derived } = this.module();
    const { values, kernel } = solver.problem;
    if (!this.hasValues() || kernel.size <= MAX_DENSE_STATES)
      return this.hasValues() ? equilibriaAt(solver.problem.values, derived, {}) : [];
    values.setMixed({});
    const point = this.groups && loopedDiseaseFree(values, derived);
    const active = new Set(derived.active);
    if (!point) return [];
    const state = Object.fromEntries(
      values.stateNames.map((name, i) => [name, active.has(i) ? point[i]! : null]),
    );
    return [
      {
        kind: "disease-free",
        state,
        feasible: point.every((value) => value >= 0),
        eigenvalues: [],
        stability: this.r0() > 1 ? "unstable" : null,
        criticalOrder: null,
        searched: true,
      },
    ];
  });

  /** For the parameters without an index, with the others held. */
  readonly sensitivity: () => Elasticity[] = lazy(() => {
    if (!Number.isFinite(this.r0())) return [];
    const { solver } = this.module();
    const { values, kernel, p } = solver.problem;
    values.setMixed({});
    const held = p.slice(0, kernel.slackAt);
    const scaled = (at: number, factor: number): number => {
      p.set(held);
      p[at]! *= factor;
      values.enter(kernel.start(p), kernel.start(p));
      return currentR0(values, this.module().derived);
    };
    const scalars = kernel.parameters.filter(({ axes }) => !axes).slice(0, MAX_ELASTICITIES);
    return scalars.map(({ name, at }) => ({
      name,
      formula: undefined,
      value: Number(
        (Math.log(scaled(at, Math.exp(1e-4)) / scaled(at, Math.exp(-1e-4))) / 2e-4).toFixed(7),
      ),
    }));
  });

  /** The number that a claim about R0 or an equilibrium is held against. */
  meaningOf({ subject }: Claim): Derivation | undefined {
    const known = (value: number | null | undefined): Derivation =>
      Number.isFinite(value)
        ? { meanings: [{ formula: undefined, value: value! }] }
        : { meanings: [], doubt: "the model is too large to derive this" };
    if (subject.kind === "R0") return known(this.r0());
    if (subject.kind === "dfe")
      return known(
        this.equilibria().find(({ kind }) => kind === "disease-free")?.state[subject.name],
      );
    return subject.kind === "endemic" || subject.kind === "sensitivity"
      ? known(undefined)
      : undefined;
  }

  diagnostics(): Diagnostic[] {
    const message =
      "there is no R0: no disease-free equilibrium was found, V is singular, or F has a negative entry";
    return this.groups && this.hasValues() && !Number.isFinite(this.r0())
      ? [diagnostic("no-r0", this.model.infected[0]!.span, message)]
      : [];
  }

  json(): AnalysisResult {
    const { groups, indexed, model } = this;
    const { solver, derived } = this.module();
    const { stateNames: states } = solver.problem.values;
    const writer = new FormulaWriter(model);
    const body = {
      jacobian: null,
      nextGeneration: groups
        ? {
            infected: derived.infected.map((i) => states[i]!),
            F: null,
            V: null,
            K: null,
            newInfections: {},
            conditions: [],
          }
        : null,
      ...indexedJson(writer, groups, indexed),
      r0: writer.quantity(indexed?.formula, this.r0()),
      equilibria: this.equilibria().map(
        ({ kind, state, feasible, eigenvalues, stability, criticalOrder }) => ({
          kind,
          feasible,
          eigenvalues,
          stability,
          criticalOrder,
          inTermsOfR0: {},
          characteristicPolynomial: null,
          routhHurwitz: [],
          proved: [],
          state: Object.fromEntries(
            Object.entries(state).map(([name, value]) => [name, { formula: null, value }]),
          ),
        }),
      ),
      sensitivity: Object.fromEntries(
        this.sensitivity().map(({ name, value }) => [name, writer.quantity(undefined, value)]),
      ),
      equilibriaComplete: false,
      definingPolynomials: [],
      nonNegative: null,
      conserved: [],
      region: null,
      lipschitz: {},
      notes: [
        TOO_LARGE,
        ...(groups && !indexed ? [SETTLED] : []),
        states.length > MAX_DENSE_STATES ? TOO_MANY : "The list of equilibria may be incomplete.",
      ],
    };
    return { states, definitions: writer.definitions(), ...body };
  }

  describe(document: Document): void {
    const { groups, indexed, model } = this;
    const { stateNames } = this.module().solver.problem.values;
    document.heading("Equations");
    describeStatements(document, model);
    document.paragraph(TOO_LARGE, " Any time in the rates is held at the start.");
    if (groups) {
      document.heading("Reproduction number");
      describeCounted(document, groups);
      if (indexed) describeIndexed(document, groups, indexed);
      else document.paragraph(SETTLED);
      if (Number.isFinite(this.r0()))
        document.paragraph(
          prose`At the spec's values, ${document.relation(R0, "=", numeral(this.r0()))}.`,
        );
    }
    document.heading("Equilibria and stability");
    document.paragraph(
      stateNames.length > MAX_DENSE_STATES
        ? TOO_MANY
        : "The list may be incomplete: it comes from a numerical search. Each array is shown by its total.",
    );
    const shown = model.states.slice(0, 8).map(({ name }) => name);
    const totalOf = (state: Equilibrium["state"], stem: string): number =>
      Object.entries(state).reduce(
        (sum, [name, value]) => sum + (name.split("[")[0] === stem ? (value ?? NaN) : 0),
        0,
      );
    const rows = this.equilibria()
      .filter(({ feasible }) => feasible)
      .map(({ kind, stability, state }) => [
        kind,
        stability ?? "not judged",
        ...shown.map((stem) => numeral(totalOf(state, stem))),
      ]);
    document.table(["Kind", "Stability", ...shown.map(symbol)], rows);
    if (this.sensitivity().length === 0) return;
    document.heading("Sensitivity");
    describeSensitivity(document, this.sensitivity());
    document.paragraph("Parameters with an index are left out.");
  }
}
