import { join } from "node:path";
import odin from "@reside-ic/odinjs";
import { Dopri } from "dopri";
import { Solver } from "odex";
import { compiled, external, inProject, scratch, succeeds } from "../measure.js";
import { fromRows, inProcess } from "../precision.js";
import { fixedRhs as rhs, initial, times } from "../problem-a.js";

export const dopri = inProcess(
  "dopri",
  (rtol) =>
    new Dopri(rhs, 4, { rtol, atol: 1e-30, maxSteps: 1e6 }).initialise(1, initial).run(62)(times),
  fromRows,
);

class OdinModel {
  initial = () => [...initial];
  getMetadata = () => ({});
  names = () => ["S", "E", "I", "R"];
  rhs(t, y, dy) {
    rhs(t, y, dy);
  }
}

const odinjs = inProcess(
  "odinjs",
  (rtol) =>
    new odin.PkgWrapper(OdinModel, new Map(), "error").run(times, null, {
      rtol,
      atol: 1e-30,
      maxSteps: 1e6,
    }).y,
  fromRows,
);

function withOdex(tolerance) {
  const solver = Object.assign(new Solver(4), {
    relativeTolerance: tolerance,
    absoluteTolerance: 1e-30,
    denseOutput: true,
  });
  const rows = [];
  const derivative = (t, y) => {
    const dy = [0, 0, 0, 0];
    rhs(t, y, dy);
    return dy;
  };
  solver.solve(
    derivative,
    1,
    initial,
    62,
    solver.grid(1, (_, y) => void rows.push([...y])),
  );
  return rows;
}

export const npmPeers = [dopri, odinjs, inProcess("odex", withOdex, fromRows)];

const outside = (name, run) => ({
  name,
  results: (tolerance) => run(tolerance, "once").columns,
  time: (tolerance) => run(tolerance, "timed").time,
});

export function boostPeers() {
  const program = compiled("odeint.cpp");
  return program
    ? ["dopri5", "cash_karp", "fehlberg78"].map((stepper) =>
        outside(`Boost ${stepper}`, (tolerance, mode) => program(4, stepper, tolerance, mode)),
      )
    : [];
}

export function deSolvePeers() {
  const library = join(scratch, "desolve.so");
  const isBuilt = succeeds("cc", [
    "-O3",
    "-march=native",
    "-shared",
    "-fPIC",
    inProject("bench/peers/desolve.c"),
    "-o",
    library,
  ]);
  if (!isBuilt || !succeeds("Rscript", ["-e", "library(deSolve)"])) return [];
  const program = external("Rscript", [inProject("bench/peers/desolve.R"), library]);
  return [outside("deSolve lsoda", (tolerance, mode) => program(4, tolerance, mode))];
}
