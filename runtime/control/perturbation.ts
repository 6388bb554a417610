import { type Course, POINTS } from "./course.js";

/** The span is cut into this many windows, and is also taken whole. */
const WINDOWS = 6;
/** How far a control is moved towards each bound. The long moves find what slopes cannot show. */
const SHARES = [0.02, 1];
/** With more controls than this, those of one array move together. */
const MAX_SINGLE = 12;

export interface Perturbed {
  /** How many other controls were tried. */
  readonly tried: number;
  /** The best of them, if it lowers the cost by more than the margin. */
  readonly better: Float64Array | undefined;
}

/** Tries other controls near those of a course, by runs alone, so without trusting the adjoints. */
export function perturb(course: Course, margin: number): Perturbed {
  const { hamiltonian, mesh, controls } = course;
  const { controls: count, groups, lower, upper } = hamiltonian;
  const nodes = Array.from({ length: WINDOWS + 1 }, (_, k) =>
    k < WINDOWS ? mesh.cellAt(mesh.times[0]! + (mesh.span * k) / WINDOWS) : mesh.cells,
  );
  const windows = [[0, mesh.cells], ...nodes.slice(1).map((end, k) => [nodes[k]!, end])];
  const moves = [lower, upper].flatMap((bound) => SHARES.map((share) => ({ bound, share })));
  let least = course.cost - margin * course.size;
  let better: Float64Array | undefined;
  let tried = 0;
  for (const group of count > MAX_SINGLE ? groups : groups.flat().map((control) => [control])) {
    for (const [first, end] of windows) {
      for (const { bound, share } of moves) {
        const trial = controls.slice();
        let hasMoved = false;
        for (const control of group) {
          for (
            let at = first! * POINTS * count + control;
            at < end! * POINTS * count;
            at += count
          ) {
            hasMoved ||= trial[at] !== bound[control];
            trial[at] = bound[control]! + (1 - share) * (trial[at]! - bound[control]!);
          }
        }
        if (!hasMoved) continue;
        tried++;
        if (!(course.forwards(trial) < least)) continue;
        least = course.cost;
        better = trial;
      }
    }
  }
  course.forwards();
  return { tried, better };
}
