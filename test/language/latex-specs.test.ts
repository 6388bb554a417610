import { expect, test } from "vitest";
import { compile } from "../../generator/index.js";
import { workspace } from "../support/command.js";
import { codesOf, expectClose, model } from "../support/models.js";

const tex = (strings) => strings.raw[0].replaceAll("¶", "\n");
const HEAD = "param a = 2, b = 3\nstate S = 5, I = 7, x = 0\nS' = 0\nI' = 0\n";
const slopeOf = (text, options) =>
  model(text, options).simulate({ at: [1], method: "euler", step: 1 }).states.x[0];

test.each([
  [tex`\frac{dx}{dt} &= -\frac{aSI}{b + 2}, \label{eq:x} \\`, -14],
  [
    tex`\begin{align}¶ \dot x &= a \left(S \right. \nonumber \\¶ &\quad \left. + I\right) \\¶ & - b.¶\end{align}`,
    21,
  ],
  [tex`\[ \left\{ \begin{array}{lcl}¶ x'(t) &=& a % rate¶- b \\[2pt]¶\end{array}\right. \]`, -1],
  [tex`state y = 1¶$\dot{y} = 0, \qquad \dot{x} = aSy + e^{-t}$`, 11],
  [tex`param \beta_{hv} = 4 \times 10^{-1}, \tilde\mu = 1{,}000¶x' = β_{hv}*μ̃ + beta_hv`, 400.4],
  [tex`param \phi = 1, \varphi = 10¶x' = \phi + 2\varphi`, 21],
  [tex`let \lambda = \frac{aI}{S + 2} "force"¶\to x : \lambda S`, 10],
  [tex`let f(\theta) = \frac{\theta}{a}¶\dot x = S f(b + 1)`, 10],
  [tex`let k = \begin{cases} a & t \le 3 \\ b & \text{otherwise} \end{cases}¶x' = k`, 2],
  [tex`index g = u, v¶param c[g] = [\frac12, \frac32]¶x' = \frac{c_{v}}{c[u]}`, 3],
  [tex`input w = step [[0, \frac{a}{4}], [5, 1]]¶x' = w(t) \cdot 2`, 1],
  ["ẋ = a", 2],
  [
    tex`param \tau = 2¶history S = 5 + t¶\dot x = aS(t-\tau)^2 I\left(t - \frac{\tau}{2}\right)`,
    126,
  ],
  [tex`let \lambda = S t¶\dot x = a\lambda(t - b) + b(t - 1)`, -33],
])("%j", (lines, slope) => {
  expect(codesOf(HEAD + lines)).toEqual([]);
  expectClose(slopeOf(HEAD + lines), slope);
});

test("an option may hold LaTeX", () =>
  expect(slopeOf(`${HEAD}x' = a`, { set: { a: tex`\frac{b}{4}` } })).toBe(0.75));

test.each([
  "D^α_t y(t)",
  "^C D^alpha y",
  "{}^C_0 D_t^α y",
  "^cD^0.5_t y",
  "D_*^α y",
  "d^α y/dt^α",
  "D^α(y)",
  tex`{}^{C}_{0}D_{t}^{\alpha} y(t)`,
  tex`\frac{d^\alpha y}{dt^\alpha}`,
])("%s is Caputo's derivative", (left) => {
  const run = model(`param α = 0.5\nstate y = 1\n${left} = -y`).simulate({ at: [1] });
  // The Mittag-Leffler function of order 1/2 at -1 is e erfc(1).
  expectClose(run.states.y[0], Math.E * 0.157299207050285, 1e-6);
});

test.each([
  [tex`\dot x = \frac{a}{\gamma}`, "unknown-name", 19],
  [tex`\dot x = 1 + \alpha/bS`, "ambiguous", 14],
  [tex`\dot x = a\,S(t + \tau)`, "delay", 13],
  [tex`\dot x = \frac{a}{b`, "syntax", 18],
  [tex`\dot x = a \foo`, "syntax", 12],
  [tex`{}^{ABR}D^{\frac12} x = a`, "syntax", 1],
  ["^FFM D^0.5 x = a", "syntax", 1],
  [tex`param ab = 1; \dot x = \frac{ab}{2}`, "two-readings", 30],
])("%s is reported", (line, code, column) =>
  expect(compile(HEAD + line).diagnostics).toMatchObject([{ code, line: 5, column }]),
);

test("claims in LaTeX, with functions of the spec and of their own file", async () => {
  const folder = workspace({
    "m.epi": tex`param \beta = 0.5, \gamma = 0.3, N = 10¶state S = 9, I = 1¶infected I¶let f(x) = \beta x/N¶S -> I : f(I) S¶I -> S : \gamma I`,
    "m.claims": tex`let g(y) = \frac{y}{\gamma}¶claim \mathcal{R}_0 = g(f(S(0) + I(0)))¶claim \mathcal{R}_0 \approx 16.7 \times 10^{-1}¶claim S^{\ast} = \frac{\gamma N}{\beta}¶claim sensitivity(\beta) = 2`,
  });
  const { stdout } = await folder.run("audit", "m.epi", "m.claims", "--json");
  const verdicts = JSON.parse(stdout).claims.map(({ verdict }) => verdict);
  expect(verdicts).toEqual(["holds", "holds", "holds", "fails"]);
});
