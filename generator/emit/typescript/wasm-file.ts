import type { WasmModule } from "../wasm/module.js";
import { SourceFile } from "./source-file.js";
import { functionFor } from "./values.js";

/** These make a line of 96 characters. */
const BYTES_PER_LINE = 72;

/** The module stays stand-alone and synchronous, so its WebAssembly is text in a source file. */
export function wasmFile({ bytes, imports, hasLanes }: WasmModule): string {
  const file = new SourceFile();
  const functions = imports
    .map(({ operator }) => functionFor(operator, file.scope.helpers))
    .join(", ");
  const lines: string[] = [];
  for (let at = 0; at < bytes.length; at += BYTES_PER_LINE)
    lines.push(btoa(String.fromCharCode(...bytes.subarray(at, at + BYTES_PER_LINE))));
  return file.render("wasm.ts", { hasLanes, functions, base64: lines.join("\n") });
}
