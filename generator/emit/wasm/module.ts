import type { Routine } from "../../lower/routine.js";
import type { LoweredTaylor } from "../../lower/taylor/taylor.js";
import { binaryOf, type Import } from "./binary.js";
import { Linker, nameInLanes } from "./linker.js";
import { functionOf } from "./statements.js";
import { BOTH_RUNS, ONE_RUN } from "./tiles.js";

export interface WasmModule {
  readonly bytes: Uint8Array;
  readonly imports: readonly Import[];
  readonly hasLanes: boolean;
}

/** Routines that call one another. Those of `inLanes` also come for two runs at once. */
export function assemble(
  routines: ReadonlyMap<string, Routine>,
  inLanes: readonly string[] = [],
): WasmModule {
  const linker = new Linker(routines, inLanes);
  const functions = new Map([
    ...[...routines].map(([name, own]) => [name, functionOf(own, linker, ONE_RUN)] as const),
    ...inLanes.map(
      (name) => [nameInLanes(name), functionOf(routines.get(name)!, linker, BOTH_RUNS)] as const,
    ),
  ]);
  const { imports } = linker;
  return { bytes: binaryOf(imports, functions), imports, hasLanes: inLanes.length > 0 };
}

/** The inner loops of Taylor's method, under the names that they have in TypeScript. */
export const wasmModule = ({ routines, suitsLanes }: LoweredTaylor): WasmModule =>
  assemble(new Map(Object.entries(routines)), suitsLanes ? ["expand", "march"] : []);
