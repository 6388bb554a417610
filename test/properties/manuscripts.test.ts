// The LaTeX that `report` writes must import back to the same model.
import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluator } from "../../generator/algebra/evaluate.js";
import { report } from "../../generator/api/report.js";
import { Instance } from "../../generator/instance/instance.js";
import { importManuscript } from "../../generator/manuscript/import.js";
import { loadModel } from "../../generator/model/load.js";
import { systemOf } from "../../generator/model/system.js";
import { latexName } from "../../generator/print/latex.js";
import { sourceOf } from "../../generator/syntax/source-of.js";
import { formulas, SMOOTH } from "../support/arbitraries.js";
import { expectClose } from "../support/models.js";

const MODELS = 6 * Number(process.env.FUZZ_SCALE ?? 1);
const STATES = "S I R E_h Iv x1 V_tilde SV cases T_star D".split(" ");
const PARAMETERS =
  "beta gamma Lambda mu_h a1 betaH k_on contactRate d e N beta_hat p_prime r_a_b tau_12".split(" ");
const LETS = "lambda foi k_1 Phi W_bar".split(" ");
const VALUES = [
  "0.5",
  "1/7",
  "2e-9",
  "1e6",
  "3%",
  "0",
  "1",
  "-0.25",
  "0.123456789012",
  "1/(70*365)",
  "exp(-1)",
  "12.5",
];
const MEANINGS = [
  "",
  "",
  "contact rate",
  "50% of a_b & c",
  "cost in $, #1",
  "days",
  "décès (per day)",
];

const some = (names, minLength, maxLength) => fc.shuffledSubarray(names, { minLength, maxLength });
const each = (names, arbitrary) => fc.tuple(...names.map(arbitrary));

// Long formulas only make the report slow.
const short = (names, functions) => formulas(names, functions).filter((text) => text.length <= 40);

function declarations(keyword, names, others) {
  return each(names, (name, at) => {
    const derived = [...others, ...names.slice(0, at)].flatMap((other) => [
      other,
      `2*${other} + 1`,
    ]);
    const value = fc.option(fc.constantFrom(...VALUES, ...derived.slice(0, 4)), { freq: 12 });
    return fc
      .tuple(value, fc.constantFrom(...MEANINGS))
      .map(([text, meaning]) => `${keyword} ${name}${text ? ` = ${text}` : ""} "${meaning}"`);
  });
}

const specs = fc
  .tuple(
    some(STATES, 1, 3),
    some(PARAMETERS, 1, 4),
    some(LETS, 0, 2),
    fc.constantFrom("", "", "q", "alpha", "0.9"),
  )
  .chain(([states, parameters, lets, order]) => {
    const names = [...states, ...parameters];
    const derivative = (state) => (order ? `D^${order} ${state}` : `${state}'`);
    const rate = (state) =>
      short([...names, ...lets], SMOOTH).map(
        (own) => `${derivative(state)} = ${own} - ${parameters.join("*")}*${state}`,
      );
    return fc.tuple(
      fc.constant(/^[a-z]/.test(order) ? [`param ${order} = 0.85`] : []),
      declarations("param", parameters, []),
      declarations("state", states, parameters),
      // A let that is only a number would come back as a parameter.
      each(lets, (name, at) =>
        short([...names, ...lets.slice(0, at)]).map(
          (own) => `let ${name} = ${own} + ${names.at(-1)}/11`,
        ),
      ),
      each(states, rate),
    );
  })
  .map((parts) => parts.flat().join("\n"));

const modelOf = (spec) => loadModel(sourceOf("m.epi", spec)).model;

/** Names that are set alike, such as `a1` and `a_1`, are the same name in LaTeX. */
function valueAt(expr, point) {
  const hash = (name) =>
    [...latexName(name)].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 997, point);
  return evaluator((name) => 0.5 + hash(name) / 997)(expr);
}

function declared({ parameters, states, values }) {
  const entry = ({ name, description }, key) => [
    latexName(name),
    [description, values(key)?.toPrecision(14)],
  ];
  return Object.fromEntries([
    ...parameters.map((own) => entry(own, own.name)),
    ...states.map((own) => entry(own, `${own.name}(0)`)),
  ]);
}

test("a report imports back to its model", () => {
  const property = fc.property(specs, (spec) => {
    const model = modelOf(spec);
    const latex = report(new Instance(model), "r.tex", { claims: [] }).files.get("r.tex");
    const before = systemOf(model);
    const after = systemOf(modelOf(importManuscript(latex).spec));
    const namesOf = ({ states }) => states.map(({ name }) => latexName(name));
    expect(namesOf(after)).toEqual(namesOf(before));
    expect(declared(after)).toEqual(declared(before));
    before.states.forEach((state, at) => {
      for (const part of ["rhs", "order"])
        for (const point of [1, 2])
          expectClose(
            valueAt(after.states[at][part], point),
            valueAt(state[part], point),
            1e-9,
            1e-9,
          );
    });
  });
  fc.assert(property, { numRuns: MODELS, endOnFailure: true });
});
