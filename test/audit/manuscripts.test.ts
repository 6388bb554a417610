import { expect, test } from "vitest";
import { compile } from "../../generator/index.js";
import { model } from "../support/models.js";

const tex = String.raw;
const SIR = tex`\newcommand{\Rz}{\mathcal{R}_0}
\newcommand{\bb}{\beta_{c}}
\begin{align}
\frac{dS}{dt} &= \Lambda - \bb S I - \mu S, \\
\frac{dI}{dt} &= \bb S I - (\gamma + \mu) I, \\
\frac{dR}{dt} &= \gamma I - \mu R.
\end{align}
`;
const VALUES = tex`We take $\Lambda = 2$, $\bb = 0.03$, $\gamma = 0.2$ and $\mu = 0.1$.

`;
const display = (formula, label = "eq") =>
  `\\begin{equation}\\label{${label}} ${formula} \\end{equation}\n`;
const claimsOf = (text, options = {}) => model(text, { name: "p.tex", ...options }).audit().claims;
const verdicts = (text) =>
  claimsOf(text).map(({ statement, verdict }) => [statement.split(" ")[1], verdict]);
const failing = (text) => claimsOf(text).filter(({ verdict }) => verdict !== "holds");

test("each understood side of a chain is a claim, and the first has the label", () => {
  const chain = tex`\Rz = \rho(FV^{-1}) = \frac{\bb S^0}{\gamma + \mu} = \frac{\bb \Lambda}{\mu(\gamma + \mu)} = 2.0`;
  const claims = claimsOf(SIR + VALUES + display(chain));
  expect(claims.map(({ verdict }) => verdict)).toEqual(["holds", "holds", "holds"]);
  expect(claims.map(({ label }) => label)).toEqual(["eq", "eq (2)", "eq (3)"]);
});

test("a number is no claim without values, or beside another number", () => {
  expect(claimsOf(SIR + display(tex`\Rz = 2.5`))).toEqual([]);
  expect(claimsOf(SIR + VALUES + tex`Here $\Rz = 2.5$, and there $\Rz = 0.7$.`)).toEqual([]);
});

test("a correction has the author's macros and abbreviations, and points into an input file", () => {
  const part =
    tex`Let $k_1 = \gamma + \mu$. Then` + "\n" + display(tex`\Rz = \frac{\bb \Lambda}{k_1}`);
  const [claim] = claimsOf(SIR + tex`\input{part}`, { readFile: () => part });
  expect(claim).toMatchObject({ verdict: "fails", file: "part.tex", line: 2 });
  expect(claim.latex).toMatch(
    /^\\Rz = \\frac\{(\\bb \\Lambda|\\Lambda \\bb)\}\{(\\mu k_1|k_1 \\mu)\}$/,
  );
  expect(failing(SIR + part.replace(/\\Rz = .*\}(?= \\end)/, () => claim.latex))).toEqual([]);
});

test("R0 may be squared, or made of parts", () => {
  const parts = tex`R_0 = R_1 R_2, \quad R_1 = \frac{\bb}{\mu}, \quad R_2 = \frac{\Lambda}{\gamma + \mu}`;
  expect(verdicts(SIR + display(parts))).toEqual([["R0", "holds"]]);
  const squared = tex`\Re_0^2 = \frac{\bb^2 \Lambda^2}{\mu^2 (\gamma + \mu)^2}`;
  expect(verdicts(SIR + display(squared))).toEqual([["R0^2", "holds"]]);
});

test("another name for R0 is a guess, which the claim's notes repeat", () => {
  const [claim] = claimsOf(SIR + display(tex`R_c = \frac{\bb \Lambda}{\mu(\gamma + \mu)}`));
  expect(claim.verdict).toBe("holds");
  expect(claim.notes.join()).toContain("R_c is taken for this model's R0");
});

test("a star may be disease-free, and two stars endemic", () => {
  const text =
    SIR +
    display(tex`E_1 = (S^*, I^*, R^*) = \left(\frac{\Lambda}{\mu}, 0, 0\right)`, "a") +
    "The endemic equilibrium has" +
    display(
      tex`S^{**} = \frac{S^*}{\Rz}, \quad I^{**} = \frac{\mu}{\bb}(\Rz - 1), \quad R^{**} = \frac{\gamma}{\mu} I^{**}`,
    );
  const subjects = ["dfe", "endemic"].flatMap((at) => [..."SIR"].map((state) => `${at}(${state})`));
  expect(verdicts(text)).toEqual(subjects.map((subject) => [subject, "holds"]));
});

