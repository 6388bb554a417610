import { mix } from "../../runtime/numerics/random.js";

/** A 96-bit structural hash as six UTF-16 units: a key for maps that needs no table of every node ever built. */
export type Key = string;

const lane = (key: Key, at: number): number => key.charCodeAt(at) | (key.charCodeAt(at + 1) << 16);

export function hashOf(
  label: string,
  parts: readonly { readonly key: Key }[],
  commutative = false,
): Key {
  let a = 0x243f6a88;
  let b = 0x13198a2e;
  let c = 0x03707344;
  const absorb = (x: number, y: number, z: number): void => {
    a = mix((a ^ x) + c);
    b = mix((b ^ y) + a);
    c = mix((c ^ z) + b);
    a = mix(a + c);
  };
  for (let at = 0; at < label.length; at++) absorb(label.charCodeAt(at), at, 0);
  let x = 0;
  let y = 0;
  let z = 0;
  for (const { key } of parts) {
    if (commutative)
      [x, y, z] = [(x + lane(key, 0)) | 0, (y + lane(key, 2)) | 0, (z + lane(key, 4)) | 0];
    else absorb(lane(key, 0), lane(key, 2), lane(key, 4));
  }
  absorb(x, y, z);
  return String.fromCharCode(a & 0xffff, a >>> 16, b & 0xffff, b >>> 16, c & 0xffff, c >>> 16);
}
