// The exact stochastic method on an SIR model of 100,000, with output on each of 200 days.
import assert from "node:assert";
import { solve } from "../dist/generated/sir-outbreak/index.js";
import { compiled, faster, inTurns, seconds, skipped } from "./measure.js";

const NAME = "SIR of 100,000 by ssa";
const N = 100_000;
const FIRST_CASES = 100;
const ROUNDS = 10;

const ours = () =>
  solve({
    method: "ssa",
    params: { N },
    initial: { S: N - FIRST_CASES, I: FIRST_CASES },
    to: 200,
    every: 1,
  });

/** Everyone who has recovered was infected before, but for the first cases. */
const eventsOf = (recovered) => 2 * recovered.at(-1) - FIRST_CASES;

export default function run() {
  const inC = compiled("direct.c");
  if (!inC) return skipped(NAME, "C");
  const events = eventsOf(ours().states.R);
  const eventsInC = eventsOf(inC(3).columns[2]);
  assert(events === ours().steps && Math.abs(eventsInC / events - 1) < 0.01);
  const [own, c] = inTurns([() => seconds(ours, 0.4), () => inC(3).time], ROUNDS);
  faster(NAME, own, "the direct method in C", (c * events) / eventsInC, 0.7);
}
