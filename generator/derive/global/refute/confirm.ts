import { totalAt } from "../../../../runtime/equilibria/conservation.js";
import { findEquilibria } from "../../../../runtime/equilibria/equilibria.js";
import {
  isEquilibrium,
  isSamePoint,
  largestOf,
  type Point,
} from "../../../../runtime/equilibria/numeric-system.js";
import type { ReducedSystem } from "../../../../runtime/equilibria/reduction.js";
import { settle } from "../../../../runtime/equilibria/settle.js";
import { criticalOrderOf } from "../../../../runtime/equilibria/stability.js";
import { type Complex, modulus } from "../../../../runtime/numerics/complex.js";
import { eigenvalues } from "../../../../runtime/numerics/eigen.js";
import { initialName } from "../../../algebra/indices.js";
import { isCovered } from "./boundary.js";
import type { Accepts, Counterexample, EquilibriumKind } from "./counterexample.js";
import { seeded } from "./endemic-points.js";
import type { Family, Member } from "./family.js";
import type { Proposal } from "./search.js";
import {
  coordinatesOf,
  judged,
  LEAST_EIGENVALUE,
  polished,
  type Setting,
  settingAt,
  withStart,
} from "./setting.js";
import { rounded, settingsOf } from "./space.js";
import { ALL_DIGITS, roundedStart, startBeside, startNear } from "./start.js";

const slowestTime = (spectrum: readonly Complex[]): number =>
  1 / Math.min(...spectrum.map(({ re }) => Math.abs(re)));

/** A weakly damped cycle is not followed to its end. */
const timeToSettle = (spectrum: readonly Complex[]): number =>
  Math.min(6 * slowestTime(spectrum), 200 / Math.min(...spectrum.map(modulus)));

/** Long enough for a disturbance to grow, and short enough for its cycles to be told apart. */
function timeToGrow({ re, im }: Complex): number {
  const period = (2 * Math.PI) / Math.abs(im);
  if (im === 0) return 20 / re;
  return Math.max(8 * period, Math.min(8 / Math.abs(re), 40 * period));
}

/**
 * Whether a line of equilibria leads from one to another, along which no conserved total changes.
 */
function areJoined(system: ReducedSystem, a: Point, b: Point): boolean {
  const halfway = a.map((value, state) => (value + b[state]!) / 2);
  const keepsTotals = system.laws.every(
    (law) => Math.abs(totalAt(law, b) - law.total) <= 1e-9 * Math.abs(law.total),
  );
  return keepsTotals && isEquilibrium(system, halfway);
}

type Details = Partial<Pick<Counterexample, "other" | "eigenvalue">> & {
  readonly point: Point | undefined;
  readonly duration: number;
};

/** Turns a proposal into a counterexample, if it holds with a clear margin. */
export class Confirmer {
  constructor(
    private readonly family: Family,
    private readonly kind: EquilibriumKind,
    private readonly accepts: Accepts,
  ) {}

  private startingAt({ changes }: Member, start: Point): Setting | undefined {
    return settingAt(this.family, withStart(this.family, changes, start), this.accepts);
  }

  private covered(setting: Setting, member: Member, x: Point): Point | undefined {
    const point = polished(setting, x);
    return point && isCovered(this.family, member, this.kind, point) ? point : undefined;
  }

  private written(proposal: Proposal, setting: Setting, details: Details): Counterexample {
    const { family, kind } = this;
    const changes = family.space.tidied(setting.changes);
    return {
      kind,
      cause: proposal.cause,
      settings: settingsOf(changes),
      isAtSpec: family.context.system.parameters.every(({ name }) => !changes.has(name)),
      leavesOutChanges: family.context.system.model.changes.length > 0,
      r0: setting.r0,
      equilibrium: details.point && coordinatesOf(family, details.point),
      other: details.other,
      eigenvalue: details.eigenvalue,
      duration: rounded(details.duration, 1),
    };
  }

