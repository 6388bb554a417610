// R0 and Rt in outputs. The expected values are formulas worked out by hand, in the run's states.
import { describe, expect, test } from "vitest";
import { compile, importSbml } from "../../generator/index.js";
import { workspace } from "../support/command.js";
import { expectClose, model } from "../support/models.js";
import { moduleFrom } from "../support/module.js";

const sir = ({ incidence = "b*S*I/N", removal = "g*I", more = "output Re = Rt" } = {}) => `
param b = 0.5, g = 0.2, a = 0.01
state S = 990, I = 10, R = 0
let N = S + I + R
infected I
S -> I : ${incidence}
I -> R : ${removal}
time 0 to 40
${more}`;

/** Holds the output Re against a formula in each row. */
function expectRt(spec, formula, options = {}) {
  const { t, states, outputs, warnings } = model(spec).simulate({ every: 5, ...options });
  expect(warnings).toEqual([]);
  t.forEach((time, row) => {
    const now = Object.fromEntries(Object.entries(states).map(([name, own]) => [name, own[row]]));
    expectClose(outputs.Re[row], formula({ ...now, t: time }), 1e-9);
  });
}

describe("Rt", () => {
  const plain = ({ S }) => S / 400;
  test.each([
    ["b*S*I/N", "g*I", plain],
    ["b*S*I/N/(1 + a*I)", "g*I", ({ S, I }) => S / 400 / (1 + I / 100)],
    ["S*(1 - exp(-b*I/N))", "g*I", ({ S, I }) => (-S * Math.expm1(-I / 2000)) / (0.2 * I)],
    ["b*S*(1 - (S + R)/N)", "g*I", plain],
    ["b*S*(I + 3)/N", "g*I", plain],
    ["b*S*I^0.9/N", "g*I", ({ S, I }) => S / 400 / I ** 0.1],
    ["if(N > 0, b*S*max(0, I)/N, 0)", "g*I", plain],
    ["b*S*I/N", "g*I + min(I/10, 2)", ({ S, I }) => S / 2000 / (0.2 + Math.min(0.1, 2 / I))],
    ["if(I > 50, b/2, b)*S*I/N", "g*I", ({ S, I }) => S / (I > 50 ? 800 : 400)],
    ["b*(1 + cos(t)/2)*S*I/N", "g*I", ({ S, t }) => (S / 400) * (1 + Math.cos(t) / 2)],
  ])("with the incidence %s and the removal %s", (incidence, removal, formula) => {
    expectRt(sir({ incidence, removal }), formula, { to: 15 });
  });

  test.each(["b*S*I/N", "S*(1 - exp(-b*I/N))", "b*S*log(1 + I/N)", "if(I > 0, b*S*I/N, 0)"])(
    "is R0 without infection, with the incidence %s",
    (incidence) => {
      for (const I of [0, 1e-12])
        expectRt(sir({ incidence }), () => 2.5, { initial: { I }, to: 5 });
    },
  );

  test("follows inputs, scheduled changes and Caputo orders", () => {
    const more = "output Re = Rt\nat 20: g = 0.4\ninput u = linear [[0, 1], [40, 0]]\norder 0.9";
    const formula = ({ S, t }) => (S / (t < 20 ? 400 : 800)) * (1 - t / 40);
    expectRt(sir({ incidence: "u*b*S*I/N", more }), formula);
  });

  test("of SEIR equations", () => {
    const spec = `param b = 0.6, k = 0.3, g = 0.2, m = 0.01
state S = 990, E = 0, I = 10, R = 0
let N = S + E + I + R
infected E, I
S' = m*N - b*S*I/N - m*S
E' = b*S*I/N - (k + m)*E
I' = k*E - (g + m)*I
R' = g*I - m*R
output Re = Rt`;
    expectRt(spec, ({ S }) => (0.6 * 0.3 * S) / (1000 * 0.31 * 0.21), { to: 50 });
  });

  test("of a host and a vector is a square root, and of two strains the larger", () => {
    const spec = (first, second) => `state S = 0.9, I = 0.1, U = 2, V = 0
infected I, V
S -> I : ${first}
U -> V : ${second}
I -> : I/5
V -> U : V/2
output Re = Rt`;
    const cycle = ({ S, U }) => Math.sqrt(1.2 * S * U);
    expectRt(spec("0.3*S*V", "0.4*U*I"), cycle, { to: 30 });
    expectRt(spec("0.6*S*I", "0.4*U*V"), ({ S }) => Math.max(3 * S, 1.6), { to: 30 });
  });

  test("counts a move between infected states per case of those who move", () => {
    const spec = `state S = 0.9, E = 0.05, I = 0.05
infected E, I
S -> E : S*I
E -> I : E/10 + 2*I*E
E -> : E/5
I -> : I/4
output Re = Rt`;
    expectRt(spec, ({ S, I }) => (4 * S * (0.1 + 2 * I)) / (0.3 + 2 * I), { to: 20 });
  });

  // The contacts c[a]*c[j] have rank one, so the radius is the trace.
  test.each([3, 30])("of %i strata with a contact matrix", (size) => {
    const spec = `index age = 1..${size}
param C[a in age, j in age] = a*j/${size ** 3}
state S[age] = 99, I[age] = 1, R[age] = 0
let N[a] = S[a] + I[a] + R[a]
infected I
S[a] -> I[a] : S[a]*sum(j in age, C[a, j]*I[j]/N[j])
I[a] -> R[a] : I[a]/5
output Re = Rt`;
    const ages = Array.from({ length: size }, (_, at) => at + 1);
    const trace = (now) => ages.reduce((sum, a) => sum + a * a * now[`S[${a}]`], 0);
    expectRt(spec, (now) => trace(now) / size ** 3 / 20, { to: 30 });
  });

  test("is NaN where V is singular, also inside a test", () => {
    const more = "output Re = Rt, grows = if(Rt > 1, 1, 0), half = S/2\nat 20: g = 0";
    const { outputs, warnings } = model(sir({ more })).simulate({ at: [0, 20, 30] });
    expect([...outputs.Re]).toEqual([expect.closeTo(2.475), NaN, NaN]);
    expect([...outputs.grows]).toEqual([1, NaN, NaN]);
    expect(outputs.half.every(Number.isFinite)).toBe(true);
    expect(warnings).toEqual([{ code: "no-rt", message: expect.stringMatching(/t = 20.*V is/) }]);
  });

  test.each([
    [{ incidence: "b*S*I^0.97/N" }, { initial: { I: 0 } }, /not finite/],
    [{}, { params: { g: -0.1 } }, /M-matrix/],
    [{}, { params: { b: -0.1 } }, /negative entry/],
  ])("says why it has no value (%#)", (parts, options, why) => {
    const { outputs, warnings } = model(sir(parts)).simulate({ ...options, at: [0] });
    expect(outputs.Re[0]).toBeNaN();
    expect(warnings[0].message).toMatch(why);
  });
});

