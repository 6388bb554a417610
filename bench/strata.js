import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Dopri } from "dopri";
import { compile } from "../dist/generator/index.js";
import {
  atMost,
  duration,
  faster,
  inTurns,
  measured,
  scratch,
  seconds,
  verdict,
} from "./measure.js";
import { fromRows, inProcess, timerAt } from "./precision.js";

const AGES = 16;
const ages = Array.from({ length: AGES }, (_, age) => age);
const contacts = ages.map((a) =>
  ages.map((b) => (1 + Math.round(40 / (1 + Math.abs(a - b)))) / 10),
);
const times = Array.from({ length: 200 }, (_, day) => day + 1);

const SEIR = `index age = 1..${AGES}
param C[age, age] = ${JSON.stringify(contacts)}
param N[age] = 100000, p = 0.02, sigma = 0.25, gamma = 0.2
state S[age] = 99990, E[age] = 5, I[age] = 4, R[age] = 1
S[a] -> E[a] : p*S[a]*sum(b in age, C[a, b]*I[b]/N[b])
E[a] -> I[a] : sigma*E[a]
I[a] -> R[a] : gamma*I[a]`;

const rhsFor =
  ({ C, N, p, sigma, gamma }) =>
  (t, y, dy) => {
    for (let a = 0; a < AGES; a++) {
      let force = 0;
      for (let b = 0; b < AGES; b++) force += (C[a][b] * y[2 * AGES + b]) / N[b];
      const infection = p * y[a] * force;
      dy[a] = -infection;
      dy[AGES + a] = infection - sigma * y[AGES + a];
      dy[2 * AGES + a] = sigma * y[AGES + a] - gamma * y[2 * AGES + a];
      dy[3 * AGES + a] = gamma * y[2 * AGES + a];
    }
  };

function againstDopri() {
  const { model } = compile(SEIR);
  const rhs = rhsFor({ C: contacts, N: ages.map(() => 1e5), p: 0.02, sigma: 0.25, gamma: 0.2 });
  const initial = [99990, 5, 4, 1].flatMap((value) => ages.map(() => value));
  const ours = inProcess(
    "Kermack",
    (rtol) => model.simulate({ rtol, at: times }),
    ({ states }) => Object.values(states),
  );
  const dopri = inProcess(
    "dopri",
    (rtol) =>
      new Dopri(rhs, 4 * AGES, { rtol, atol: 1e-30, maxSteps: 1e6 })
        .initialise(0, initial)
        .run(200)(times),
    fromRows,
  );
  const reference = dopri.results(1e-14);
  for (const error of [1e-6, 1e-9]) {
    const [own, theirs] = inTurns([ours, dopri].map((solver) => timerAt(solver, error, reference)));
    faster(`16-age SEIR, error ${error.toExponential()}`, own, "dopri", theirs, 3);
  }
}

const COUPLINGS = {
  separable: (size) => `S[a] -> I[a] : 0.3*S[a]*sum(j in g, I[j])/${size}`,
  sparse: () =>
    "S[a] -> I[a] : 0.3*S[a]*I[a]\nI[a] -> I[a + 1] : I[a]/5\nI[a] -> I[a - 1] : I[a]/5",
};

const groups = (coupling, states) => `index g = 1..${states / 2}
state S[g] = 0.99, I[g] = 0.01
infected I
${COUPLINGS[coupling](states / 2)}
I[a] -> : I[a]/10
time 0 to 50`;

export default function run() {
  againstDopri();
  for (const coupling of Object.keys(COUPLINGS)) {
    const spec = join(scratch, "groups.epi");
    writeFileSync(spec, groups(coupling, 1e4));
    const steps = [
      measured("generate", spec, "--out", join(scratch, coupling)),
      measured("simulate", spec),
    ];
    const [time, megabytes] = [
      steps[0].time + steps[1].time,
      Math.max(...steps.map((step) => step.megabytes)),
    ];
    verdict(
      `10,000 states, ${coupling}: generate and simulate`,
      duration(time),
      "",
      "",
      `${megabytes} MB`,
      "5 s, 500 MB",
      time < 5 && megabytes < 500,
    );
    for (const method of ["auto", "stiff"]) {
      const models = [1e4, 1e3].map((states) => compile(groups(coupling, states)).model);
      const [large, small] = inTurns(
        models.map((model) => () => seconds(() => model.simulate({ method, at: [50] }), 0.2)),
      );
      atMost(`10,000 states, ${coupling}, ${method}`, large, "1,000 states", small, 12);
    }
  }
}
