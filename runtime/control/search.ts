// Starts from several constant controls on a coarse mesh, and refines the best result.
import { SolverError } from "../core/errors.js";
import { Course } from "./course.js";
import { Descent } from "./descent.js";
import type { Hamiltonian } from "./hamiltonian.js";
import { Mesh, type Window } from "./mesh.js";
import { perturb } from "./perturbation.js";
import { junctionsOf, phasesOf, settleOnBounds } from "./phases.js";
import { Sampler } from "./sampling.js";

/** The constant controls to start from, as shares of their ranges. */
const STARTS = [0, 0.5, 1];
/** A mesh follows a run well enough to start on if halving it changes no more than this. */
const ROUGHLY = 1e-3;
const MAX_CELLS = 70_000;
/** The most cells times states and controls. */
const MAX_VALUES = 3e6;
/** The gain at which a start is done, and the sweeps that it and each later mesh may take. */
const START_GOAL = 1e-9;
const MAX_SWEEPS = 300;
/** Optima whose costs differ by this share are not the same. */
const DISTINCT = 1e-3;
const MAX_ROUNDS = 8;
const MAX_ZOOMS = 6;
const MAX_RESTARTS = 5;
/** Halving cuts the error of a fourth-order method by 16. Junctions make that less sure. */
const ERROR_SHARE = 1 / 4;
/** A singular control converges too slowly to follow on more meshes than this. */
const MAX_SINGULAR_LEVELS = 4;
const MAX_STUCK_LEVELS = 3;
/** Two solutions are compared at this many times. */
const COMPARED = 50;

export interface Found {
  readonly descent: Descent;
  readonly sweeps: number;
  /** Estimates, as shares: of the cost, and of the largest value of each state and adjoint. */
  readonly costError: number;
  readonly pathError: number;
  readonly perturbations: number;
  /** Whether none of them was better. */
  readonly isConfirmed: boolean;
  /** The higher costs at which other starts came to rest. */
  readonly otherCosts: readonly number[];
}

/** The largest difference between two tables, by column, as a share of the column's largest. */
function difference(a: readonly Float64Array[], b: readonly Float64Array[]): number {
  const sizes = a[0]!.map((_, i) => Math.max(...a.map((row) => Math.abs(row[i]!))));
  // What is 0 but for rounding has no digits to compare.
  const least = 1e-9 * sizes.reduce((most, size) => Math.max(most, size), Number.MIN_VALUE);
  const shares = sizes.map((size, i) => {
    const gap = Math.max(...a.map((row, at) => Math.abs(row[i]! - b[at]![i]!)));
    return gap && gap / Math.max(size, least);
  });
  return shares.reduce((most, share) => Math.max(most, share), 0);
}

export class Search {
  private sweeps = 0;

  /** `idleEnd` are the last states at the lower bounds, by a solver that misses no pulse. */
  constructor(
    private readonly hamiltonian: Hamiltonian,
    private readonly rtol: number,
    private readonly idleEnd: Float64Array | undefined,
  ) {}

  run(): Found {
    const starts = this.starts().map((course) => this.descendFromAfar(course));
    starts.sort((a, b) => a.course.cost - b.course.cost);
    let found = this.refine(starts[0]!);
    const rivals = starts.filter(({ gain }) => gain <= START_GOAL).map(({ course }) => course);
    for (let restarts = 0; ; restarts++) {
      const { course } = found.descent;
      const { tried, better } = perturb(course, this.rtol);
      if (!better || restarts === MAX_RESTARTS) {
        const otherCosts = distinctCosts(rivals, course);
        return {
          ...found,
          sweeps: this.sweeps,
          perturbations: tried,
          isConfirmed: !better,
          otherCosts,
        };
      }
      const { mesh } = starts[0]!.course;
      if (found.descent.gain <= START_GOAL) rivals.push(runOf(course.on(mesh)));
      course.controls.set(better);
      found = this.refine(this.descendFromAfar(runOf(course.on(course.mesh))));
    }
  }

  private fits({ cells }: Mesh): boolean {
    const { states, controls } = this.hamiltonian;
    return 2 * cells <= Math.min(MAX_CELLS, MAX_VALUES / (states + controls));
  }

  private meshAt(level: number, windows?: readonly Window[]): Mesh {
    return new Mesh(this.hamiltonian.stretches, level, windows);
  }

  /** A run with constant controls, on the first mesh that follows it. */
  private constant(share: number, firstLevel: number): Course | undefined {
    const { hamiltonian, idleEnd } = this;
    const { lower, upper, controls: count } = hamiltonian;
    const at = (level: number): Course => {
      const course = new Course(hamiltonian, this.meshAt(level));
      const values = lower.map((low, c) =>
        share < 1 ? low + share * (upper[c]! - low) : upper[c]!,
      );
      for (let first = 0; first < course.controls.length; first += count)
        course.controls.set(values, first);
      return runOf(course);
    };
    for (let course = at(firstLevel); this.fits(course.mesh);) {
      const finer = at(course.mesh.level + 1);
      const stride = Math.ceil(course.mesh.cells / COMPARED);
      const nodes = Array.from({ length: COMPARED + 1 }, (_, k) =>
        Math.min(k * stride, course.mesh.cells),
      );
      const rows = nodes.map((node) => course.statesAt(node));
      const finerRows = nodes.map((node) => finer.statesAt(2 * node));
      if (share === 0 && idleEnd) finerRows[COMPARED] = idleEnd;
      if (course.cost < Infinity && difference(rows, finerRows) <= ROUGHLY) return course;
      course = finer;
    }
    return undefined;
  }