describe("R0 in an output", () => {
  const more = "let herd = 1 - 1/R0\noutput x = R0*S/N, h = herd\nscenario fast: b = 1";

  test("follows parameters and scenarios", () => {
    const compiled = model(sir({ more }));
    expectClose(compiled.simulate({ at: [9] }).outputs.h[0], 0.6);
    expectClose(compiled.simulate({ at: [9], scenario: "fast" }).outputs.h[0], 0.8);
    expectClose(compiled.simulate({ at: [0], params: { g: 0.1 } }).outputs.x[0], 4.95);
    expect(() => compiled.simulate({ params: { g: 0 } })).toThrow(/R0 is not defined/);
  });

  test("stays through a scheduled change, and says so", () => {
    const run = model(sir({ more: `${more}\nat 0: b = 0.1` })).simulate({ at: [9] });
    expectClose(run.outputs.h[0], 0.6);
    expect(run.warnings.map(({ code }) => code)).toEqual(["fixed-r0"]);
  });

  test("may stand in a test that is integrated", () => {
    const spec = sir({ more: "output before = if(S > N/R0, 1, 0)" });
    const { measures } = model(spec).ensemble({
      vary: { b: [0.5, 0.8] },
      measures: ["integral(before)", "argmax(I)"],
    });
    for (const run of [0, 1])
      expectClose(measures["integral(before)"][run], measures["argmax(I)"][run], 1e-5);
  });
});

