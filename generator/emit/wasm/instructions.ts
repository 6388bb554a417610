// The part of WebAssembly's instruction set that routines need, by the names of its specification.
export type Bytes = readonly number[];

/** LEB128. */
export function unsigned(value: number): number[] {
  const bytes: number[] = [];
  for (; value >= 0x80; value >>>= 7) bytes.push((value & 0x7f) | 0x80);
  return [...bytes, value];
}

function signed(value: number): number[] {
  const bytes: number[] = [];
  for (; value >= 0x40 || value < -0x40; value >>= 7) bytes.push((value & 0x7f) | 0x80);
  return [...bytes, value & 0x7f];
}

function float(value: number): number[] {
  const view = new DataView(new ArrayBuffer(8));
  view.setFloat64(0, value, true);
  return [...new Uint8Array(view.buffer)];
}

export const TYPES = { i32: 0x7f, f64: 0x7c, v128: 0x7b } as const;
export type Type = keyof typeof TYPES;

const NO_RESULT = 0x40;
/** Every number lies at a multiple of 2³ bytes. */
const ALIGNMENT = 3;

const simd = (code: number): Bytes => [0xfd, ...unsigned(code)];
const withIndex =
  (...code: Bytes) =>
  (index: number): Bytes => [...code, ...unsigned(index)];
const withOffset = (code: Bytes): ((offset: number) => Bytes) => withIndex(...code, ALIGNMENT);

export const control = {
  loop: [0x03, NO_RESULT],
  if: [0x04, NO_RESULT],
  end: [0x0b],
  /** br_if to the start of the innermost loop. */
  repeatIf: [0x0d, 0],
  return: [0x0f],
  call: withIndex(0x10),
  select: [0x1b],
} as const;

export const variable = {
  get: withIndex(0x20),
  set: withIndex(0x21),
  tee: withIndex(0x22),
} as const;

export const i32 = {
  const: (value: number): Bytes => [0x41, ...signed(value)],
  lt: [0x48],
  add: [0x6a],
  mul: [0x6c],
  /** trunc_sat_f64_s */
  truncate: [0xfc, 2],
} as const;

export const f64 = {
  load: withOffset([0x2b]),
  store: withOffset([0x39]),
  const: (value: number): Bytes => [0x44, ...float(value)],
  max: [0xa5],
  convert: [0xb7],
} as const;

export const f64x2 = {
  load: withOffset(simd(0x00)),
  loadSplat: withOffset(simd(0x0a)),
  store: withOffset(simd(0x0b)),
  storeLane: (offset: number, lane: number): Bytes => [...withOffset(simd(0x5b))(offset), lane],
  splat: simd(0x14),
  extractLane: withIndex(...simd(0x21)),
  replaceLane: withIndex(...simd(0x22)),
  bitselect: simd(0x52),
  anyTrue: simd(0x53),
} as const;

/** The operations of routines that are one instruction. Tests give and take an i32. */
export const SCALAR_OPERATIONS: ReadonlyMap<string, Bytes> = new Map([
  ["not", [0x45]],
  ["==", [0x61]],
  ["!=", [0x62]],
  ["<", [0x63]],
  [">", [0x64]],
  ["<=", [0x65]],
  [">=", [0x66]],
  ["and", [0x71]],
  ["or", [0x72]],
  ["abs", [0x99]],
  ["negate", [0x9a]],
  ["sqrt", [0x9f]],
  ["+", [0xa0]],
  ["-", [0xa1]],
  ["*", [0xa2]],
  ["/", [0xa3]],
  // i64.reinterpret_f64, 32, i64.shr_u, i32.wrap_i64
  ["highWord", [0xbd, 0x42, 32, 0x88, 0xa7, ...f64.convert]],
  // i64.extend_i32_u, 32, i64.shl, f64.reinterpret_i64
  ["fromHighWord", [...i32.truncate, 0xad, 0x42, 32, 0x86, 0xbf]],
  ["pi", f64.const(Math.PI)],
  ["undefined", f64.const(NaN)],
]);

export const VECTOR_OPERATIONS: ReadonlyMap<string, Bytes> = new Map([
  ["abs", simd(0xec)],
  ["negate", simd(0xed)],
  ["sqrt", simd(0xef)],
  ["+", simd(0xf0)],
  ["-", simd(0xf1)],
  ["*", simd(0xf2)],
  ["/", simd(0xf3)],
  ["lesser", simd(0xf6)],
  ["greater", simd(0xf7)],
]);

/** These give a mask, from numbers or from other masks. */
export const VECTOR_COMPARISONS: ReadonlyMap<string, Bytes> = new Map([
  ["==", simd(0x47)],
  ["!=", simd(0x48)],
  ["<", simd(0x49)],
  [">", simd(0x4a)],
  ["<=", simd(0x4b)],
  [">=", simd(0x4c)],
]);
export const VECTOR_LOGIC: ReadonlyMap<string, Bytes> = new Map([
  ["not", simd(0x4d)],
  ["and", simd(0x4e)],
  ["or", simd(0x50)],
]);
