import type { Assembled } from "../core/taylor-recurrences.js";

const PAGE_BYTES = 65_536;

/** The little that is used of the host, whose own types depend on a project's settings. */
interface Host {
  atob(text: string): string;
  WebAssembly: {
    Module: new (bytes: Uint8Array) => object;
    Memory: new (limits: { initial: number }) => { buffer: ArrayBuffer };
    Instance: new (module: object, imports: object) => { exports: object };
  };
}

export interface Instantiated {
  readonly exports: object;
  readonly buffer: ArrayBuffer;
}

/** Null where compiling was refused, which is then not tried again. */
const modules = /* @__PURE__ */ new WeakMap<Assembled, object | null>();

function compile(host: Host, { base64 }: Assembled): object | null {
  try {
    const text = host.atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let at = 0; at < bytes.length; at++) bytes[at] = text.charCodeAt(at);
    return new host.WebAssembly.Module(bytes);
  } catch {
    return null;
  }
}

/**
 * The routines with a memory of their own. Undefined where the host has no WebAssembly or no SIMD,
 * a content security policy forbids it, or there is no address space for the memory.
 */
export function instantiate(code: Assembled, bytes: number): Instantiated | undefined {
  const host = globalThis as unknown as Host;
  if (!modules.has(code)) modules.set(code, compile(host, code));
  const module = modules.get(code);
  if (!module) return undefined;
  try {
    const memory = new host.WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
    const imports = { host: { memory }, functions: code.functions };
    return {
      exports: new host.WebAssembly.Instance(module, imports).exports,
      buffer: memory.buffer,
    };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    // Each further try would cost several garbage collections.
    modules.set(code, null);
    return undefined;
  }
}