  /** They share a mesh, so that their costs can be compared. */
  private starts(): Course[] {
    const courses: Course[] = [];
    for (const share of STARTS) {
      const course = this.constant(share, courses.at(-1)?.mesh.level ?? 0);
      if (course) courses.push(course);
    }
    if (courses.length > 0) return courses.map((course) => runOf(course.on(courses.at(-1)!.mesh)));
    const { initial, stretches, values } = this.hamiltonian;
    throw new SolverError(
      "no run with constant controls could be followed: the model is too stiff, blows up, or " +
        "has a rate or cost that is not a number",
      "Check it with `simulate`, narrow the bounds, or slow its fastest rates.",
      stretches[0]!.from,
      [...initial],
      [...values.p.subarray(0, values.kernel.slackAt)],
      "no-optimum",
    );
  }

  private descend(course: Course, goal: number): Descent {
    const descent = new Descent(course);
    descent.run(goal, MAX_SWEEPS);
    settleOnBounds(descent);
    this.sweeps += descent.sweeps;
    return descent;
  }

  /** The steps are scaled for where they start, so only a descent with nothing to do is at rest. */
  private descendFromAfar(course: Course): Descent {
    for (let round = 1; ; round++) {
      const { cost } = course;
      const descent = this.descend(course, START_GOAL);
      if (round === MAX_ROUNDS || cost - course.cost <= DISTINCT * course.size) return descent;
    }
  }

  /** The optimum at a level, with ever finer cells around its junctions. */
  private zoom(from: Descent, level: number): Descent {
    const { rtol } = this;
    // The cost is stationary, so it changes with the square of an error in the controls.
    const goal = Math.max(1e-18, 1e-2 * rtol ** 2);
    let descent = from;
    let windows: Window[] = [];
    for (let zooms = 0; zooms <= MAX_ZOOMS; zooms++) {
      const { span } = descent.course.mesh;
      const junctions = junctionsOf(descent);
      const wide = junctions.filter(
        ({ isJump, width }) => width > span * (isJump ? rtol : Math.sqrt(rtol) / 4),
      );
      if (zooms > 0 && wide.length === 0) break;
      windows = zooms === 0 ? junctions : [...windows, ...wide];
      descent = this.descend(runOf(descent.course.on(this.meshAt(level, windows))), goal);
    }
    return descent;
  }

  private refine(start: Descent): Pick<Found, "descent" | "costError" | "pathError"> {
    const first = start.course.mesh.level;
    let result = { descent: this.zoom(start, first), costError: Infinity, pathError: Infinity };
    for (let level = first + 1; this.fits(result.descent.course.mesh); level++) {
      const coarse = result.descent;
      const descent = this.zoom(coarse, level);
      const { cost, size } = descent.course;
      const change = Math.abs(cost - coarse.course.cost);
      const [now, before] = [descent, coarse].map(pathOf) as [Path, Path];
      const moved = Math.max(
        difference(now.states, before.states),
        difference(now.adjoints, before.adjoints),
      );
      result = {
        descent,
        costError: change && (ERROR_SHARE * change) / size,
        pathError: ERROR_SHARE * moved,
      };
      const isCostSettled = result.costError <= this.rtol;
      if (isCostSettled && result.pathError <= this.rtol) break;
      // Finer cells do not help a descent that stays far from rest, as at a kink in the cost.
      const isStuck = Math.min(descent.gain, coarse.gain) > DISTINCT;
      if (isStuck && level >= first + MAX_STUCK_LEVELS) break;
      if (isSingular(descent) && (isCostSettled || level >= first + MAX_SINGULAR_LEVELS)) break;
    }
    return result;
  }
}

function runOf(course: Course): Course {
  course.forwards();
  return course;
}

export const isSingular = (descent: Descent): boolean =>
  descent.curvature.isLinear.some((_, control) =>
    phasesOf(descent, control).some(({ kind }) => kind === "singular"),
  );

interface Path {
  readonly states: Float64Array[];
  readonly adjoints: Float64Array[];
}

function pathOf(descent: Descent): Path {
  const { times, span } = descent.course.mesh;
  const sampler = new Sampler(descent);
  const samples = Array.from({ length: COMPARED }, (_, k) =>
    sampler.at(times[0]! + (span * k) / (COMPARED - 1)),
  );
  return {
    states: samples.map(({ states }) => states),
    adjoints: samples.map(({ adjoints }) => adjoints),
  };
}

function distinctCosts(rivals: readonly Course[], best: Course): number[] {
  const costs = [best.cost];
  for (const { cost } of [...rivals].sort((a, b) => a.cost - b.cost))
    if (cost - costs.at(-1)! > DISTINCT * best.size) costs.push(cost);
  return costs.slice(1);
}