  private secondEquilibrium(proposal: Proposal): Counterexample | undefined {
    const { family } = this;
    const { member } = proposal;
    const near = this.startingAt(member, startNear(family, member, proposal.other!));
    const point = near && this.covered(near, member, proposal.point!);
    const other = near && this.covered(near, member, proposal.other!);
    if (!point || !other || isSamePoint(point, other, 1e-2)) return undefined;
    const { spectrum, isStable, isIsolated } = judged(near.system, other);
    const exact = roundedStart(family, member, other, ALL_DIGITS);
    const setting = isStable ? near : this.startingAt(member, exact);
    if (!isIsolated || !setting) return undefined;
    const spectra = [spectrum, judged(near.system, point).spectrum];
    return this.written(proposal, setting, {
      point,
      other: { state: coordinatesOf(family, other), isStable },
      duration: Math.max(...spectra.map(timeToSettle)),
    });
  }

  private instability(proposal: Proposal): Counterexample | undefined {
    const { member } = proposal;
    const start = startBeside(this.family, member, proposal.point!);
    const beside = start && this.startingAt(member, start);
    // Where the start decides which state is disease-free, the spec's own has to serve.
    const setting =
      beside && this.covered(beside, member, proposal.point!)
        ? beside
        : settingAt(this.family, member.changes, this.accepts);
    const point = setting && this.covered(setting, member, proposal.point!);
    if (!point) return undefined;
    const { spectrum, isUnstable } = judged(setting.system, point);
    if (!isUnstable) return undefined;
    const [eigenvalue] = spectrum.toSorted(
      (a, b) => criticalOrderOf([a]) - criticalOrderOf([b]) || b.re - a.re || b.im - a.im,
    );
    return this.written(proposal, setting, {
      point,
      eigenvalue,
      duration: timeToGrow(eigenvalue!),
    });
  }

  /** An outbreak that ends on another disease-free equilibrium, with a line of them in between. */
  private continuum(proposal: Proposal): Counterexample | undefined {
    const { family } = this;
    const { member } = proposal;
    const { infected, states } = family.context;
    const sizes = eigenvalues(family.reducedJacobian(member, member.diseaseFree)).map(modulus);
    const hasOneOrder = new Set(family.ordersAt(member.numbers)).size === 1;
    if (!hasOneOrder || Math.min(...sizes) > LEAST_EIGENVALUE * largestOf(sizes)) return undefined;
    const seed = rounded(0.05 * largestOf(member.diseaseFree), 1);
    const outbreak = new Map(member.changes).set(initialName(states[infected[0]!]!), seed);
    for (const changes of [member.changes, outbreak]) {
      const setting = settingAt(family, changes, this.accepts);
      if (!setting) continue;
      const { system, diseaseFree: point } = setting;
      const start = system.initial.map((value, i) => (system.active.includes(i) ? value : 0));
      const end = settle(system, start, system.active);
      if (!end || largestOf(end.map((value, i) => value - point[i]!)) < 0.005 * largestOf(point))
        continue;
      if (!areJoined(system, point, end)) continue;
      const duration = 10 * slowestTime(judged(system, point).spectrum);
      return this.written(proposal, setting, { point, duration });
    }
    return undefined;
  }

  /** Only a complete list of the equilibria can show that none is endemic. */
  private absence(proposal: Proposal): Counterexample | undefined {
    const { family } = this;
    const { symbolic } = family;
    const formulas = symbolic.withBranches();
    if (!formulas.branches) return undefined;
    const setting = settingAt(family, proposal.member.changes, this.accepts, formulas);
    if (!setting) return undefined;
    const { system, diseaseFree } = setting;
    const { found, complete } = findEquilibria(system, diseaseFree);
    if (!complete || found.some((one) => one.kind === "endemic" && one.feasible)) return undefined;
    // The list leaves out the points of a continuum.
    const end = settle(system, seeded(family, proposal.member, 0.01), system.active);
    const diesOut = end && system.infected.every((i) => end[i]! <= 1e-12 * largestOf(diseaseFree));
    if (end ? !diesOut : symbolic.equilibria().free.length > 0) return undefined;
    const duration = 20 * slowestTime(judged(system, end ?? diseaseFree).spectrum);
    return this.written(proposal, setting, { point: undefined, duration });
  }

  confirm(proposal: Proposal): Counterexample | undefined {
    switch (proposal.cause) {
      case "second equilibrium":
        return this.secondEquilibrium(proposal);
      case "unstable":
        return this.instability(proposal);
      case "continuum":
        return this.continuum(proposal);
      case "no endemic equilibrium":
        return this.absence(proposal);
    }
  }
}
