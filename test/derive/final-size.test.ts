import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate } from "../support/mathjs.js";
import { expectClose, last, model, specText } from "../support/models.js";

const RUNS = 4 * Number(process.env.FUZZ_SCALE ?? 1);

const sir = ({ b = 3, I = 0.01, incidence = "b*S*I", more = "" } = {}) => `param b = ${b}, g = 1
state S = 1, I = ${I}, R = 0
infected I
S -> I : ${incidence}
I -> R : g*I
${more}`;

const finalSize = (text) => model(text).analyze().finalSize;
const noteOf = (text) =>
  model(text)
    .analyze()
    .notes.find((note) => note.includes("final size"));

function expectLimitsOfRun(text) {
  const spec = model(`${text}\ntime 0 to 3000`);
  const result = spec.analyze();
  const { states } = spec.simulate({ rtol: 1e-11, atol: 1e-14 });
  for (const [name, { value }] of Object.entries(result.finalSize.state))
    expectClose(value, last(states[name]), 1e-7, 1e-10);
  return result;
}

test("the relation of SIR is Kermack and McKendrick's", () => {
  const { relation, state, attackRate } = finalSize(specText("sir"));
  expect(relation).toBe("log(S(0)/S_inf) = beta*(S(0) - S_inf + I(0))/(gamma*(S(0) + I(0)))");
  const S = state.S.value;
  expectClose(S, 990 * Math.exp((-3 * (1000 - S)) / 1000));
  expect(state.I).toEqual({ formula: "0", value: 0 });
  expectClose(state.R.value, 1000 - S);
  expectClose(attackRate.value, 1 - S / 990);
});

test("the root keeps its digits at the extremes", () => {
  expectClose(finalSize(sir({ b: 90 })).state.S.value, Math.exp(-90.9));
  // Below the threshold each case leads to 1/(1 - R0) in all, and at it z^2/2 = I(0).
  expectClose(finalSize(sir({ b: 0.5, I: 1e-30 })).state.R.value, 2e-30);
  expectClose(finalSize(sir({ b: 1, I: 1e-16 })).attackRate.value, Math.sqrt(2e-16), 1e-6);
  expectClose(finalSize(sir({ b: "2*log(2)", I: 1e-30 })).state.S.value, 0.5);
  expect(finalSize(sir({ I: 0 })).state.S.value).toBe(1);
});

test("a group that no infection reaches is spared, however high its R0", () => {
  const more = "param c = 0\nstate T = 1, J = 0\ninfected J\nT -> J : T*(c*I + 9*J)\nJ -> R : J";
  expect(finalSize(sir({ more })).attackRates.T).toBe(0);
});

test("waning and deaths at a rate of 0 are none, and an order of 1 is ordinary", () => {
  const more = "param w = 0, d = 0, q = 1\norder q\nR -> S : w*R\nI -> : d*I";
  expectLimitsOfRun(sir({ incidence: "b*S*I/(S + I + R)", more }));
});

test("shares that add up to 1 leave no negative rest", () => {
  const more = "param p = 0.9, q = 0.1\nstate H = 0\nI -> H : (1 - p - q)*I\nH -> R : H";
  expectLimitsOfRun(sir({ more }));
});

test("a counter that is not linear has no limit, and the rest keep theirs", () => {
  const { state } = finalSize(sir({ more: "state C = 0, T = 0\nC' = I^2\nT' = R" }));
  expect([state.C.value, state.T.value]).toEqual([null, null]);
  expectClose(state.S.value + state.R.value, 1.01);
});

test("a model without values has the relation alone", () => {
  const size = finalSize("param b, g\nstate S, I\ninfected I\nS -> I : b*S*I\nI -> : g*I");
  expect(size.relation).toBe("log(S(0)/S_inf) = b*(S(0) - S_inf + I(0))/g");
  expect(size.state.S.value).toBe(null);
});

