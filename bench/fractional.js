// Problem B: the saturating SIR model, endemic, with output at t = 0, 1, …, 100.
import assert from "node:assert";
import { readFileSync } from "node:fs";
import { compile } from "../dist/generator/index.js";
import { solve } from "../dist/generated/sir-saturated/index.js";
import { atMost, compiled, faster, inTurns, seconds, skipped, worstError } from "./measure.js";
import { inProcess, timerAt } from "./precision.js";
import { columnsOf } from "./problem-a.js";

const solveB = (alpha, options) =>
  solve({ scenario: "endemic", params: { alpha }, every: 1, ...options });

const DERIVATIVES = ["caputo_fabrizio", "atangana_baleanu", "fractal_fractional, tau = 0.9"];

/** The same problem under each other derivative, at the default tolerance. */
function besideCaputo() {
  const text = readFileSync(new URL("../specs/sir-saturated.epi", import.meta.url), "utf8");
  const timerOf = (derivative) => {
    const { model } = compile(`${text}\nderivative ${derivative}`);
    return () =>
      seconds(() => model.simulate({ scenario: "endemic", params: { alpha: 0.9 }, every: 1 }));
  };
  const [caputo, ...others] = inTurns(["caputo", ...DERIVATIVES].map(timerOf));
  for (const [at, derivative] of DERIVATIVES.entries())
    atMost(`B, order 0.9, ${derivative}`, others[at], "itself, Caputo", caputo, 2);
}

export default function run() {
  besideCaputo();
  const inC = compiled("adams.c", "-ffast-math");
  if (!inC) return skipped("B", "C");
  for (const order of [0.9, 0.5]) {
    const reference = columnsOf(solveB(order, { rtol: 1e-13 }));
    const ours = inProcess("auto", (rtol) => solveB(order, { rtol }), columnsOf);
    const [own, theirs] = inTurns([timerAt(ours, 1e-8, reference), () => inC(3, order, 1e4).time]);
    const error = worstError(inC(3, order, 1e4).columns, reference).toExponential(0);
    faster(
      `B, order ${order}, auto, error 1e-8`,
      own,
      `predictor-corrector in C, 10,000 steps, error ${error}`,
      theirs,
      30,
    );
  }
  const adams = (steps) => () => solveB(0.9, { method: "abm", step: 100 / steps });
  assert(worstError(inC(3, 0.9, 1e4).columns, columnsOf(adams(1e4)())) < 1e-8);
  const [short, long, full] = inTurns(
    [() => seconds(adams(1e5)), () => seconds(adams(1e6)), () => inC(3, 0.9, 1e5).time],
    2,
  );
  faster("B, order 0.9, abm, 100,000 steps", short, "the O(N²) loop in C", full, 50);
  atMost("B, order 0.9, abm, 1,000,000 steps", long, "itself, 100,000 steps", short, 12);
}