test("a tuple is corrected as a whole", () => {
  const [claim] = failing(SIR + display(tex`E_0 = (\Lambda/\gamma, 0, 0)`));
  expect(claim.latex).toBe(tex`E_0 = \left(\frac{\Lambda}{\mu}, 0, 0\right)`);
});

const matrix = (first, second) =>
  tex`\begin{bmatrix} ${first} & 0 \\ ${second} & 0 \\ 0 & \gamma & -\mu \end{bmatrix}`;
test.each([
  ["J", tex`-\bb I - \mu & -\bb S`, tex`\bb I & \bb S - \gamma - \mu`],
  ["J(E_0)", tex`-\mu & -\bb \Lambda/\mu`, tex`0 & (\gamma + \mu)(\Rz - 1)`],
  ["J(E^*)", tex`-\mu \Rz & -\bb S^*`, tex`\bb I^* & 0`],
])("the Jacobian %s holds, and a slip in it is found", (left, first, second) => {
  const text = (row) => SIR + display(`${left} = ${matrix(row, second)}`);
  expect(verdicts(text(first)).map(([, verdict]) => verdict)).toEqual(Array(9).fill("holds"));
  const wrong = failing(text(first.replace("& -", "& ")));
  expect(wrong.map(({ label }) => label)).toEqual(["eq (S, I)"]);
  expect(failing(SIR + display(wrong[0].latex))).toEqual([]);
});

test("sensitivity indices and series terms", () => {
  const text =
    SIR +
    display(
      tex`\Upsilon_{\gamma}^{\Rz} = \frac{\partial \Rz}{\partial \gamma} \frac{\gamma}{\Rz} = -\frac{\gamma}{\gamma + \mu}`,
    ) +
    tex`\section{Homotopy perturbation method}` +
    display(tex`R_1(t) = (\gamma I_0 - \mu R(0)) t`, "a") +
    display(tex`I_1(t) = \bb S_0 I_0 t`, "b");
  expect(verdicts(text)).toEqual([
    ["sensitivity(gamma)", "holds"],
    ["hpm(R,", "holds"],
    ["hpm(I,", "fails"],
  ]);
});

test("a closed population is taken whole at the disease-free state, with a guess", () => {
  const closed = tex`\begin{align} \dot S &= -\beta S I/N \\ \dot I &= \beta S I/N - \gamma I \end{align}`;
  const text = closed + display(tex`R_0 = \beta/\gamma`);
  expect(verdicts(text)).toEqual([["R0", "holds"]]);
  expect(
    compile(text, { name: "p.tex" })
      .diagnostics.map(({ message }) => message)
      .join(),
  ).toContain("wholly susceptible");
});

test("an odd formula is left out, and spoils no other", () => {
  const odd =
    display(tex`\Rz = \frac{\zeta}{\mu}`, "a") +
    "The disease-free state is" +
    display("E_0 = (1, 0)", "b");
  const text = SIR + odd + display(tex`\Rz = \frac{\bb \Lambda}{\mu(\gamma + \mu)}`);
  expect(claimsOf(text).map(({ label }) => label)).toEqual(["eq"]);
});

test("a report holds the correction as text", () => {
  const compiled = model(SIR + display(tex`E_0 = (\Lambda, 0, 0)`), { name: "p.tex" });
  expect(compiled.report("r.md").files["r.md"]).toContain(tex`E_0 = \left(\frac{\Lambda}{\mu}`);
});

const HOST_VECTOR = tex`\begin{align}
S_h' &= A - \lambda S_h - \mu S_h \\ I_h' &= \lambda S_h - (g + \mu) I_h \\ R_h' &= g I_h - \mu R_h \\
S_v' &= \nu - c S_v I_h - \nu S_v \\ I_v' &= c S_v I_h - \nu I_v \end{align} where $\lambda = \frac{b I_v}{S_h + I_h + R_h}$. `;

