import { RUN, type TaylorRecurrences } from "../core/taylor-recurrences.js";
import { type Lane, type Workspace, workspaceFor } from "./workspace.js";

/** A longer table of results is written where it lies, by TypeScript, and not held twice. */
const MAX_DRAFT_LENGTH = 4e6;
const DRAFT_ADDRESS = 0;

/** The series of one Taylor step, in the memory where it is worked out. It is the dense output. */
export class TaylorSeries {
  lane: Lane;
  private workspace: Workspace;
  /** The table that the routines can fill. */
  draft: Float64Array | undefined;

  constructor(
    private readonly recurrences: TaylorRecurrences,
    private readonly size: number,
  ) {
    this.workspace = workspaceFor(recurrences, size, 0);
    this.lane = this.workspace.lanes[0]!;
  }

  private renew(tableLength: number): void {
    this.workspace = workspaceFor(this.recurrences, this.size, tableLength);
    this.lane = this.workspace.lanes[0]!;
    this.draft = undefined;
  }

  /** Before a run: takes up WebAssembly that has been made since the last. */
  update(): void {
    if (this.workspace.wasm !== this.recurrences.wasm) this.renew(0);
  }

  /** Before a run: moves to the second lane of another's workspace. Tells whether it has one. */
  joinLanes({ workspace }: TaylorSeries): boolean {
    this.lane = workspace.lanes[1] ?? this.workspace.lanes[0]!;
    return this.lane === workspace.lanes[1];
  }

  draftTable(length: number): Float64Array | undefined {
    this.update();
    if (this.draft?.length === length) return this.draft;
    const room = this.workspace.table?.length;
    if (room === undefined || length > MAX_DRAFT_LENGTH) return undefined;
    // A memory that grows detaches its buffer, after which V8 checks every array in the process.
    if (length > room) this.renew(Math.min(Math.max(length, 2 * room), MAX_DRAFT_LENGTH));
    return (this.draft = this.workspace.table?.subarray(0, length));
  }

  /** With `rows`, it fills the draft on the way. */
  march(most: number, rows: number, watched: number): number {
    const { run, y, p, c, limits, scratch } = this.lane.handles;
    const table = rows ? DRAFT_ADDRESS : scratch;
    return this.lane.routines.march(most, rows, watched, run, y, p, c, limits, table);
  }

  marchBeside(other: TaylorSeries, most: number, watched: number): number {
    const { routines, handles: a } = this.lane;
    const b = other.lane.handles;
    // prettier-ignore
    return routines.marchInLanes!(
      most, 0, watched,
      a.run, b.run, a.y, b.y, a.p, b.p, a.c, b.c, a.limits, b.limits, a.scratch, b.scratch,
    );
  }

  /**
   * Moves the lane's states to x units from the origin. Tells whether they are within the limits.
   */
  moveTo(x: number): boolean {
    const { routines, handles, arrays } = this.lane;
    const half = arrays.run[RUN.degree]! >> 1;
    return routines.evaluate(half, x, handles.c, handles.limits, handles.y) === 0;
  }

  /** The polynomials' slopes at x units from the origin, times that distance. */
  slopesAt(x: number): Float64Array {
    const { routines, handles, arrays } = this.lane;
    routines.differentiate(arrays.run[RUN.degree]!, x, handles.c, handles.scratch);
    return arrays.scratch;
  }

  /** The right sides at the lane's states, times `unit`. */
  ratesAt(t: number, unit: number): Float64Array {
    const { routines, handles, rates } = this.lane;
    routines.expand(1, t, unit, handles.y, handles.p, handles.short);
    return rates;
  }

  interpolate(time: number, into: Float64Array, at: number, stride: number): void {
    const { routines, handles, arrays } = this.lane;
    const { run, scratch } = arrays;
    const x = (time - run[RUN.origin]!) / run[RUN.unit]!;
    routines.evaluate(run[RUN.degree]! >> 1, x, handles.c, handles.limits, handles.scratch);
    for (let i = 0; i < this.size; i++) into[at + i * stride] = scratch[i]!;
  }

  integral(time: number, state: number): number {
    const { routines, handles, arrays } = this.lane;
    const unit = arrays.run[RUN.unit]!;
    const x = (time - arrays.run[RUN.origin]!) / unit;
    return unit * routines.integrate(arrays.run[RUN.degree]!, x, state, handles.c);
  }

  tabulate(table: Float64Array, rows: number, from: number, to: number): boolean {
    const { routines, handles, arrays } = this.lane;
    const origin = arrays.run[RUN.origin]!;
    const half = arrays.run[RUN.degree]! >> 1;
    const scale = 1 / arrays.run[RUN.unit]!;
    const lowest =
      table === this.draft
        ? routines.tabulate(half, origin, scale, handles.c, DRAFT_ADDRESS, rows, from, to - from)
        : this.recurrences.tabulate(half, origin, scale, arrays.c, table, rows, from, to - from);
    return lowest < 0;
  }
}
