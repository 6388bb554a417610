// The structures follow the papers that the specs name. The values are only plausible ones.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { evaluate } from "../support/mathjs.js";
import { expectClose, model } from "../support/models.js";
import { loadModule } from "../support/module.js";
import { numericR0, readWithMathjs } from "../support/next-generation.js";

const TWO_DOSES = "(v2*v1/(w2 + mu) + v1 + v2 + w1 + mu)";

/** For each model: the new infections, the non-zero disease-free coordinates, and how many endemic points are feasible. */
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
  const values = Object.fromEntries(
    Object.keys(result.sensitivity).map((name) => [
      name,
      second.value(
        name,
        second.states.map(() => 1),
      ),
    ]),
  );
  const feasible = result.equilibria.filter((equilibrium) => equilibrium.feasible);

  test("R0 and its elasticities agree with a numerical computation", () => {
    expect(result.diagnostics).toEqual([]);
    expectClose(result.r0.value, r0With({}), 1e-9);
    if (result.r0.formula && !result.r0.formula.includes("(0)"))
      expectClose(evaluate(result.r0.formula, result.definitions, values), r0With({}), 1e-9);
    for (const [name, value] of Object.entries(values).slice(0, 6)) {
      const slope =
        (r0With({ [name]: value * 1.00001 }) - r0With({ [name]: value * 0.99999 })) / 0.00002;
      expectClose(result.sensitivity[name].value, slope / result.r0.value, 1e-6, 1e-8);
    }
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

  test("the generated module gives the same numbers at other parameters", () => {
    const set = Object.fromEntries(
      Object.entries(values)
        .slice(1, 4)
        .map(([name, value]) => [name, Number((value * 1.03).toPrecision(4))]),
    );
    const [generated, changed] = [loadModule(text), model(text, { set }).analyze()];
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