describe("names", () => {
  const messageOf = (spec) => compile(spec).diagnostics[0]?.message;

  test.each([
    "param c = R0",
    "state X = Rt\nX' = 0",
    "R -> S : R_t",
    "at 5: b = b/R0",
    "let x = Rt\nR -> S : x*R",
  ])("%j is refused", (more) => {
    expect(messageOf(sir({ more }))).toMatch(/`R_?[0t]`.* only in an output/);
  });

  test("in a rate, Rt is still R times t, with a warning", () => {
    expect(messageOf(sir({ more: "R -> S : Rt" }))).toContain("is read as `R*t`");
  });

  test("a model without `infected` is refused, and its rates may still hold R times t", () => {
    expect(messageOf(sir().replace("infected I", ""))).toMatch(/`Rt`.*`infected`/);
    const run = model("param R = 2\nstate x = 0\nx' = Rt").simulate({ at: [3] });
    expectClose(run.states.x[0], 9, 1e-9);
  });

  test("a spec keeps its own, and may name a column after the derived one", () => {
    const more = "param R0 = 7\noutput Rt = Rt, x = R0, y = 2*Rt";
    const { outputs } = model(sir({ more })).simulate({ at: [0] });
    expect(outputs.x[0]).toBe(7);
    expectClose(outputs.Rt[0], 2.475);
    expectClose(outputs.y[0], 4.95);
  });
});

describe("the commands", () => {
  const both = sir({ more: "output Re = Rt, x = R0*S/N" });

  test("a module gives both in `solve` and `ensemble`", () => {
    const { files } = model(both).generate();
    const module = moduleFrom((path) => files[path]);
    const { outputs } = module.solve({ params: { b: 1 }, at: [0] });
    for (const column of [outputs.Re, outputs.x]) expectClose(column[0], 4.95);
    const { measures } = module.ensemble({ vary: { b: [1, 2] }, measures: ["max(Re)", "max(x)"] });
    for (const column of Object.values(measures)) expectClose(column[1], 9.9, 1e-9);
  });

  test("Rt crosses 1 at the peak, and a measure of a test of it is refused", async () => {
    const { call } = workspace({ "m.epi": sir({ more: "" }) });
    const sweep = (...measures) =>
      call("sweep", "m.epi", "--vary", "b=0.5,0.6", ...measures.flatMap((m) => ["--measure", m]));
    const { stdout } = await sweep("argmin(abs(Rt - 1))", "argmax(I)");
    const [, crossing, peak] = stdout.split("\n")[1].split(",").map(Number);
    expectClose(crossing, peak, 1e-6);
    expect((await sweep("integral(if(Rt > 1, 1, 0))")).stderr).toMatch(/jumps with Rt/);
  });

  test("--show draws Rt, and adds no column", async () => {
    const { call, read } = workspace({ "m.epi": sir({ more: "" }) });
    const { stdout } = await call("simulate", "m.epi", "--plot", "p.svg", "--show", "Rt");
    expect(stdout.split("\n")[0]).toBe("t,S,I,R");
    expect(read("p.svg")).toContain("Rt over time");
  });

  test("a fit to Rt finds the parameter, and a claim about it is checked", () => {
    const compiled = model(sir({ more: "" }));
    const { t, states } = compiled.simulate({ every: 8, params: { b: 0.6 } });
    const rows = [...t].map((time, row) => `${time},${(3 * states.S[row]) / 1000}`);
    const options = { observe: ["y=Rt"], estimate: ["b"], starts: 1 };
    expectClose(compiled.fit(["t,y", ...rows].join("\n"), options).estimates.b.value, 0.6, 1e-6);
    const { claims } = compiled.audit("claim value(Rt, 0) ~= 2.475\nclaim value(Rt, 0) ~= 2.500");
    expect(claims.map(({ verdict }) => verdict)).toEqual(["holds", "fails"]);
  });

  test("SBML gets the formulas", () => {
    const { xml } = model(`${both}\nat 5: g = 0.4`).toSbml();
    const { states, outputs } = model(importSbml(xml).spec).simulate({ at: [9] });
    expectClose(outputs.Re[0], states.S[0] / 800, 1e-9);
    expectClose(outputs.x[0], states.S[0] / 400, 1e-9);
  });

  test("SBML leaves out by name an output that has none", () => {
    const spec = `index age = 1..3
param C[age, age] = [[3, 1, 1], [1, 2, 1], [1, 1, 4]]
state S[age] = 0.9, I[age] = 0.1
infected I
S[a] -> I[a] : S[a]*sum(j in age, C[a, j]*I[j])
I[a] -> S[a] : I[a]
output Re = Rt`;
    expect(model(spec).toSbml().diagnostics[0].message).toMatch(/`Re` is left out, since Rt/);
  });
});