test.each([tex`\mathcal{R}`, "R"])("%s_h may be a part of R0 beside a state R_h", (R) => {
  const formula = tex`R_0 = \sqrt{${R}_h ${R}_v}, \quad ${R}_h = \frac{c}{g + \mu}, \quad ${R}_v = \frac{b}{\nu}`;
  expect(verdicts(HOST_VECTOR + display(formula))).toEqual([["R0", "holds"]]);
});

test("a coordinate without a closed form is corrected from its own equation", () => {
  const text = HOST_VECTOR + "The endemic state has";
  const [claim] = failing(text + display(tex`S_h^{**} = \frac{A}{\lambda^{**} + \nu}`));
  expect(claim.latex).toBe(tex`S_h^{**} = \frac{A}{\lambda^{**} + \mu}`);
  expect(verdicts(text + display(claim.latex))).toEqual([["endemic(S_h)", "holds"]]);
});

test("the first term of a state R is not R0", () => {
  const terms = tex`S_0 = S(0) + \Lambda t, \quad R_0 = \mu`;
  const text = SIR + tex`\section{Laplace Adomian decomposition}` + display(terms);
  expect(verdicts(text)).toEqual([["ladm(S,", "holds"]]);
});

test.each([tex`\mathcal{R}`, "R"])("%s_{0h} with a formula is no disease-free state", (R) => {
  const free = display(tex`(S_h^0, I_h^0, R_h^0, S_v^0, I_v^0) = (A/\mu, 0, 0, 1, 0)`);
  const formula = tex`R_0 = \sqrt{${R}_{0h} ${R}_{0v}}, \quad ${R}_{0h} = \frac{c}{g + \mu}, \quad ${R}_{0v} = \frac{b}{\nu}`;
  const found = verdicts(HOST_VECTOR + free + display(formula, "r"));
  expect(found).toContainEqual(["R0", "holds"]);
  expect(found.filter(([, verdict]) => verdict !== "holds")).toEqual([]);
});

test("R_0 beside S_0 is the state's, unless it has a formula", () => {
  expect(verdicts(SIR + display(tex`S_0 = \gamma, \quad R_0 = \mu`))).toEqual([]);
  const row = tex`S_0 = \frac{\Lambda}{\mu}, \quad R_0 = \frac{\bb S_0}{\gamma + \mu}`;
  expect(verdicts(SIR + display(row))).toEqual([["R0", "holds"]]);
});

test.each(["R_0^c", "R_0^*", tex`\mu R_0`])("R_0 = %s is a condition", (side) => {
  expect(verdicts(HOST_VECTOR + `It turns at $R_0 = ${side}$.`)).toEqual([]);
});

test("Adomian's terms follow the printed zeroth term", () => {
  const start = SIR + tex`\section{Laplace Adomian decomposition}`;
  const first = display(tex`S_1 = (\Lambda - \bb S(0) I(0) - \mu S(0)) t`);
  const [claim] = claimsOf(start + display("S_0 = S(0)", "zero") + first);
  expect(claim.verdict).toBe("holds");
  expect(claim.notes.join()).toContain("taken for HPM's");
  expect(claimsOf(start + first)[0].notes.join()).toMatch(/\(ladm\).*\(hpm\)/);
});

test("a slip is held against the equilibrium that the rest of its tuple fits", () => {
  const virus = tex`\begin{align} x' &= s - m x - k x y \\ y' &= k x y - a y - p y z \\ z' &= c y z - b z \end{align}`;
  const point = (z) =>
    virus +
    "The endemic equilibrium is" +
    display(tex`E_2 = (\frac{s c}{m c + k b}, \frac{b}{c}, ${z})`);
  const wrong = failing(point(tex`\frac{k s c}{p (m c + k b)} + \frac{a}{p}`));
  expect(wrong).toHaveLength(1);
  expect(wrong[0].latex).not.toMatch(/, 0\\right/);
  expect(failing(virus + "The endemic equilibrium is" + display(wrong[0].latex))).toEqual([]);
});

test("a number that is not taken is listed with the reason", () => {
  const { diagnostics } = compile(SIR + tex`Here $\Rz = 2.5$.`, { name: "p.tex" });
  expect(diagnostics.map(({ message }) => message).join()).toMatch(
    /2\.5 is not audited, as .* values/,
  );
});
