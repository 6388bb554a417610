// Malaria with ten states and three controls: the command beside `analyze`, and the module's solver
// beside the textbook sweep at equal error.
import assert from "node:assert";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadModel } from "../dist/generator/model/load.js";
import { Instance } from "../dist/generator/instance/instance.js";
import { optimiserOf } from "../dist/generator/instance/optimiser.js";
import { sourceOf } from "../dist/generator/syntax/source-of.js";
import { atMost, faster, inTurns, measured, scratch, seconds, worstError } from "./measure.js";

const END = 200;
const SPEC = `param Lambda = 4, mu = 4e-5, bh = 0.12, bv = 0.15, k = 0.1, g = 0.05, r = 0.2, w = 0.01
param v = 0.001, Lv = 21000, mv = 0.07, kv = 0.1, N = 1e5, B1 = 2000, B2 = 5000, B3 = 20000
state S = 98000, V = 0, E = 1000, A = 300, I = 700, T = 0, R = 0, Sv = 290000, Ev = 6000, Iv = 4000
infected E, A, I, Ev, Iv
control u1 = 0 to 0.8, u2 = 0 to 0.3, u3 = 0 to 0.1
S' = Lambda - (1 - u1)*bh*S*Iv/N - (v + mu)*S + w*(V + R)
V' = v*S - (w + mu)*V
E' = (1 - u1)*bh*S*Iv/N - (k + mu)*E
A' = 0.3*k*E - (g + mu)*A
I' = 0.7*k*E - (g + u2 + mu)*I
T' = u2*I - (r + mu)*T
R' = g*(A + I) + r*T - (w + mu)*R
Sv' = Lv - (1 - u1)*bv*Sv*(I + A/2)/N - (mv + u3)*Sv
Ev' = (1 - u1)*bv*Sv*(I + A/2)/N - (kv + mv + u3)*Ev
Iv' = kv*Ev - (mv + u3)*Iv
minimize integral(E + I + (B1*u1^2 + B2*u2^2 + B3*u3^2)/2)
time 0 to ${END}`;

const P = {
  mu: 4e-5,
  bh: 0.12,
  bv: 0.15,
  k: 0.1,
  g: 0.05,
  r: 0.2,
  w: 0.01,
  v: 0.001,
  mv: 0.07,
  kv: 0.1,
  N: 1e5,
};
const START = [98000, 0, 1000, 300, 700, 0, 0, 290000, 6000, 4000];
const UPPER = [0.8, 0.3, 0.1];
const SIZE = START.length;

function rates(x, _, u, into) {
  const { mu, bh, bv, k, g, r, w, v, mv, kv, N } = P;
  const hosts = ((1 - u[0]) * bh * x[0] * x[9]) / N;
  const vectors = ((1 - u[0]) * bv * x[7] * (x[4] + x[3] / 2)) / N;
  into[0] = 4 - hosts - (v + mu) * x[0] + w * (x[1] + x[6]);
  into[1] = v * x[0] - (w + mu) * x[1];
  into[2] = hosts - (k + mu) * x[2];
  into[3] = 0.3 * k * x[2] - (g + mu) * x[3];
  into[4] = 0.7 * k * x[2] - (g + u[1] + mu) * x[4];
  into[5] = u[1] * x[4] - (r + mu) * x[5];
  into[6] = g * (x[3] + x[4]) + r * x[5] - (w + mu) * x[6];
  into[7] = 21000 - vectors - (mv + u[2]) * x[7];
  into[8] = vectors - (kv + mv + u[2]) * x[8];
  into[9] = kv * x[8] - (mv + u[2]) * x[9];
}

function adjointRates(l, x, u, into) {
  const { mu, bh, bv, k, g, r, w, v, mv, kv, N } = P;
  const hosts = ((l[0] - l[2]) * (1 - u[0]) * bh) / N;
  const vectors = ((l[7] - l[8]) * (1 - u[0]) * bv) / N;
  into[0] = hosts * x[9] + (v + mu) * l[0] - v * l[1];
  into[1] = (w + mu) * l[1] - w * l[0];
  into[2] = -1 + (k + mu) * l[2] - k * (0.3 * l[3] + 0.7 * l[4]);
  into[3] = (vectors * x[7]) / 2 + (g + mu) * l[3] - g * l[6];
  into[4] = -1 + vectors * x[7] + (g + u[1] + mu) * l[4] - u[1] * l[5] - g * l[6];
  into[5] = (r + mu) * l[5] - r * l[6];
  into[6] = (w + mu) * l[6] - w * l[0];
  into[7] = vectors * (x[4] + x[3] / 2) + (mv + u[2]) * l[7];
  into[8] = (kv + mv + u[2]) * l[8] - kv * l[9];
  into[9] = hosts * x[0] + (mv + u[2]) * l[9];
}

