// WebAssembly's binary format, for a module that imports its memory and some functions of numbers.
import { type Bytes, control, type Type, TYPES, unsigned } from "./instructions.js";

const PREAMBLE = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTIONS = { type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
const FUNCTION_TYPE = 0x60;
const FUNCTION = 0x00;
const MEMORY_OF_ANY_SIZE = [0x02, 0x00, 0];

/** A function of the host, which does one operation of routines. */
export interface Import {
  readonly operator: string;
  readonly arity: number;
}

/** A function as it is being written. */
export class Code {
  readonly bytes: number[] = [];
  readonly parameters: Type[] = [];
  readonly locals: Type[] = [];
  readonly results: Type[] = [];

  write(...instructions: readonly Bytes[]): void {
    for (const instruction of instructions) this.bytes.push(...instruction);
  }

  /** Parameters come before any local. */
  parameter(type: Type): number {
    return this.parameters.push(type) - 1;
  }

  local(type: Type): number {
    return this.parameters.length + this.locals.push(type) - 1;
  }
}

const sized = (bytes: Bytes): Bytes => unsigned(bytes.length).concat(bytes);
const listOf = (items: readonly Bytes[]): Bytes => unsigned(items.length).concat(...items);
const text = (name: string): Bytes => sized([...new TextEncoder().encode(name)]);
const section = (id: number, items: readonly Bytes[]): Bytes => [id].concat(sized(listOf(items)));

function signature(parameters: readonly Type[], results: readonly Type[]): Bytes {
  const types = (all: readonly Type[]): Bytes => sized(all.map((type) => TYPES[type]));
  return [FUNCTION_TYPE, ...types(parameters), ...types(results)];
}

function bodyOf({ locals, bytes }: Code): Bytes {
  const runs: { type: Type; count: number }[] = [];
  for (const type of locals) {
    if (runs.at(-1)?.type === type) runs.at(-1)!.count++;
    else runs.push({ type, count: 1 });
  }
  const declared = listOf(runs.map(({ type, count }) => [...unsigned(count), TYPES[type]]));
  return sized(declared.concat(bytes, control.end));
}

/** Each function has the type of its own number, and the imported ones come first. */
export function binaryOf(
  imports: readonly Import[],
  functions: ReadonlyMap<string, Code>,
): Uint8Array {
  const codes = [...functions.values()];
  const numberOf = (at: number): Bytes => unsigned(imports.length + at);
  const types = [
    ...imports.map(({ arity }) => signature(Array<Type>(arity).fill("f64"), ["f64"])),
    ...codes.map(({ parameters, results }) => signature(parameters, results)),
  ];
  const imported = [
    [...text("host"), ...text("memory"), ...MEMORY_OF_ANY_SIZE],
    ...imports.map((_, at) => [...text("functions"), ...text(`${at}`), FUNCTION, ...unsigned(at)]),
  ];
  const declared = codes.map((_, at) => numberOf(at));
  const exported = [...functions.keys()].map((name, at) => [
    ...text(name),
    FUNCTION,
    ...numberOf(at),
  ]);
  return Uint8Array.from(
    PREAMBLE.concat(
      section(SECTIONS.type, types),
      section(SECTIONS.import, imported),
      section(SECTIONS.function, declared),
      section(SECTIONS.export, exported),
      section(SECTIONS.code, codes.map(bodyOf)),
    ),
  );
}
