import type { Position } from "./scene.js";

/** A piece of a line that is shorter than this is joined to the next. */
const LEAST_VISIBLE = 1.5;

export interface Frame {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

export const clamped = ([x, y]: Position, { left, top, right, bottom }: Frame): Position => [
  Math.min(Math.max(x, left), right),
  Math.min(Math.max(y, top), bottom),
];

const distance = (a: Position, b: Position): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** At which share of the way from one coordinate to another an edge lies. */
const crossing = (from: number, to: number, edge: number): number => (edge - from) / (to - from);

/**
 * The parts of a line that lie within the frame, by Liang and Barsky's method. Points that add
 * nothing visible are dropped.
 */
export function clipped(points: readonly Position[], frame: Frame): Position[][] {
  const runs: Position[][] = [];
  let isOpen = false;
  for (let at = 1; at < points.length; at++) {
    const x0 = points[at - 1]![0];
    const y0 = points[at - 1]![1];
    const x = points[at]![0];
    const y = points[at]![1];
    const left = crossing(x0, x, frame.left);
    const right = crossing(x0, x, frame.right);
    const top = crossing(y0, y, frame.top);
    const bottom = crossing(y0, y, frame.bottom);
    const enter = Math.max(0, Math.min(left, right), Math.min(top, bottom));
    const leave = Math.min(1, Math.max(left, right), Math.max(top, bottom));
    if (!(enter <= leave)) {
      isOpen = false;
      continue;
    }
    const along = (share: number): Position => [x0 + share * (x - x0), y0 + share * (y - y0)];
    if (!isOpen || enter > 0) runs.push([along(enter)]);
    const run = runs.at(-1)!;
    if (run.length > 1 && distance(run.at(-1)!, run.at(-2)!) < LEAST_VISIBLE) run.pop();
    run.push(along(leave));
    isOpen = leave === 1;
  }
  return runs;
}
