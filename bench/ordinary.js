import { faster, inTurns, skipped } from "./measure.js";
import { boostPeers, deSolvePeers, npmPeers } from "./peers/index.js";
import { referenceA } from "./peers/reference.js";
import { inProcess, timerAt } from "./precision.js";
import { columnsOf, solveA } from "./problem-a.js";

const ours = inProcess("Kermack auto", (rtol) => solveA({ rtol }), columnsOf);

export default async function run() {
  const reference = referenceA();
  const [deSolve, boost] = [deSolvePeers(), boostPeers()];
  const groups = [
    ["the fastest npm peer", npmPeers, { 1e-6: 5, 1e-11: 30 }],
    ["deSolve", deSolve, { 1e-6: 20, 1e-11: 20 }],
    ["Boost odeint", boost, { 1e-11: 1 }],
  ];
  for (const error of [1e-6, 1e-11]) {
    const name = `A, auto, error ${error.toExponential()}`;
    for (const [group, peers, targets] of groups.filter((entry) => entry[2][error])) {
      const [own, ...theirs] = inTurns([ours, ...peers].map((solver) => timerAt(solver, error, reference)));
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
