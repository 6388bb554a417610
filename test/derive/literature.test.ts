// The structures follow the papers that the specs name. The values are only plausible ones.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { evaluate } from "../support/mathjs.js";
import { expectClose, model } from "../support/models.js";
import { loadModule, loadUnchecked } from "../support/module.js";
import { numericR0, readWithMathjs } from "../support/next-generation.js";

const TWO_DOSES = "(v2*v1/(w2 + mu) + v1 + v2 + w1 + mu)";

/**
 * For each model: the new infections, the non-zero disease-free coordinates, and how many endemic
 * points are feasible.
 */
const MODELS = {
  "ebola-funerals": [{ E: "S*(bI*I + bH*H + bF*F)/N" }, { S: "1e5" }, 0],
  "sars-quarantine": [{ E: "force*S" }, { S: "Pi/mu" }, 1],
  "staged-hiv": [{ I1: "S*(b1*I1 + b2*I2 + b3*I3 + bT*T)/N" }, { S: "Lambda/mu" }, 0],
  "tb-reinfection": [{ E: "beta*(S + sigma*T)*I/N" }, { S: "Lambda/mu" }, 2],
  "within-host": [{ y: "beta*x*v" }, { x: "lambda/d" }, 2],
  waterborne: [{ I: "bW*W*S + bI*S*I" }, { S: "1" }, 1],
  "two-groups": [
    { I1: "S1*(b11*I1 + b12*I2)", I2: "S2*(b21*I1 + b22*I2)" },
    { S1: "1", S2: "1" },
    1,
  ],
  zika: [{ Eh: "(a*b*m*Iv + beta*(kappa*Eh + Ih))*Sh", Ev: "a*c*Ih*Sv" }, { Sh: "1", Sv: "1" }, 1],
  "two-hosts": [{ H: "a1*b*m1*V", C: "a2*b*m2*V", V: "c*(a1*H + a2*C)" }, {}, 1],
  media: [{ E: "beta*exp(-m*I)*S*I" }, { S: "K" }, 1],
  "three-patches": [
    { I1: "b1*S1*I1", I2: "b2*S2*I2", I3: "b3*S3*I3" },
    { S1: "1", S2: "1", S3: "1" },
    1,
  ],
  "two-strain-vaccine": [
    { E1: "f1*open", E2: "f2*open" },
    {
      S: `Lambda/mu*(v2 + w1 + mu)/${TWO_DOSES}`,
      V1: `Lambda/mu*v1/${TWO_DOSES}`,
      V2: `Lambda/mu*v1*v2/(w2 + mu)/${TWO_DOSES}`,
    },
    2,
  ],
};

/** Its R0 is the largest root of a cubic. Every other model must have a formula. */
const WITHOUT_R0_FORMULA = ["three-patches"];

/** For each feasible equilibrium, how many coordinates at least must have a formula. */
const COORDINATE_FORMULAS = {
  "ebola-funerals": [5],
  "sars-quarantine": [6, 6],
  "staged-hiv": [5],
  "tb-reinfection": [4, 0, 0],
  "within-host": [4, 4, 4],
  waterborne: [4, 4],
  "two-groups": [4, 0],
  zika: [7, 7],
  "two-hosts": [3, 3],
  media: [3, 0, 0],
  "three-patches": [6, 0],
  "two-strain-vaccine": [14, 0, 0],
};

/** Two with unusual code for R0: a numerical one, and a maximum. */
const TYPE_CHECKED = ["three-patches", "two-strain-vaccine"];

describe.each(Object.entries(MODELS))("%s", (stem, [gains, coordinates, endemic]) => {
  const text = readFileSync(new URL(`literature/${stem}.epi`, import.meta.url), "utf8");
  const result = model(text).analyze();
  const second = readWithMathjs(text);
  const r0With = (overrides) => {
    const other = readWithMathjs(text, overrides);
    return numericR0(
      other,
      gains,
      other.states.map((name) =>
        other.value(
          coordinates[name] ?? "0",
          other.states.map(() => 1),
        ),
      ),
    );
  };
  const values = second.parameters;
  const starts = Object.fromEntries(
    Object.entries(second.initial).map(([name, value]) => [`${name}_start`, value]),
  );
  const valueOf = (formula, more = {}) => {
    expect(formula).toEqual(expect.any(String));
    return evaluate(formula, result.definitions, { ...values, ...starts, ...more });
  };
  const hasR0Formula = !WITHOUT_R0_FORMULA.includes(stem);
  const feasible = result.equilibria.filter((equilibrium) => equilibrium.feasible);

  test("R0 and its elasticities agree with a numerical computation", () => {
    expect(result.diagnostics).toEqual([]);
    expectClose(result.r0.value, r0With({}), 1e-9);
    if (hasR0Formula) expectClose(valueOf(result.r0.formula), r0With({}), 1e-9);
    for (const [name, value] of Object.entries(values).slice(0, 6)) {
      const slope =
        (r0With({ [name]: value * 1.00001 }) - r0With({ [name]: value * 0.99999 })) / 0.00002;
      expectClose(result.sensitivity[name].value, slope / result.r0.value, 1e-6, 1e-8);
    }
    expect(Object.keys(result.sensitivity)).toEqual(Object.keys(values));
    if (!hasR0Formula) return;
    for (const { formula, value } of Object.values(result.sensitivity))
      expectClose(valueOf(formula, { R0: result.r0.value }), value, 1e-9, 1e-12);
  });

  test("the equilibria are equilibria", () => {
    expect(feasible.filter(({ kind }) => kind === "endemic")).toHaveLength(endemic);
    for (const { state } of feasible) {
      const x = second.states.map((name) => state[name].value ?? 0);
      second
        .rhs(x)
        .forEach(
          (rate, i) =>
            state[second.states[i]].value === null ||
            expectClose(rate, 0, 0, 1e-12 * Math.max(...x)),
        );
    }
  });

  test("the equilibria keep their formulas, which give their values", () => {
    expect(feasible).toHaveLength(COORDINATE_FORMULAS[stem].length);
    feasible.forEach(({ state }, at) => {
      const derived = Object.values(state).filter(({ formula }) => formula !== null);
      expect(derived.length).toBeGreaterThanOrEqual(COORDINATE_FORMULAS[stem][at]);
      // A root of a defining polynomial is named after its state, with one star or more.
      const roots = Object.fromEntries(
        Object.entries(state).flatMap(([name, { value }]) => [
          [`${name}_star`, value],
          [`${name}_starstar`, value],
        ]),
      );
      for (const { formula, value } of derived)
        expectClose(valueOf(formula, roots), value, 1e-8, 1e-12);
    });
  });

  test("the generated module gives the same numbers at other parameters", () => {
    const set = Object.fromEntries(
      Object.entries(values)
        .slice(1, 4)
        .map(([name, value]) => [name, Number((value * 1.03).toPrecision(4))]),
    );
    const generated = TYPE_CHECKED.includes(stem) ? loadModule(text) : loadUnchecked(text);
    const changed = model(text, { set }).analyze();
    expectClose(generated.r0(set), r0With(set), 1e-9);
    const [found, expected] = [generated.equilibria(set), changed.equilibria].map((list) =>
      list.filter((one) => one.feasible),
    );
    expect(found.map(({ kind, stability }) => [kind, stability])).toEqual(
      expected.map(({ kind, stability }) => [kind, stability]),
    );
    found.forEach(({ state }, at) =>
      second.states.forEach((name) =>
        expectClose(state[name], expected[at].state[name].value, 1e-8),
      ),
    );
  });
});
