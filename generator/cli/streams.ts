import { once } from "node:events";
import { type Diagnostic, formatDiagnostic } from "../diagnostics/diagnostic.js";

export function show(diagnostics: readonly Diagnostic[]): void {
  for (const one of diagnostics) process.stderr.write(`${formatDiagnostic(one)}\n`);
}

export const note = (message: string): void => void process.stderr.write(`${message}\n`);
export const print = (text: string): void => void process.stdout.write(text);
export const printJson = (result: object): void => print(`${JSON.stringify(result, null, 2)}\n`);

/** Waits for a slow reader, so that memory does not grow with the output. */
export async function printAll(
  pieces: Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>,
): Promise<void> {
  for await (const piece of pieces)
    if (!process.stdout.write(piece)) await once(process.stdout, "drain");
}
