// The command, the library and a generated module give the same results and the same warnings.
import { expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { model, specText } from "../support/models.js";
import { loadUnchecked } from "../support/module.js";

const printed = (stderr) => [...stderr.matchAll(/(?:warning|error)\[(.*?)\]: (.*)/g)].map(pair);
const pair = ([, code, message]) => ({ code, message });
const plain = (warnings) => warnings.map(({ code, message }) => ({ code, message }));

const SIR = `param beta = 0.9, gamma = 0.1, hbar = -0.7
state S = 0.99, I = 0.01
infected I
S -> I : beta*S*I
I -> : gamma*I
time 0 to 10`;

/** Its uninfected state X grows away from the disease-free state once r is above 1. */
const UNSTABLE = `param b = 0.5, g = 0.25, r = 2
state S = 1, X = 0, I = 0.01
infected I
S' = 1 - S
X' = (r - 1)*X
I' = new(b*S*I) - g*I
time 0 to 10
scenario calm: r = 0.5`;

test.each([
  [{}, []],
  [{ method: "euler", step: 1 }, ["accuracy"]],
  [{ method: "rk4", step: 0.01 }, []],
  [{ method: "ham", order: 4 }, ["negative-state", "accuracy"]],
  [{ method: "hpm", order: 6, pade: true }, ["negative-state", "accuracy"]],
])("a run with %j", async (options, codes) => {
  const flags = Object.entries(options).flatMap(([name, value]) =>
    value === true ? [`--${name}`] : [`--${name}`, String(value)],
  );
  const { call } = workspace({ "m.epi": SIR });
  const { stdout, stderr } = await call("simulate", "m.epi", "--at", "10", ...flags);
  expect(printed(stderr).map(({ code }) => code)).toEqual(codes);
  const settings = { ...options, at: [10] };
  for (const run of [model(SIR).simulate(settings), loadUnchecked(SIR).solve(settings)]) {
    expect(stdout).toBe(`t,S,I\n10,${run.states.S[0]},${run.states.I[0]}\n`);
    expect(plain(run.warnings)).toEqual(printed(stderr));
  }
});

test("R0's warning reaches every command, the library and a module", async () => {
  const { call, read } = workspace({
    "m.epi": `${UNSTABLE}\nclaim R0 = b/g`,
    "d.csv": "t,I\n0,0.01\n2,0.0165\n4,0.0272\n",
  });
  const message = expect.stringMatching(/not true that the disease-free state is stable without/);
  const warning = { code: "no-r0", message };
  for (const line of [
    "check m.epi",
    "analyze m.epi",
    "audit m.epi",
    "report m.epi --out m.md",
    "generate m.epi",
    "sweep m.epi --vary r=0.5,2 --measure R0",
    "sweep m.epi --vary r=0.5,2 --vary b=0.1,0.5 --measure max(I) --heatmap h.svg",
    "fit m.epi d.csv --estimate b --starts 1",
  ])
    expect(printed((await call(...line.split(" "))).stderr), line).toContainEqual(warning);
  for (const page of ["m.md", "generated/m/FORMULAS.md"]) expect(read(page)).toEqual(message);

  const library = model(UNSTABLE);
  const module = loadUnchecked(UNSTABLE);
  const batch = { vary: { r: [0.5, 2] }, measures: ["R0"] };
  for (const warnings of [
    library.check(),
    library.analyze().diagnostics,
    library.audit("claim R0 = b/g").diagnostics,
    library.ensemble(batch).warnings,
    module.ensemble(batch).warnings,
    module.reproduction().warnings,
  ])
    expect(plain(warnings)).toEqual([warning]);
  expect(module.ensemble(batch).warnings[0]).toMatchObject({ run: 1, count: 1 });
  expect(module.reproduction({}, "calm")).toEqual({ value: 2, assumptions: [], warnings: [] });
});

test("a proof that R0 is a threshold does not cover values outside its range", () => {
  const { reproduction } = loadUnchecked(`param b = 3, p = 0.5, c = 1
state S = 1, V = 1, I = 0.1
infected I
S' = (1 - p) - S - b*S*I
V' = p - V - c*b*V*I
I' = b*(S + c*V)*I - I`);
  expect(reproduction().warnings).toEqual([]);
  expect(reproduction({ p: 1.5 }).warnings[0].message).toContain("state is non-negative");
});

test("the library prints the commands' JSON, whatever it was asked before", async () => {
  const spec = `${specText("sir-saturated")}\nclaim R0 = beta`;
  const { call } = workspace({ "model.epi": spec });
  const library = model(spec);
  for (const [line, result] of [
    ["series --method HAM --order 2", library.series({ method: "HAM", order: 2 })],
    ["audit", library.audit()],
    ["analyze --bifurcation β", library.analyze({ bifurcation: "β" })],
  ]) {
    const { stdout, stderr } = await call(...line.split(" "), "model.epi", "--json");
    const { diagnostics, ...json } = result;
    expect(JSON.parse(stdout)).toEqual(JSON.parse(JSON.stringify(json)));
    expect(printed(stderr)).toEqual(plain(diagnostics));
  }
});

test("both check the claims", async () => {
  const spec = `${SIR}\nclaim R0 = bata/gamma`;
  const { stdout } = await workspace({ "model.epi": spec }).call("check", "model.epi", "--json");
  expect(model(spec).check()).toEqual(JSON.parse(stdout).diagnostics);
  expect(model(spec).check()).toMatchObject([{ code: "unknown-name" }]);
});
