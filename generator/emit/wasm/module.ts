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

/** The inner loops of Taylor's method, under the names that they have in TypeScript. */
export function wasmModule(taylor: LoweredTaylor): WasmModule {
  const routines = new Map(Object.entries(taylor.routines));
  // These also come for two runs at once.
  const inLanes = taylor.suitsLanes ? ["expand", "march"] : [];
  const linker = new Linker(routines, inLanes);
  const functions = new Map([
    ...[...routines].map(([name, own]) => [name, functionOf(own, linker, ONE_RUN)] as const),
    ...inLanes.map(
      (name) => [nameInLanes(name), functionOf(routines.get(name)!, linker, BOTH_RUNS)] as const,
    ),
  ]);
  const { imports } = linker;
  return { bytes: binaryOf(imports, functions), imports, hasLanes: taylor.suitsLanes };
}
