import { writeFileSync } from "node:fs";
import { chartFile } from "../dist/generator/plot/run-plot.js";
import { faster, inTurns, skipped, worstError } from "./measure.js";
import { boostPeers, deSolvePeers, npmPeers } from "./peers/index.js";
import { referenceA } from "./peers/reference.js";
import { inProcess, timerAt } from "./precision.js";
import { columnsOf, solveA } from "./problem-a.js";

const ours = inProcess("Kermack auto", (rtol) => solveA({ rtol }), columnsOf);

function plot(solvers, reference) {
  const series = solvers.map(({ name, results, time }) => {
    const tolerances = [1e-3, 1e-5, 1e-7, 1e-9, 1e-11, 1e-13];
    const points = tolerances.map((tolerance) => [
      worstError(results(tolerance), reference),
      1e6 * time(tolerance),
    ]);
    return {
      label: name,
      x: points.map(([error]) => error),
      y: points.map(([, micros]) => micros),
    };
  });
  const chart = {
    x: { label: "achieved relative error", isLog: true },
    y: { label: "microseconds a run", isLog: true },
    series,
  };
  writeFileSync(process.env.PLOT, chartFile(chart, "Time against achieved error on problem A"));
}

export default function run() {
  const reference = referenceA();
  const [deSolve, boost] = [deSolvePeers(), boostPeers()];
  const groups = [
    ["the fastest npm peer", npmPeers, { 1e-6: 5, 1e-11: 30 }],
    ["deSolve", deSolve, { 1e-6: 20, 1e-11: 20 }],
    ["Boost odeint", boost, { 1e-11: 1 }],
  ];
  if (process.env.PLOT) plot([ours, ...npmPeers, ...deSolve, ...boost], reference);
  for (const error of [1e-6, 1e-11]) {
    const name = `A, auto, error ${error.toExponential()}`;
    for (const [group, peers, targets] of groups.filter((entry) => entry[2][error])) {
      const [own, ...theirs] = inTurns(
        [ours, ...peers].map((solver) => timerAt(solver, error, reference)),
      );
      const best = Math.min(...theirs);
      if (peers.length === 0) skipped(name, group);
      else
        faster(
          name,
          own,
          `${peers[theirs.indexOf(best)].name}${peers.length > 1 ? `, the fastest of ${peers.length}` : ""}`,
          best,
          targets[error],
        );
    }
  }
}
