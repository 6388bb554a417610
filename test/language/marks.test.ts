import { expect, test } from "vitest";
import { compile } from "../../generator/index.js";
import { pretty } from "../../generator/plot/labels.js";
import { texText } from "../../generator/plot/tex-text.js";
import { latexName } from "../../generator/print/latex.js";
import { spelled } from "../../generator/syntax/names.js";
import { workspace } from "../support/command.js";
import { codesOf, expectClose, model } from "../support/models.js";

const HEAD = "state S = 2, I = 3, x = 0\nS' = 0\nI' = 0\n";
const slopeOf = (text, options) =>
  model(HEAD + text, options).simulate({ at: [1], method: "euler", step: 1 }).states.x[0];

test.each([
  ["β̃", "beta_tilde", "\\tilde{\\beta}", "β̃"],
  ["Ŝ", "S_hat", "\\hat{S}", "Ŝ"],
  ["μ̄_h", "mu_h_bar", "\\bar{\\mu}_{h}", "μ̄ₕ"],
  ["S^*_h", "S_h_star", "S_{h}^{*}", "Sₕ*"],
  ["décès", "deces", "\\mathrm{deces}", "deces"],
])("%s is %s", (typed, name, latex, label) => {
  expect([spelled(typed), latexName(name)]).toEqual([name, latex]);
  expect(pretty(name).normalize()).toBe(label.normalize());
});

test.each([
  ["param β = 1, β̃ = 10, β′ = 100, β^* = 1000\nx' = β + 2β̃ + 3β′ + 4β^*", 4321, []],
  ["param β = 1, β̃ = 10\nx' = β̃SI", 60, ["glued-name"]],
  ["param β̃ = 10\nx' = β", 10, ["missing-mark"]],
  ["state S′ = 7\ndS′/dt = 0\nx' = S′", 7, []],
  ["state S′ = 7\nS′′ = 0\nx' = S′", 7, []],
  ["let f = 1 + I\nx' = f(I)^2", 16, ["called-let"]],
  ["let N = S + I, f = 2*N\nx' = f(t, S, I(t))", 10, ["called-let"]],
  ["let f = 1 + I\nx' = f(S)", 8, ["called-let"]],
  ["let f = 1 + I\nx' = f(S + I) + f(t)", 24, []],
  ["x' = S I      (2.1)", 6, ["equation-number"]],
  ["x' = S I, (A.1b) # rate", 6, ["equation-number"]],
  ["x' = S\t(3)\n  + I", 5, ["equation-number"]],
  ["param k = 2\nx' = k (2.5)", 5, ["equation-number"]],
  ["x' = S I      (2.1).", 6, ["equation-number"]],
  ["x' = S I      (2.1);", 6, ["equation-number"]],
  ["x' = S I      [2]", 6, ["equation-number"]],
  ["x' = max(S,\n  (7),\n  I)", 7, []],
  ["x' = S *   (2.5)", 5, []],
])("%j", (text, slope, codes) => {
  expectClose(slopeOf(text), slope);
  expect(codesOf(HEAD + text)).toEqual(codes);
});

test("a marked name without a plain twin answers to both names", () => {
  const text = "param β̃ = 10\nx' = β̃";
  for (const name of ["beta", "beta_tilde"]) {
    expect(slopeOf(text, { set: { [name]: 4 } })).toBe(4);
    const run = model(HEAD + text).simulate({ at: [1], params: { [name]: 5 } });
    expectClose(run.states.x[0], 5);
  }
  expect(codesOf(`${HEAD}param β = 1\nx' = β̃`)).toEqual(["unknown-name"]);
});

test.each(["N̂", "N_hat", "N"])("a data column %s observes the state N̂", async (column) => {
  const { call } = workspace({
    "m.epi": "param k = 1\nstate N̂ = 0\nN̂' = k\ntime 0 to 3",
    "d.csv": `t,${column}\n1,2\n2,4\n3,6\n`,
  });
  const { stdout } = await call("fit", "m.epi", "d.csv", "--estimate", "k", "--starts", "1");
  expectClose(Number(/fitted: k = (\S+)/.exec(stdout)[1]), 2, 1e-6);
});

test("a reserved word as a name gets one error, at its declaration", () => {
  expect(compile(`${HEAD}param in = 1\nx' = in*S`).diagnostics).toMatchObject([
    { code: "reserved-name", line: 4 },
  ]);
});

test("LaTeX keeps hyphens apart, and accents on their letters", () => {
  expect(texText("--set ș ā β̃ é")).toBe("-{}-set \\textcommabelow{s} ā $\\tilde{\\beta}$ é");
});
