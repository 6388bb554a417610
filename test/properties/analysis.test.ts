// Models that mean the same must have the same R0, disease-free state and verdict.
import fc from "fast-check";
import { expect, test } from "vitest";
import { expectClose, model } from "../support/models.js";
import { loadUnchecked } from "../support/module.js";

const RUNS = 3 * Number(process.env.FUZZ_SCALE ?? 1);
const STATES = ["S", "V", "E", "I", "R"];

// A rate is a list of factors. N is the whole population.
const CORE = [
  ["E", "I", ["k", "E"]],
  ["I", "R", ["g", "I"]],
];
const INCIDENCES = [
  ["beta", "S", "I"],
  ["beta", "S", "I", "(1/N)"],
];
const EXTRAS = [
  [["S", "V", ["v", "S"]]],
  [["V", "S", ["u", "V"]]],
  [["V", "E", ["e", "V", "I"]]],
  [["R", "S", ["w", "R"]]],
  [["I", "", ["d", "I"]]],
  [["", "S", ["mu"]], ...STATES.map((state) => [state, "", ["mu", state]])],
  [["", "S", ["b", "N"]], ...STATES.map((state) => [state, "", ["b", state]])],
];

const usual = fc.constantFrom(1, 0.5, 0.5, 0.2, 0.03);
const often0 = fc.oneof(fc.constant(0), usual);
const models = fc.record({
  flows: fc
    .tuple(fc.constantFrom(...INCIDENCES), fc.subarray(EXTRAS))
    .map(([rate, extras]) => [["S", "E", rate], ...CORE, ...extras.flat()]),
  values: fc.record({
    ...Object.fromEntries(["beta", "k", "g"].map((name) => [name, usual])),
    ...Object.fromEntries(["v", "u", "e", "w", "d", "mu", "b"].map((name) => [name, often0])),
  }),
  start: fc.record({ S: usual, V: often0, E: often0, I: usual, R: often0 }),
});

const assignments = (values, suffix = "") =>
  Object.entries(values)
    .map(([name, value]) => `${name}${suffix} = ${value}`)
    .join(", ");
const asFlows = (flows) => flows.map(([from, to, rate]) => `${from} -> ${to} : ${rate.join("*")}`);
const asEquations = (flows) =>
  STATES.map((state) => {
    const terms = flows.map(([from, to, rate]) => {
      const term = rate.join("*");
      return (to === state ? ` + ${term}` : "") + (from === state ? ` - ${term}` : "");
    });
    return `${state}' = 0${terms.join("")}`;
  });

const specOf = ({ flows, values, start }, statements = asFlows(flows)) =>
  [
    `param ${assignments(values)}`,
    `state ${assignments(start)}`,
    "infected E, I",
    `let N = ${STATES.join(" + ")}`,
    ...statements,
  ].join("\n");

/** Equal strata that do not meet. */
function inStrata(given, count) {
  const indexed = (text) => text.replace(/\b([SVEIRN])\b/g, "$1[a]");
  const lines = specOf(given).split("\n");
  const kept = lines.map((line) => (line.startsWith("infected") ? line : indexed(line)));
  return [`index a = 1..${count}`, ...kept].join("\n");
}

const mapRates = (given, change) => ({
  ...given,
  flows: given.flows.map(([from, to, rate]) => [from, to, change(rate)]),
});
const mapValues = (values, change) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, change(value)]));

function analysed(spec, options, people = 1) {
  const { r0, equilibria, diagnostics } = model(spec, options).analyze();
  const [{ state, stability }] = equilibria;
  const warnings = diagnostics.filter(({ code }) => code === "no-r0").length;
  return { r0: r0.value, S: (state.S ?? state["S[1]"]).value / people, stability, warnings };
}

function fromModule(given) {
  const module = loadUnchecked(specOf({ ...given, values: mapValues(given.values, () => 0.3) }));
  const { value, warnings } = module.reproduction(given.values);
  const [{ state, stability }] = module.equilibria(given.values);
  return { r0: value, S: state.S, stability, warnings: warnings.length };
}

const GUARDS = { S: "abs(S)", I: "max(0, I)", E: "if(E > 0, E, 0)", R: "max(R, 0)" };

const EQUIVALENTS = {
  "flows of rate 0 are added": (given) => {
    // A flow out of a counter would make it a state of the analysis, along which nothing returns.
    const sources = STATES.filter((state) => given.flows.some(([from]) => from === state));
    const idle = sources.map((state) => [state, state === "S" ? "R" : "S", ["z", state]]);
    const flows = [...given.flows, ...idle];
    return analysed(specOf({ ...given, flows, values: { ...given.values, z: 0 } }));
  },
  "states are guarded": (given) =>
    analysed(specOf(mapRates(given, (rate) => rate.map((factor) => GUARDS[factor] ?? factor)))),
  "factors and statements are reordered": (given) =>
    analysed(
      specOf(mapRates(given, (rate) => rate.toReversed()))
        .split("\n")
        .reverse()
        .join("\n"),
    ),
  "flows become equations": (given) => analysed(specOf(given, asEquations(given.flows))),
  "there are two equal strata": (given) => analysed(inStrata(given, 2)),
  "there are too many strata for formulas": (given) => analysed(inStrata(given, 9)),
  "the values are set from outside": (given) =>
    analysed(specOf({ ...given, values: mapValues(given.values, () => 0.3) }), {
      set: given.values,
    }),
  "the values are a module's overrides": fromModule,
  "people are counted in millionths, and time in thousandths": (given) => {
    const order = (rate) =>
      rate.filter((factor) => /^[A-Z]$/.test(factor)).length - rate.includes("(1/N)");
    const scaled = mapRates(given, (rate) => [...rate, `10^(${3 - 6 * order(rate)})`]);
    return analysed(specOf({ ...scaled, start: mapValues(given.start, (x) => x * 1e6) }), {}, 1e6);
  },
};

test.each(Object.keys(EQUIVALENTS))("the analysis is the same when %s", (change) => {
  const holds = (given) => {
    const plain = analysed(specOf(given));
    const other = EQUIVALENTS[change](given);
    expectClose(other.r0, plain.r0, 1e-7, 1e-10);
    expectClose(other.S, plain.S, 1e-7, 1e-10);
    expect(other.warnings).toBe(plain.warnings);
    // At the threshold itself, rounding decides.
    if (Math.abs(plain.r0 - 1) > 1e-6) expect(other.stability).toBe(plain.stability);
  };
  fc.assert(fc.property(models, holds), { numRuns: RUNS, endOnFailure: true });
});
