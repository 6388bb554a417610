import { type Draws, PICK, WAIT } from "../core/reactions.js";
import { mix } from "../numerics/random.js";

const GOLDEN = 0x9e3779b9;
const MIXING_ROUNDS = 3;

/** Marsaglia and Tsang's ziggurat: layers of one area under exp(−x), the lowest with the tail. */
const LAYERS = 256;
const TAIL_START = 7.69711747013105;
const LAYER_AREA = 3.949659822581572e-3;

/** The width of each layer from the lowest up, and then 0. */
function layerWidths(): Float64Array {
  const widths = new Float64Array(LAYERS + 1);
  widths[0] = LAYER_AREA * Math.exp(TAIL_START);
  widths[1] = TAIL_START;
  for (let k = 1; k < LAYERS - 1; k++)
    widths[k + 1] = -Math.log(LAYER_AREA / widths[k]! + Math.exp(-widths[k]!));
  return widths;
}

const rotated = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** Blackman and Vigna's xoshiro128**, with a stream for each seed and run. */
export class Random implements Draws {
  private readonly state = new Int32Array(4);
  private readonly widths = layerWidths();

  /** Each round can be undone, so no two pairs of whole numbers give the same state. */
  begin(seed: number, run: number): void {
    const { state } = this;
    state[0] = seed;
    state[1] = Math.floor(seed / 2 ** 32);
    state[2] = run;
    state[3] = Math.floor(run / 2 ** 32);
    for (let k = 1; k <= 4 * MIXING_ROUNDS; k++)
      state[k & 3]! += mix((state[(k - 1) & 3]! + Math.imul(k, GOLDEN)) | 0);
  }

  /** In [0, 1), with 53 bits, so that a rare reaction beside a fast one has its due. */
  uniform(): number {
    const { state } = this;
    const a = state[0]!;
    const b = state[1]!;
    const c = state[2]! ^ a;
    const d = state[3]! ^ b;
    // The second of two steps, without storing the state between them.
    const nextA = a ^ d;
    const nextB = b ^ c;
    const nextC = c ^ (b << 9) ^ nextA;
    const nextD = rotated(d, 11) ^ nextB;
    state[0] = nextA ^ nextD;
    state[1] = nextB ^ nextC;
    state[2] = nextC ^ (nextB << 9);
    state[3] = rotated(nextD, 11);
    const high = Math.imul(rotated(Math.imul(b, 5), 7), 9) >>> 5;
    const low = Math.imul(rotated(Math.imul(nextB, 5), 7), 9) >>> 6;
    return high * 2 ** -27 + low * 2 ** -53;
  }

  /** With mean 1. It takes a logarithm or an exponential in only one draw of 45. */
  exponential(): number {
    const place = this.uniform() * LAYERS;
    const layer = place | 0;
    const x = (place - layer) * this.widths[layer]!;
    // The sign tells V8 that both are numbers. Without it, each result is put on the heap.
    return x < this.widths[layer + 1]! ? x : +this.atEdge(layer, x);
  }

  /** It returns no number, which would be put on the heap wherever the call is not inlined. */
  drawEvent(coming: Float64Array): void {
    coming[WAIT] = this.exponential();
    coming[PICK] = this.uniform();
  }

  private atEdge(layer: number, x: number): number {
    if (layer === 0) return TAIL_START + this.exponential();
    const bottom = Math.exp(-this.widths[layer]!);
    const top = Math.exp(-this.widths[layer + 1]!);
    return bottom + this.uniform() * (top - bottom) < Math.exp(-x) ? x : this.exponential();
  }
}
