import { expect, test } from "vitest";
import { importManuscript } from "../../generator/manuscript/import.js";
import { workspace } from "../support/command.js";
import { expectClose, model } from "../support/models.js";

const tex = String.raw;
const display = (...rows) => `\\begin{align}\n${rows.join(" \\\\\n")}\n\\end{align}\n`;
const imported = (text, options) => importManuscript(text, options);
const statements = (text, options) =>
  imported(text, options)
    .spec.split("\n")
    .map((line) => line.replace(/ *#.*/, ""))
    .filter(Boolean);
const messages = (text) =>
  imported(text)
    .diagnostics.map(({ message }) => message)
    .join("\n");

const SIR = display(tex`S' &= -\beta SI`, tex`I' &= \beta SI - \gamma I`, tex`R' &= \gamma I`);
const SEIR = display(
  tex`\dot S &= A - \lambda S - \mu S \label{eq:seir}`,
  tex`\dot E &= \lambda S - k_1 E`,
  tex`\dot I &= \sigma E - (\gamma + \mu) I`,
  tex`\dot R &= \gamma I - \mu R`,
);
const DEFINED = tex`${SEIR}where $\lambda = \beta I/N$, $k_1 = \sigma + \mu$ and $S + E + I + R = N$.`;

test("definitions become lets, and each statement names its line", () => {
  expect(statements(DEFINED)).toEqual(
    expect.arrayContaining([
      "let N = S + E + I + R",
      "let lambda = beta*I/N",
      "let k_1 = sigma + mu",
      "infected E, I",
    ]),
  );
  expect(imported(DEFINED).spec).toMatch(/^dE\/dt = lambda\*S - k_1\*E +# line 3$/m);
});

test("of several systems the largest is taken, or the one that is asked for", () => {
  const text = SIR + DEFINED;
  expect(imported(text).model.states).toEqual(["S", "E", "I", "R"]);
  expect(messages(text)).toContain("system 2 of 2");
  expect(imported(text, { system: "1" }).model.states).toEqual(["S", "I", "R"]);
  expect(imported(text, { system: "eq:seir" }).model.states).toHaveLength(4);
  expect(() => imported(text, { system: "3" })).toThrow("1: S, I, R");
});

test("a system may have a display for each equation, and the total's is no part of it", () => {
  const rows = [
    tex`S' = A - \beta SI - \mu S`,
    tex`I' = \beta SI - \gamma I`,
    tex`R' = \gamma I - \mu R`,
    tex`N' = A - \mu N`,
  ];
  const text = rows.map((row) => `\\[ ${row} \\]`).join("\n");
  expect(imported(text).model.states).toEqual(["S", "I", "R"]);
  expect(imported(text).spec).toContain("# line 4: N' = A");
});

test("the fractional version wins over the ordinary one, and adjoints are no system", () => {
  const caputo = SIR.replace(/(\w)' &=/g, tex`D^\alpha $1 &=`);
  const adjoints = display(
    tex`\lambda_1' &= \beta I(\lambda_1 - \lambda_2)`,
    tex`\lambda_2' &= \gamma\lambda_2`,
  );
  expect(statements(SIR + caputo + adjoints)).toContain("D^alpha R = gamma*I");
  expect(messages(SIR + caputo + adjoints)).toContain("system 2 of 2");
});

test("a range writes out its equations and definitions", () => {
  const text =
    display(tex`S_i' &= -\lambda_i S_i`, tex`I_i' &= \lambda_i S_i - \gamma I_i, \quad i = 1, 2`) +
    tex`with $\lambda_i = b_i (I_1 + I_2)$.`;
  expect(statements(text)).toEqual(
    expect.arrayContaining(["dS_2/dt = -lambda_2*S_2", "let lambda_2 = b_2*(I_1 + I_2)"]),
  );
});

test("a step of a proof defines nothing, and a value with a unit is no formula", () => {
  const far = ["a", "b", "c", "d"].map((name) => `\\[ ${name} > 0 \\]`).join("\n");
  const text = tex`${SIR}$\gamma = 1/5\ \text{day}^{-1}$ ${far} At the peak $\beta = \gamma/S$.`;
  expect(imported(text).model.lets).toEqual([]);
});

test.each([
  [
    "a reservoir",
    ["I", "B"],
    [
      tex`S' &= A - \beta S \frac{B}{K + B} - m S`,
      tex`I' &= \beta S \frac{B}{K + B} - \gamma I`,
      tex`B' &= (1 + f) I - d B`,
    ],
  ],
  ["a vector", ["x", "y"], [tex`x' &= a y (1 - x) - r x`, tex`y' &= b x (1 - y) - m y`]],
  [
    "an immune response",
    ["y", "v"],
    [
      tex`x' &= A - b x v - d x`,
      tex`y' &= b x v - a y - p y z`,
      tex`v' &= k y - u v`,
      tex`z' &= c y z - h z`,
    ],
  ],
  [
    "awareness",
    ["I"],
    [
      tex`S' &= A - b S I - c S M - m S`,
      tex`P' &= c S M - m P`,
      tex`I' &= b S I - g I`,
      tex`M' &= k I - d M`,
    ],
  ],
])("infected states are proposed with %s", (_, infected, rows) => {
  const { model: found, spec } = imported(display(...rows));
  expect(found.infected).toEqual(infected);
  expect(model(spec).analyze().r0.formula).not.toBeNull();
});

test("R0 is that of a wholly susceptible population, which the spec says", () => {
  const text = tex`${SIR.replaceAll(tex`\beta SI`, tex`\frac{\beta SI}{N}`)} with $N = 100$, $\beta = 0.6$, $\gamma = 0.2$ and $S(0) = 90$, $I(0) = 10$.`;
  expectClose(model(imported(text).spec).analyze().r0.value, 3);
  expect(messages(text)).toContain("wholly susceptible");
});

test.each([
  tex`Take a Lyapunov function. \[ L' = (\beta S - \gamma) I \]`,
  tex`Then \[ L' = (\beta S - \gamma) I \le 0 \]`,
])("the derivative in a proof is no state: %s", (proof) => {
  expect(imported(SIR + proof + SIR.replace(tex`\gamma I`, "u I")).model.states).toEqual([
    "S",
    "I",
    "R",
  ]);
});

test("values in a chain, with units or with thousands stay values", () => {
  const values = tex`$\beta = \gamma = \SI{0.5}{\per\day}$ and $(S(0), I(0), R(0)) = (1{,}000, 20, 0)$.`;
  expect(statements(SIR + values)).toEqual(
    expect.arrayContaining([
      "param beta = 0.5",
      "param gamma = 0.5",
      "state S = 1000",
      "state I = 20",
    ]),
  );
});

test("symbols that would share a name stay apart", () => {
  const text =
    display(tex`S' &= -\phi SI`, tex`I' &= \phi SI - \varphi I`) +
    tex`with $\phi = 2$, $\varphi = 3$.`;
  expect(statements(text)).toEqual(
    expect.arrayContaining(["param phi = 2", "param varphi = 3", "dI/dt = phi*S*I - varphi*I"]),
  );
});

test("a report says what the import guessed", () => {
  const { files } = model(SIR + DEFINED, { name: "p.tex" }).report("r.md");
  expect(files["r.md"]).toMatch(/system 2 of 2[^]*proposed as infected/);
});

test("a parameter that is written as a function of time is doubted", () => {
  expect(messages(SIR.replaceAll(tex`\beta S`, tex`\beta(t) S`))).toContain(
    "beta(t) is taken as a constant",
  );
});

test("a state or a let that varies can be delayed, while a constant is a factor", () => {
  const text = DEFINED.replace(
    tex`\lambda S - k_1 E`,
    tex`e^{-\mu\tau} \lambda(t-\tau) S(t - \tau) - k_1(t - \tau) E`,
  );
  expect(statements(text).join("\n")).toMatch(
    /^dE\/dt = exp\(-mu\*tau\)\*lambda\(t - tau\)\*S\(t - tau\) - k_1\*\(t - tau\)\*E$/m,
  );
  expect(messages(text)).toContain("each delayed state is taken to have its initial value");
  expect(messages(text)).not.toContain("needs an edit");
});

test.each([
  [SIR.replace(tex`\beta SI - `, tex`\beta S(t + \tau) I(t + \tau) - `), /paper.tex:3:.*delay/],
  [SIR.replace(/(\w)' &=/g, tex`{}^{RL}D^\alpha $1 &=`), /derivative of S is not supported/],
])("what a spec cannot hold is refused at its line", (text, words) => {
  expect(() => imported(text)).toThrow(words);
});

test("the command follows \\input, takes --infected as typed, and keeps a user's file", async () => {
  const { call, read } = workspace({
    "p.tex": tex`\input{parts/model}`,
    "parts/model.tex": DEFINED,
    "own.epi": "mine",
  });
  expect((await call("import", "p.tex", "--out", "m.epi", "--infected", "I")).status).toBe(0);
  expect(read("m.epi")).toMatch(/^infected I$[^]*# parts\/model.tex, line 2$/m);
  expect((await call("import", "p.tex", "--out", "own.epi")).status).toBe(2);
  expect(read("own.epi")).toBe("mine");
});