function optimal(x, l) {
  const { bh, bv, N } = P;
  const bites = (l[2] - l[0]) * bh * x[0] * x[9] + (l[8] - l[7]) * bv * x[7] * (x[4] + x[3] / 2);
  const killed = l[7] * x[7] + l[8] * x[8] + l[9] * x[9];
  return [bites / N / 2000, ((l[4] - l[5]) * x[4]) / 5000, killed / 20000];
}

/** One RK4 pass, with the means of the other rows at the midpoints. */
function pass(field, own, other, controls, h) {
  const [k1, k2, k3, k4, stage, between] = Array.from({ length: 6 }, () => new Float64Array(SIZE));
  const middle = new Float64Array(UPPER.length);
  const move = (from, share, slopes) => {
    for (let i = 0; i < SIZE; i++) stage[i] = from[i] + share * h * slopes[i];
    return stage;
  };
  for (let step = 0; step < own.length - 1; step++) {
    const at = h > 0 ? step : own.length - 1 - step;
    const next = at + Math.sign(h);
    for (let i = 0; i < SIZE; i++) between[i] = (other[at][i] + other[next][i]) / 2;
    for (let c = 0; c < middle.length; c++) middle[c] = (controls[at][c] + controls[next][c]) / 2;
    field(own[at], other[at], controls[at], k1);
    field(move(own[at], 0.5, k1), between, middle, k2);
    field(move(own[at], 0.5, k2), between, middle, k3);
    field(move(own[at], 1, k3), other[next], controls[next], k4);
    for (let i = 0; i < SIZE; i++)
      own[next][i] = own[at][i] + (h / 6) * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]);
  }
}

/** Lenhart and Workman's sweep. Gives the states on each day, or nothing if it does not settle. */
function sweep(stepsADay, share, tolerance) {
  const rows = (width) =>
    Array.from({ length: END * stepsADay + 1 }, () => new Float64Array(width));
  const [x, l, u] = [SIZE, SIZE, UPPER.length].map(rows);
  x[0].set(START);
  for (let round = 0; round < 1000; round++) {
    pass(rates, x, l, u, 1 / stepsADay);
    pass(adjointRates, l, x, u, -1 / stepsADay);
    let largest = 0;
    for (let at = 0; at < u.length; at++) {
      const best = optimal(x[at], l[at]);
      for (let c = 0; c < best.length; c++) {
        const change = Math.min(UPPER[c], Math.max(0, best[c])) - u[at][c];
        largest = Math.max(largest, Math.abs(change) / UPPER[c]);
        u[at][c] += share * change;
      }
    }
    if (largest < tolerance)
      return START.map((_, i) => x.filter((_, at) => at % stepsADay === 0).map((row) => row[i]));
  }
}

export default function run() {
  const path = join(scratch, "malaria.epi");
  writeFileSync(path, SPEC);
  const [own, analysis] = inTurns(
    ["control", "analyze"].map((command) => () => measured(command, path).time),
  );
  atMost("`control`, 10 states and 3 controls", own, "`analyze`", analysis, 1.5);

  const optimise = optimiserOf(new Instance(loadModel(sourceOf("malaria.epi", SPEC)).model));
  const statesAt = (rtol) =>
    Object.values(optimise({ rtol, every: 1 }).states).map((column) => [...column]);
  const reference = statesAt(1e-9);
  const error = worstError(statesAt(1e-6), reference, 1);
  // The sweep gets the largest share of each update with which it settles, and the longest step that is as accurate.
  const share = [0.5, 0.25, 0.1, 0.05, 0.02].find((one) => sweep(2, one, error));
  const steps = [2, 4, 8, 16, 32, 64, 128, 256].find(
    (one) => worstError(sweep(one, share, error), reference, 1) <= error,
  );
  assert(steps, "the textbook sweep does not reach the same solution");
  const [ours, theirs] = inTurns([
    () => seconds(() => optimise({ every: 1 })),
    () => seconds(() => sweep(steps, share, error)),
  ]);
  faster(
    `Its solver, at error ${error.toExponential(0)}`,
    ours,
    `the RK4 sweep, ${END * steps} steps`,
    theirs,
    1,
  );
}
