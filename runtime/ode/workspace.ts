import { BYTES } from "../core/buffer-pool.js";
import {
  type Assembled,
  RUN_LENGTH,
  type TaylorRecurrences,
  type TaylorRoutines,
} from "../core/taylor-recurrences.js";
import { LIMITS_PER_STATE } from "../core/tolerance.js";
import { setThresholds } from "./taylor-degree.js";
import { instantiate } from "./webassembly.js";

/** Each part starts a cache line of this many numbers. */
const LINE = 8;

/** How a routine is given an array: as itself, or as its address in WebAssembly's memory. */
export type Handle = Float64Array | number;

export interface Routines extends TaylorRoutines<Handle> {
  /** `march` for two runs at once, with each array given for both. It ends when either's does. */
  readonly marchInLanes?: (
    most: number,
    rows: number,
    watched: number,
    ...ofBoth: Handle[]
  ) => number;
}

/** The arrays of one run's Taylor steps. */
export interface Arrays<Numbers> {
  readonly run: Numbers;
  /** The states, between steps. */
  readonly y: Numbers;
  /** What `pack` fills. */
  readonly p: Numbers;
  readonly c: Numbers;
  /** The first two rows of another series, of which the second holds the rates. */
  readonly short: Numbers;
  readonly limits: Numbers;
  readonly scratch: Numbers;
}

export interface Lane {
  readonly routines: Routines;
  readonly arrays: Arrays<Float64Array>;
  readonly handles: Arrays<Handle>;
  /** The states' part of the second row of `short`. */
  readonly rates: Float64Array;
}

export interface Workspace {
  /** What the recurrences had to offer when it was made. */
  readonly wasm: Assembled | undefined;
  /** A second lane is for a run that steps beside the first. */
  readonly lanes: readonly Lane[];
  /** Room for results at address 0, since WebAssembly cannot write elsewhere. */
  readonly table: Float64Array | undefined;
}

const inLines = (length: number): number => LINE * Math.ceil(length / LINE);

function lengthsOf(series: TaylorRecurrences, size: number): Arrays<number> {
  const { packedLength, highestDegree, width } = series;
  return {
    run: RUN_LENGTH,
    y: size,
    p: packedLength,
    c: (highestDegree + 1) * width,
    short: 2 * width,
    limits: LIMITS_PER_STATE * size,
    scratch: size,
  };
}

function mapped<From, To>(arrays: Arrays<From>, change: (one: From) => To): Arrays<To> {
  const { run, y, p, c, short, limits, scratch } = arrays;
  return {
    run: change(run),
    y: change(y),
    p: change(p),
    c: change(c),
    short: change(short),
    limits: change(limits),
    scratch: change(scratch),
  };
}

function laneOf(
  series: TaylorRecurrences,
  routines: Routines,
  arrays: Arrays<Float64Array>,
  handles: Arrays<Handle>,
): Lane {
  const { width } = series;
  setThresholds(arrays.run, series, arrays.y.length);
  return {
    routines,
    arrays,
    handles,
    rates: arrays.short.subarray(width, width + arrays.y.length),
  };
}

/** In WebAssembly where there is some and it may run. Either way the results are the same. */
export function workspaceFor(
  series: TaylorRecurrences,
  size: number,
  tableLength: number,
): Workspace {
  const { wasm } = series;
  const lengths = lengthsOf(series, size);
  const laneCount = wasm?.hasLanes ? 2 : 1;
  let end = BYTES * inLines(tableLength);
  const place = (length: number): { address: number; length: number } => {
    const address = end;
    end += BYTES * inLines(length);
    return { address, length };
  };
  const places = Array.from({ length: laneCount }, () => mapped(lengths, place));
  const instance = wasm && instantiate(wasm, end);
  if (!instance) {
    const arrays = mapped(lengths, (length) => new Float64Array(length));
    return { wasm, lanes: [laneOf(series, series as Routines, arrays, arrays)], table: undefined };
  }
  const { buffer, exports } = instance;
  const lanes = places.map((own) => {
    const arrays = mapped(own, ({ address, length }) => new Float64Array(buffer, address, length));
    const handles = mapped(own, ({ address }) => address);
    return laneOf(series, exports as Routines, arrays, handles);
  });
  return { wasm, lanes, table: new Float64Array(buffer, 0, tableLength) };
}
