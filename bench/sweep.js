import { join } from "node:path";
import { Dopri } from "dopri";
import { ensemble } from "../dist/generated/seir-indonesia/index.js";
import {
  atMost,
  compiled,
  duration,
  faster,
  inProject,
  inTurns,
  measured,
  scratch,
  skipped,
  verdict,
} from "./measure.js";
import { referenceA } from "./peers/reference.js";
import { inProcess, timerAt } from "./precision.js";
import { initial, parameters, rhsFor } from "./problem-a.js";

const RUNS = 1000;
const NAME = "A, `ensemble`, a run at error 1e-9";
const measures = ["final(S)", "final(E)", "final(I)", "final(R)"];
// The first run is problem A itself, where the error is taken.
const etas = Float64Array.from({ length: RUNS }, (_, run) => 0.5 + (0.1 * run) / RUNS);

const ours = inProcess(
  "Kermack",
  (rtol) => ensemble({ scenario: "restricted_31", vary: { eta: etas }, measures, rtol }).measures,
  (result) => Object.values(result),
);
const withDopri = (rtol) =>
  Array.from(
    etas,
    (eta) =>
      new Dopri(rhsFor({ ...parameters, eta }), 4, { rtol, atol: 1e-30, maxSteps: 1e6 })
        .initialise(1, initial)
        .run(62)([62])[0],
  );
const dopri = inProcess("dopri", withDopri, ([first]) => first.map((value) => [value]));

function command(runs, jobs) {
  const grid = ["--vary", "eta=0.5:1:1000", "--vary", `v=0.16:0.75:${runs / 1000}`];
  return measured(
    "sweep",
    inProject("specs/seir-indonesia.epi"),
    ...grid,
    "--rtol",
    "1e-9",
    "--measure",
    "final(I)",
    "--jobs",
    `${jobs}`,
    "--out",
    join(scratch, "sweep.csv"),
  );
}

export default function run() {
  const [reference, inC] = [referenceA().map((column) => column.slice(-1)), compiled("rk4.c")];
  const [own, theirs, c] = inTurns([
    ...[ours, dopri].map((solver) => timerAt(solver, 1e-9, reference)),
    () => inC?.(4).time,
  ]);
  if (inC) faster(NAME, own / RUNS, "RK4 in C, h = 0.01", c, 20);
  else skipped(NAME, "C");
  faster(NAME, own / RUNS, "dopri", theirs / RUNS, 15);

  const { megabytes, time } = command(1e6, 2);
  verdict(
    "`sweep`, a million runs on two threads",
    duration(time),
    "",
    "",
    `${megabytes} MB`,
    "300 MB",
    megabytes < 300,
  );
  const [two, one, tenth] = inTurns(
    [
      [4e6, 2],
      [4e6, 1],
      [4e5, 1],
    ].map((args) => () => command(...args).time),
    2,
  );
  faster("`sweep`, 4 million runs on two threads", two, "one thread", one, 1.7);
  atMost("`sweep`, 4 million runs on one thread", one, "400,000 runs", tenth, 11);
}
