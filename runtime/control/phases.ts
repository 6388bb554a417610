import { type Course, POINTS } from "./course.js";
import { COST_ROUNDING, type Descent } from "./descent.js";
import type { Window } from "./mesh.js";

/** A linear control that stays off its bounds for more ordinary cells than this is singular. */
const SWITCH_CELLS = 2.5;
/** With more switches than this, a control chatters, as it may along a singular arc. */
const MAX_SWITCHES = 100;
/** More kinks than this are left to the ordinary cells. */
const MAX_KINKS = 40;

/** A span of time in which a control is at one bound, or between them. */
export interface Phase {
  readonly from: number;
  readonly to: number;
  /** A control that enters H linearly is `singular` between its bounds, and another `interior`. */
  readonly kind: "lower" | "upper" | "interior" | "singular";
}

/** The cells from `first` to before `end`. */
interface CellRun {
  readonly first: number;
  end: number;
  readonly kind: "lower" | "upper" | "interior";
}

function runsOf({ hamiltonian, mesh, controls }: Course, control: number): CellRun[] {
  const runs: CellRun[] = [];
  for (let cell = 0; cell < mesh.cells; cell++) {
    const isAt = (bound: Float64Array): boolean =>
      [0, 1, 2].every(
        (point) =>
          controls[(cell * POINTS + point) * hamiltonian.controls + control] === bound[control],
      );
    let kind: CellRun["kind"] = "interior";
    if (isAt(hamiltonian.lower)) kind = "lower";
    else if (isAt(hamiltonian.upper)) kind = "upper";
    if (runs.at(-1)?.kind === kind) runs.at(-1)!.end++;
    else runs.push({ first: cell, end: cell + 1, kind });
  }
  return runs;
}

/** Whether a linear control is between its bounds only because it switches within these cells. */
function isSwitch({ mesh }: Course, { first, end, kind }: CellRun): boolean {
  return kind === "interior" && mesh.times[end]! - mesh.times[first]! < SWITCH_CELLS * mesh.spacing;
}

export function phasesOf({ course, curvature }: Descent, control: number): Phase[] {
  const { times } = course.mesh;
  const isLinear = curvature.isLinear[control]!;
  const runs = runsOf(course, control);
  if (isLinear && runs.length > 2 * MAX_SWITCHES)
    return [{ from: times[0]!, to: times.at(-1)!, kind: "singular" }];
  const phases: Phase[] = [];
  for (const [at, run] of runs.entries()) {
    const isPassing = runs[at - 1]?.kind !== runs[at + 1]?.kind;
    if (isLinear && isPassing && isSwitch(course, run)) continue;
    const kind = isLinear && run.kind === "interior" ? "singular" : run.kind;
    const to =
      at === runs.length - 2 && isLinear && isSwitch(course, runs.at(-1)!)
        ? times.at(-1)!
        : times[run.end]!;
    phases.push({ from: phases.at(-1)?.to ?? times[0]!, to, kind });
  }
  return phases;
}

/**
 * Where a linear control hardly matters, as after an epidemic, its slopes are too small to move it.
 * It is put at the bound that they point to, unless that costs something.
 */
export function settleOnBounds(descent: Descent): void {
  const { course, curvature } = descent;
  const { hamiltonian, controls, slopes } = course;
  const { controls: count, lower, upper } = hamiltonian;
  for (const [control, isLinear] of curvature.isLinear.entries()) {
    const runs = isLinear ? runsOf(course, control) : [];
    for (const { first, end } of runs
      .filter(({ kind }) => kind === "interior")
      .slice(0, MAX_SWITCHES)) {
      const { cost, size } = course;
      const trial = controls.slice();
      for (let at = first * POINTS * count + control; at < end * POINTS * count; at += count)
        trial[at] = slopes[at]! < 0 ? upper[control]! : lower[control]!;
      if (course.forwards(trial) <= cost + COST_ROUNDING * size) controls.set(trial);
      descent.refresh();
    }
  }
}

/** The cells around each place where a control jumps or has a kink. */
export interface Junction extends Window {
  readonly isJump: boolean;
  /** That of the widest of them. */
  readonly width: number;
}

export function junctionsOf({ course, curvature }: Descent): Junction[] {
  const { mesh } = course;
  const around = (first: number, end: number, isJump: boolean): Junction[] => {
    const cells = [first - 1, first, end - 1, end].filter((cell) => cell >= 0 && cell < mesh.cells);
    const width = Math.max(...cells.map((cell) => mesh.width(cell)));
    return [{ from: mesh.times[first]! - width, to: mesh.times[end]! + width, isJump, width }];
  };
  const junctions = curvature.isLinear.flatMap((isLinear, control) => {
    const runs = runsOf(course, control);
    if (runs.length > 2 * MAX_SWITCHES) return [];
    return runs.flatMap((run, at) => {
      if (isLinear && isSwitch(course, run)) return around(run.first, run.end, true);
      const isBetweenBounds = run.kind !== "interior" && runs[at - 1]?.kind !== "interior";
      return at > 0 && (isBetweenBounds || !isLinear)
        ? around(run.first, run.first, isBetweenBounds)
        : [];
    });
  });
  const jumps = junctions.filter(({ isJump }) => isJump);
  return junctions.length - jumps.length > MAX_KINKS ? jumps : junctions;
}
