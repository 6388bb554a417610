import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { isStochastic, METHOD_NAMES, METHODS } from "../../runtime/core/methods.js";
import { Solver } from "../../runtime/solve/solver.js";
import { workspace } from "../support/command.js";
import { expectClose, kernelFor, model } from "../support/models.js";
import { loadModule, loadUnchecked } from "../support/module.js";

const DECAY = `index a = 1..2
param hbar = -0.5, k = 1
state x[a] = 1, y = 1
x[a]' = -k*x[a]
y' = -k*y
time 0 to 1`;
const decay = loadModule(DECAY);

const words = (text) => text.split(" ");
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const finals = ({ states }) => Object.values(states).map((column) => column.at(-1));

function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("nothing was thrown");
}

// To first order, HAM gives 1 + ħ at t = 1. Two Euler steps give (1 − 1/2)².
test.each([
  ["--method euler --step 0.5", { method: "euler", step: 0.5 }, [0.25, 0.25, 0.25]],
  ["--method ham --order 1", { method: "ham", order: 1 }, [0.5, 0.5, 0.5]],
  [
    "--method ham --order 1 --hbar x=-0.25",
    { method: "ham", order: 1, hbar: { x: -0.25 } },
    [0.75, 0.75, 0.5],
  ],
  [
    "--method ham --order 1 --hbar x[2]=-0.25 --hbar x=-0.75",
    { method: "ham", order: 1, hbar: { "x[2]": -0.25, x: -0.75 } },
    [0.25, 0.75, 0.5],
  ],
])("the command, the library and a module agree on %s", (flags, options, expected) => {
  const { stdout, stderr } = workspace({ "m.epi": DECAY }).run(
    ...words(`simulate m.epi --at 1 ${flags}`),
  );
  expect(stdout.split("\n")[1]).toBe([1, ...expected].join());
  for (const solve of [decay.solve, (own) => model(DECAY).simulate(own)]) {
    const run = solve({ ...options, at: [1] });
    expect(finals(run)).toEqual(expected);
    const lines = run.warnings.map(({ code, message }) => `warning[${code}]: ${message}`);
    expect(lines).toEqual(stderr.match(/warning\[.*/g));
  }
});

test("the default ħ follows the parameter in series, ensembles and sweeps", () => {
  const { terms } = decay.series({ method: "ham", order: 1, params: { hbar: -0.25 } });
  expect(terms.y[1]).toEqual([{ coefficient: -0.25, power: 1 }]);
  const { measures } = decay.ensemble({
    method: "ham",
    order: 1,
    vary: { hbar: [-0.25, -0.75] },
    measures: ["final(y)"],
  });
  expect([...measures["final(y)"]]).toEqual([0.75, 0.25]);
  const { stdout } = workspace({ "m.epi": DECAY }).run(
    ...words("sweep m.epi --method ham --order 1 --vary hbar=-0.25,-0.75 --measure final(y)"),
  );
  expect(stdout).toBe("hbar,final(y)\n-0.25,0.75\n-0.75,0.25\n");
});

const NAMED = "param c = 0, h = -1, n = 1, T = 1, dt = 1\nstate y = 1\ny' = -y\ntime 0 to 1\n";

// HAM's term 1 is ħ J(H), and Euler's method gives (1 − dt)^(T/dt).
test.each([
  ["--method ham --order 1 --hbar h --vary h=-0.25,-0.5", [0.75, 0.5]],
  ["--method ham --order 1 --hbar y=h/2 --vary h=-0.5,-1", [0.75, 0.5]],
  ["--method ham --order 1 --auxiliary 1+2*c*t --vary c=0,0.5", [0, -0.5]],
  ["--method hpm --order n --vary n=1,2", [0, 0.5]],
  ["--method euler --step dt/2 --vary dt=2,1", [0, 0.25]],
  ["--method euler --step 0.5 --to T --vary T=0.5,1.5", [0.5, 0.125]],
  ["--method euler --step 1/y(0) --vary y=1,2", [0, 0.5]],
])("a sweep's options follow the parameters that they name: %s", async (flags, expected) => {
  const { stdout } = await workspace({ "m.epi": NAMED }).call(
    ...words(`sweep m.epi ${flags} --measure final(y) --jobs 1`),
  );
  const rows = stdout.trim().split("\n").slice(1);
  expect(rows.map((row) => Number(row.split(",")[1]))).toEqual(expected);
});

test("a module's options can name a parameter", () => {
  const { solve, series, ensemble } = loadUnchecked(NAMED);
  const ham = { method: "ham", order: "n", hbar: "h", auxiliary: [1, "c"] };
  const params = { h: -0.5, c: 1 };
  expect(solve({ ...ham, params, at: [1] }).states.y[0]).toBe(0.25);
  expect(series({ ...ham, params }).terms.y[1].map((one) => one.coefficient)).toEqual([
    -0.5, -0.25,
  ]);
  const batch = { vary: { n: [1, 0.5, 2] }, measures: ["final(y)"] };
  const { measures, failures } = ensemble({ ...ham, ...batch });
  expect([...measures["final(y)"]]).toEqual([0, NaN, 0.5]);
  expect(failures).toEqual([{ run: 1, reason: "`order` cannot be 0.5" }]);
  expect(() => ensemble({ ...batch, to: "typo" })).toThrow(/`to` cannot be "typo"/);
});

test("a fit can estimate the parameter that ħ names", () => {
  const solver = { method: "ham", order: 1, hbar: "h" };
  const data = "t,y\n0.25,0.9\n0.5,0.8\n1,0.6\n";
  const { estimates } = model(NAMED).fit(data, { estimate: ["h=-2:0"], starts: 1, solver });
  expect(estimates.h.value).toBeCloseTo(-0.4, 7);
});

test("a HAM sweep that release 0.1.0 began is finished", () => {
  const { run, read } = workspace({
    "m.epi": "param hbar = -0.5, k = 1\nstate x = 1, y = 0\nx -> y : k*x\ntime 0 to 1\n",
    "o.csv.sweep/chunk-0": '{"failures":0,"warnings":[],"bytes":7}\n1,kept\n',
    "o.csv.sweep/manifest.json": readFileSync(
      new URL("../sweep/manifest-ham.json", import.meta.url),
    ),
  });
  const solver = "--method ham --order 2 --hbar y=-1 --auxiliary 1 --pade";
  run(...words(`sweep m.epi ${solver} --vary k=1:3:3 --measure final(x) --out o.csv`));
  expect(read("o.csv")).toMatch(/^k,final\(x\)\n1,kept\n2,.*\n3,.*\n$/);
});

test("code is warned of an option that the method ignores, and the command refuses it", () => {
  const { run } = workspace({ "m.epi": DECAY });
  expect(run(...words("simulate m.epi --pade")).status).toBe(2);
  for (const option of [{ hbar: "auto" }, { auxiliary: [2] }, { order: 0 }, { pade: true }]) {
    const solution = decay.solve(option);
    expect(codesOf(solution)).toEqual(["unused-option"]);
    expect(finals(solution)).toEqual(finals(decay.solve()));
  }
  expect(codesOf(decay.solve({ pade: false, hbar: {} }))).toEqual([]);
  expect(codesOf(decay.series({ hbar: { typo: 1 } }))).toEqual(["unused-option"]);
  const batch = { vary: { k: [1, 2] }, measures: ["final(y)"] };
  expect(decay.ensemble({ ...batch, order: 2 }).warnings).toMatchObject([
    { code: "unused-option", count: 2 },
  ]);
});

test("a fixed step is checked when the warnings are first read, as the run was made", () => {
  const solver = new Solver(kernelFor("param k = 1\nstate y = 1\ny' = -k*y\nat 0.5: k = 2*k"));
  const options = { method: "euler", step: 0.5, at: [0.5, 1], params: { k: 0.5 } };
  const run = solver.solve(options);
  expect(solver.problem.method).toBe("euler");

  options.params.k = 100;
  solver.solve({ at: [3] });
  structuredClone(run.t.buffer, { transfer: [run.t.buffer] });
  // (1 − 1/4)(1 − 1/2) is 0.794 times exp(−3/4).
  const warnings = [{ code: "accuracy", message: "with this step, y is off by up to 21%" }];
  expect({ ...run }.warnings).toEqual(warnings);
  expect(run.warnings).toBe(run.warnings);

  const fresh = () => solver.solve({ ...options, params: { k: 0.5 } });
  expect(structuredClone(fresh()).warnings).toEqual(warnings);
  expect(JSON.parse(JSON.stringify(fresh())).warnings).toEqual(warnings);
  expect(solver.solve({ method: "rk4", at: [1] }).warnings).toEqual([]);
});

test("an ensemble has the warning that a sweep prints, once for any number of threads", () => {
  const options = { method: "euler", step: 0.5, measures: ["final(y)"] };
  const { warnings } = decay.ensemble({ ...options, vary: { k: [0, 0, 0, 0, 1] } });
  // 1/4 is 0.68 times exp(−1).
  const message = "with this step, x[1] is off by up to 32% (3 of 5 runs checked)";
  expect(warnings).toEqual([{ code: "accuracy", message, run: 4, count: 1 }]);
  const { run } = workspace({ "m.epi": DECAY });
  for (const jobs of [1, 2]) {
    const flags = `--method euler --step 0.5 --vary k=0;0;0;0;1 --measure final(y) --jobs ${jobs}`;
    const { stderr } = run(...words(`sweep m.epi ${flags}`));
    expect(stderr.match(/warning\[.*/g)).toEqual([`warning[accuracy]: in run 5: ${message}`]);
  }
});

// At t = 0.01: exp(−t), the Mittag-Leffler function exp(t) erfc(√t), and twice exp(−t).
const KINDS = [
  ["ordinary", "", 0.99005, () => true],
  ["Caputo", "order 0.5", 0.896457, ({ operators }) => operators.includes("caputo")],
  [
    "scheduled change",
    "at 0.005: z = 2*z - 1",
    1.9801,
    ({ triggers }) => triggers.includes("time"),
  ],
];

test.each(KINDS)("each method solves or refuses by name: %s", (kind, line, exact, supports) => {
  // 1 − z decays. The state itself starts at 0, since `gl` is slow to converge from elsewhere.
  const spec = `state z = 0\nz' = 1 - z\n${line}`;
  const solver = new Solver(kernelFor(spec));
  for (const method of METHOD_NAMES.filter((name) => !isStochastic(name))) {
    const solve = () => solver.solve({ method, at: [0.01] });
    if (supports(METHODS[method])) expectClose(1 - solve().states.z[0], exact, 1e-4);
    else expect(thrownBy(solve).message).toMatch(new RegExp(`\`${method}\`.*${kind}`));
  }
});

test("a series is not refused for a change that comes after its end", () => {
  const run = model("state y = 1\ny' = -y\nat 2: y = 0").simulate({ method: "hpm", at: [0.1] });
  expectClose(run.states.y[0], Math.exp(-0.1));
});

test.each([
  ["blow-up", "y' = y^2", { to: 2 }],
  ["bad-rate", "y' = log(-y)", { to: 1 }],
  ["step-limit", "y' = -y", { to: 100, maxSteps: 1 }],
  ["bad-output", "y' = 0\noutput o = 1/(y - 1)", { to: 1 }],
  ["bad-change", "y' = 0\nat 1: y = log(-y)", { to: 2 }],
  ["bad-series", "y' = y^2", { method: "hpm", to: 1e300 }],
  ["no-end", "y' = 0", {}],
  ["missing-value", "param k\ny' = k", { to: 1 }],
  ["unsupported", "y' = Gamma(y)", { method: "taylor", to: 1 }],
])("a failure has the kind %s", (kind, lines, options) => {
  const solver = new Solver(kernelFor(`state y = 1\n${lines}`));
  expect(thrownBy(() => solver.solve(options)).kind).toBe(kind);
});
