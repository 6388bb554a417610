// Whatever is proved must show in long runs, at random values and from random starts.
import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluator } from "../../generator/algebra/evaluate.js";
import { Unproved } from "../../generator/derive/global/exact.js";
import { footingOf, prove } from "../../generator/derive/global/proof.js";
import { regionOf } from "../../generator/derive/global/region.js";
import { lyapunovOf } from "../../generator/derive/global/theorem.js";
import { Instance } from "../../generator/instance/instance.js";
import { loadModel } from "../../generator/model/load.js";
import { sourceOf } from "../../generator/syntax/source-of.js";
import { randomSource } from "../../runtime/numerics/random.js";

const MODELS = 12 * Number(process.env.FUZZ_SCALE ?? 1);
const RUNS = 12;
const PARAMETERS = "A b a e k g m d w v u r h x".split(" ");

const FORCES = [
  "b*I",
  "b*I",
  "b*I/N",
  "b*I/(1 + a*I)",
  "b*I/(1 + a*S + h*I)",
  "b*I*(1 + a*I)",
  "b*I*exp(-a*I)",
];
const ROUTES = [
  "S -> I : force*S",
  "S -> E : force*S; E -> I : k*E",
  "S -> E : force*S + x*S*E; E -> I : k*E",
  "S -> E : force*S; E -> I : k*E; I -> E : x*I",
  "S -> I : force*S + x*S*W; -> W : k*I; W -> : h*W",
];
const RECOVERIES = [
  "I -> R : g*I",
  "I -> R : g*I",
  "I -> R : g*I; R -> S : w*R",
  "I -> S : g*I",
  "I -> R : g*I; R -> I : force*R/(1 + e)",
  "I -> R : g*I; R -> I : e*force*R",
  "I -> R : g*I + r*I/(1 + h*I)",
];
const VACCINES = [
  "",
  "",
  "S -> V : v*S",
  "S -> V : v*S; V -> S : u*V",
  "S -> V : v*S; V -> I : e*force*V",
];
const DEMOGRAPHIES = ["-> S : A", "-> S : A; I -> : d*I", "-> S : m*N"];

function specOf([force, ...parts]) {
  const flows = parts.filter(Boolean).join("\n");
  const states = ["S", "V", "E", "I", "R", "W"].filter((name) => flows.includes(name));
  const people = states.filter((name) => name !== "W");
  return [
    `param ${PARAMETERS.map((name) => `${name} = 0.3`)}`,
    `state ${states.map((name) => `${name} = 1`)}`,
    `infected ${states.filter((name) => "EIW".includes(name))}`,
    `let N = ${people.join(" + ")}, force = ${force}`,
    flows,
    ...people.map((name) => `${name} -> : m*${name}`),
  ].join("\n");
}

const specs = fc
  .tuple(
    ...[FORCES, ROUTES, RECOVERIES, VACCINES, DEMOGRAPHIES].map((own) => fc.constantFrom(...own)),
  )
  .map(specOf);

/** Two runs from different starts with the same total must end alike, and L must fall on the way. */
function tryAt(instance, proofs, random) {
  const states = instance.model.states.map(({ name }) => name);
  const spread = (decades) => 10 ** (decades * (2 * random() - 1));
  const params = Object.fromEntries(PARAMETERS.map((name) => [name, 0.3 * spread(1)]));
  const start = () => {
    const shares = states.map(() => spread(2));
    const total = shares.reduce((sum, share, at) => sum + (states[at] === "W" ? 0 : share), 0);
    return Object.fromEntries(states.map((name, at) => [name, (3 * shares[at]) / total]));
  };
  const starts = [start(), start()];
  const r0 = instance.reproductionAt({ ...params, ...starts[0] }).value;
  const proof = proofs[r0 < 1 ? "disease-free" : "endemic"];
  if (proof instanceof Unproved || Math.abs(r0 - 1) < 0.05) return 0;

  const at = [...Array.from({ length: 30 }, (_, k) => 0.01 * 1.4 ** k), 1e5];
  const runs = starts.map(
    (initial) => instance.simulate({ params, initial, at, rtol: 1e-10 }).states,
  );
  const [end, other] = runs.map((run) => states.map((name) => run[name].at(-1)));
  const size = Math.max(...end);
  end.forEach((value, k) => expect(Math.abs(value - other[k])).toBeLessThan(1e-6 * size));
  expect(end[states.indexOf("I")] > 1e-9 * size).toBe(r0 > 1);

  const known = { ...params };
  states.forEach((name, k) =>
    Object.assign(known, { [`${name}_star`]: end[k], [`${name}(0)`]: starts[0][name] }),
  );
  const valuesAt = (row) => evaluator((name) => runs[0][name]?.[row] ?? known[name]);
  const isInside = (valueOf) =>
    regionOf(proof.dynamics, proof.certificate).every(({ form, relation, bound }) => {
      const excess = valueOf(form) - valueOf(bound);
      return (relation === "=" ? Math.abs(excess) : excess) < 1e-8 * size;
    });
  const heights = at
    .map((_, row) => valuesAt(row))
    .filter(isInside)
    .map((valueOf) => valueOf(lyapunovOf(proof)));
  heights
    .slice(1)
    .forEach((height, k) => expect(height).toBeLessThan(heights[k] + 1e-7 * (size + heights[0])));
  return 1;
}

test("every proof holds against long runs", () => {
  let tried = 0;
  const holds = (spec, seed) => {
    const instance = new Instance(loadModel(sourceOf("m.epi", spec)).model);
    const { symbolic } = instance.analysis;
    const footing = footingOf(symbolic);
    const proofs = Object.fromEntries(
      ["disease-free", "endemic"].map((kind) => [kind, prove(symbolic, footing, kind)]),
    );
    if (Object.values(proofs).every((proof) => proof instanceof Unproved)) return;
    const random = randomSource(seed);
    for (let run = 0; run < RUNS; run++) tried += tryAt(instance, proofs, random);
  };
  fc.assert(fc.property(specs, fc.nat(), holds), { numRuns: MODELS, endOnFailure: true });
  expect(tried).toBeGreaterThan(MODELS);
});