test.each([3, 16])("%i age groups end where a long run does", (groups) => {
  const { finalSize: size } = expectLimitsOfRun(`index a = 1..${groups}
param b = 0.4, g = 0.5
state S[a] = a, I[a] = 0.01, R[a] = 0
let N[a] = S[a] + I[a] + R[a]
infected I
S[a] -> I[a] : b*S[a]*sum(k in a, (1 + a)/(a + k)*I[k]/N[k])
I[a] -> R[a] : g*I[a]`);
  expect(size.relation?.split("; ").length).toBe(groups === 3 ? 3 : undefined);
});

test.each([
  [{ more: "R -> S : 0.1*R" }, "S is refilled"],
  [{ more: "S -> R : 0.1*S" }, "S is also left without infection"],
  [{ incidence: "b*S*I/(1 + I)" }, "saturation"],
  [{ incidence: "b*S*I/(S + I + R)", more: "I -> : 0.1*I" }, "shrinking total"],
  [{ incidence: "b*exp(-t)*S*I" }, "depend on time"],
  [{ incidence: "b*S*I*(1 + floor(R))" }, "not made of linear terms"],
  [{ incidence: "if(I > 0.1, 1, b)*S*I" }, "not made of linear terms"],
  [{ more: "at 5: b = 1" }, "scheduled changes"],
  [{ more: "order 0.9" }, "fractional orders"],
  [{ more: "R -> I : 0.1*R" }, "does not empty"],
  [{ more: "state J = 0.1\ninfected J\nS -> J : S*J\nJ -> R : J" }, "fixed shares"],
])("there is none, and a reason, for %j", (options, reason) => {
  const { finalSize: size, notes } = model(sir(options)).analyze();
  expect(size).toBeUndefined();
  expect(notes.join()).toContain(reason);
});

test("a model with births gets no word on it", () => {
  for (const stem of ["seir", "host-vector"]) expect(noteOf(specText(stem))).toBeUndefined();
});

test("random epidemics end where a long run does, and their formulas hold there", () => {
  const rate = fc.integer({ min: 2, max: 30 }).map((tenths) => tenths / 10);
  const share = fc.constantFrom(0, 0.3, 0.8, 1);
  const values = fc.record({ b: rate, c: rate, k: rate, g: rate, h: rate, p: share, e: share });
  const starts = fc.record({ S: rate, V: share, E: share, I: fc.constant(0.05), W: share });
  const settings = (record) => Object.entries(record).map((pair) => pair.join(" = "));
  const property = fc.property(values, starts, fc.boolean(), (params, start, isDivided) => {
    const initial = { ...start, A: 0, H: 0, R: 0.2, D: 0, C: 0 };
    const { finalSize: size, definitions } = expectLimitsOfRun(`param ${settings(params)}
state ${settings(initial)}
infected E, I, A, W
let force = b*(I + A/2)${isDivided ? "/(S + V + E + I + A + H + R + D)" : ""} + c*W
S -> E : force*S
V -> A : e*force*V
E -> I : p*k*E
E -> A : (1 - p)*k*E
A -> I : h*A
I -> A : I/4
A -> R : g*A
I -> H : g*I
H -> D : h*H
H -> R : H
W' = I/5 - h*W
C' = force*S`);
    const scope = { ...params };
    for (const [name, value] of Object.entries(initial)) scope[`${name}_start`] = value;
    for (const [name, unknown] of Object.entries(size.unknowns))
      scope[unknown] = size.state[name].value;
    const valueOf = (formula) => evaluate(formula, definitions, scope);
    for (const equation of size.relation.split("; "))
      expectClose(...equation.split(" = ").map(valueOf), 1e-9, 1e-12);
    for (const { formula, value } of [...Object.values(size.state), size.attackRate])
      if (formula) expectClose(valueOf(formula), value, 1e-9, 1e-12);
  });
  fc.assert(property, { numRuns: RUNS });
});
