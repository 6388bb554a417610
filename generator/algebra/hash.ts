import { mix } from "../../runtime/numerics/random.js";

/**
 * A 96-bit structural hash as six UTF-16 units: a key for maps that needs no table of every node
 * ever built.
 */
export type Key = string;

/** Any three words would do. These are the first digits of π. */
const SEED = [0x243f6a88, 0x13198a2e, 0x03707344] as const;

/** The 32-bit word of a key that starts at a unit. */
const wordOf = (key: Key, at: number): number =>
  key.charCodeAt(at) | (key.charCodeAt(at + 1) << 16);

// Every node is hashed, so the three words live in one array and nothing is allocated for them.
const words = new Int32Array(3);

function absorb(x: number, y: number, z: number): void {
  const a = mix((words[0]! ^ x) + words[2]!);
  const b = mix((words[1]! ^ y) + a);
  const c = mix((words[2]! ^ z) + b);
  words[0] = mix(a + c);
  words[1] = b;
  words[2] = c;
}

/** Where the three words stand after a label. */
export type Seed = readonly [number, number, number];

export function seedOf(label: string): Seed {
  words[0] = SEED[0];
  words[1] = SEED[1];
  words[2] = SEED[2];
  for (let at = 0; at < label.length; at++) absorb(label.charCodeAt(at), at, 0);
  return [words[0], words[1], words[2]];
}

export function hashOf(
  label: string | Seed,
  parts: readonly { readonly key: Key }[],
  commutative = false,
): Key {
  const seed = typeof label === "string" ? seedOf(label) : label;
  words[0] = seed[0];
  words[1] = seed[1];
  words[2] = seed[2];
  // The keys of commutative parts are added up, so that their order does not count.
  let x = 0;
  let y = 0;
  let z = 0;
  for (let at = 0; at < parts.length; at++) {
    const { key } = parts[at]!;
    if (commutative) {
      x = (x + wordOf(key, 0)) | 0;
      y = (y + wordOf(key, 2)) | 0;
      z = (z + wordOf(key, 4)) | 0;
    } else absorb(wordOf(key, 0), wordOf(key, 2), wordOf(key, 4));
  }
  absorb(x, y, z);
  const a = words[0];
  const b = words[1];
  const c = words[2];
  return String.fromCharCode(a & 0xffff, a >>> 16, b & 0xffff, b >>> 16, c & 0xffff, c >>> 16);
}
