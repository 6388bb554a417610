import assert from "node:assert";
import odeRk4 from "ode-rk4";
import { atMost, compiled, faster, inTurns, seconds, skipped, worstError } from "./measure.js";
import { columnsOf, initial, parameters, rhsFor, solveA, times } from "./problem-a.js";

const NAME = "A, rk4, h = 0.01";
const ours = () => solveA({ method: "rk4", step: 0.01 });

const bound = (rhs) => (dy, y, t) => rhs(t, y, dy);

function withOdeRk4(derivative = bound(rhsFor({ ...parameters }))) {
  const integrator = odeRk4([...initial], derivative, 1, 0.01);
  return times.map((t) => [...integrator.steps(t > 1 ? 100 : 0).y]);
}

export default function run() {
  const inC = compiled("rk4.c");
  // Timed first: while only one right side has been seen, V8 compiles it into the solver's loop.
  const fixed = bound(rhsFor(parameters));
  const inlined = seconds(() => withOdeRk4(fixed), 1.5);
  const rows = withOdeRk4();
  assert(
    worstError(
      initial.map((_, i) => rows.map((row) => row[i])),
      columnsOf(ours()),
    ) < 1e-11,
  );
  assert(!inC || worstError(inC(4).columns, columnsOf(ours())) < 1e-11);
  const [own, npm, c] = inTurns([
    () => seconds(ours),
    () => seconds(withOdeRk4),
    () => inC?.(4).time,
  ]);
  if (inC) atMost(NAME, own, "the same loop in C", c, 1.3);
  else skipped(NAME, "C");
  faster(NAME, own, "ode-rk4, parameters given for each run", npm, 5);
  faster(NAME, own, "ode-rk4, one fixed right side", inlined, 5);
}
