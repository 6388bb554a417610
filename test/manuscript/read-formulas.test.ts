import { expect, test } from "vitest";
import { textOf } from "../../generator/diagnostics/source.js";
import { readManuscript } from "../../generator/manuscript/read/manuscript.js";
import { plainText } from "../../generator/manuscript/read/plain-text.js";

const tex = String.raw;
const read = (text) => readManuscript("p.tex", text);
const within = (name, body, args = "") => tex`\begin{${name}}${args}${body}\end{${name}}`;
const shown = ({ sides, relations }) =>
  sides.map((side, at) => (at ? `${relations[at - 1]}|` : "") + side).join("|");
const statements = (text) => read(text).formulas.map(shown);
const cells = ({ rows }) => rows.map((row) => row.map(({ latex }) => latex));

const ROWS = tex`S' &= -b S, \\[2pt] I' &= b S.`;
const SPACED = tex`S' &=& -b S \nonumber \\* I' &=& b S \\`;

test.each([
  ...["align", "align*", "flalign", "gather", "eqnarray*"].map((name) => within(name, ROWS)),
  within("alignat", ROWS, "{2}"),
  within("IEEEeqnarray", SPACED, "{rCl}"),
  within("empheq", ROWS, tex`[left=\empheqlbrace]{align}`),
  within("numcases", ROWS, "{}"),
  within("subequations", within("equation", "S' = -b S") + within("dmath", "I' = b S")),
  ...["aligned", "split", "gathered", "cases", "dcases"].map((name) =>
    within("equation", within(name, ROWS)),
  ),
  tex`\[ \left\{ ${within("array", SPACED, "{lcl}")} \right. \]`,
  tex`$$ \left. ${within("aligned", ROWS, "[t]")} \right\} \quad (2.1) $$`,
  tex`$\left\{ {\begin{array}{*{20}{l}} {S' = -b S}\\ {I' = b S} \end{array}} \right.$`,
  tex`\[ \left\{ S' = -b S, \; I' = b S \right. \]`,
  tex`\[ S' = -b S \quad\text{and}\quad I' := b S \]`,
  tex`\[ S' = -b S; I' \equiv b\,S\,. \]`,
  tex`\[ S' = -b S \qquad and \qquad \boxed{I' = {\color{red} b} S} \]`,
  within("align", tex`S' &= -b S & I' &= b S`),
  within("align", tex`S' &= -b S && \text{(healthy)} \\ \intertext{and} I' &={} b S \tag{3}`),
  within("align", tex`\text{Hosts:} \quad S' &= -b S \\ \text{sick} && I' &= b S`),
])("two equations in %s", (text) => {
  const { formulas } = read(text);
  expect(formulas.map(shown)).toEqual(["S'|=|-b S", "I'|=|b S"]);
  expect(formulas.map(({ display }) => display)).toEqual([0, 0]);
});

test.each([
  [tex`x &= a \\ &\quad + b \\ &= c`, ["x|=|a + b|=|c"]],
  [tex`x &= a + \\ & b \\ y &= c + \\ & + d`, ["x|=|a + b", "y|=|c + d"]],
  [tex`x &= \left(a \right. \\ & \left. + b\right) c`, [tex`x|=|\left(a + b\right) c`]],
  [tex`& x = a \\ & \quad {} - b = 2 \\ & y = 1`, ["x|=|a - b|=|2", "y|=|1"]],
  [tex`& x = (a) \\ & \quad {} \Big/ (b) = 2`, [tex`x|=|(a) \Big/ (b)|=|2`]],
  [tex`a - b &= 0 \\ -c + d &= 0`, ["a - b|=|0", "-c + d|=|0"]],
  [tex`x &= (a + b \\ y &= c`, ["x|=|(a + b", "y|=|c"]],
  [tex`E &= (a, \\ & b), \\ y &= c`, ["E|=|(a, b)", "y|=|c"]],
  [tex`x &= a \\ & [b + c]`, ["x|=|a [b + c]"]],
  [tex`x = a, \quad t > 0, \ i = 1, 2, \dots, n`, ["x|=|a", "t|>|0", tex`i|=|1, 2, \dots, n`]],
  [tex`x = a \quad b, c \geq 0`, ["x|=|a", "b, c|>=|0"]],
  [tex`x = a \quad (i = h, v)`, ["x|=|a", "i|=|h, v"]],
  [tex`x = a \text{ for $t \le 1$}`, ["x|=|a", "t|<=|1"]],
  [tex`S(0) = S_0 \ge 0, I(0) = 1,000`, ["S(0)|=|S_0|>=|0", "I(0)|=|1,000"]],
  [tex`N \approx 10\,000 \quad \text{people}`, [tex`N|~=|10000 \text{people}`]],
  [tex`a = b \implies c \overset{def}{=} d`, ["a|=|b", "c|=|d"]],
  [tex`x = \begin{aligned} & a \\ & + b \end{aligned}`, ["x|=|a + b"]],
  [tex`M = \begin{cases} S' = a \\ I' = b \end{cases}`, ["M|=|", "S'|=|a", "I'|=|b"]],
  [
    tex`b = \left\{\begin{array}{ll}1 & t = 0 \\ 2 & t > 0\end{array}\right., c = 1`,
    [tex`b|=|\begin{cases}1 & t = 0 \\ 2 & t > 0\end{cases}`, "c|=|1"],
  ],
  [
    tex`F = \left(\begin{array}{cc}a & b \\[1ex] c & d\end{array}\right)`,
    [tex`F|=|\left(\begin{array}{cc}a & b \\ c & d\end{array}\right)`],
  ],
])("the statements of %s", (body, expected) => {
  expect(statements(within("align", body))).toEqual(expected);
});

test("a minus on both sides of a break is one minus, with a warning", () => {
  const { formulas, warnings } = read(within("align", tex`x &= a - \\ & - b`));
  expect(formulas.map(shown)).toEqual(["x|=|a - b"]);
  expect(warnings[0].message).toContain("one minus");
});

test.each([
  [within("align", tex`a &= 1 \label{x} \\ b &= 2`), ["x", undefined]],
  [within("align", tex`a &= 1 \nonumber \\ b &= 2 \\ & + 3 \label{x}`), ["x", "x"]],
  [within("equation", within("split", ROWS) + tex`\label{x}`), ["x", "x"]],
  [within("subequations", tex`\label{x}` + within("align", ROWS + tex`\label{y}`)), ["x", "y"]],
])("the labels of %s", (text, labels) => {
  expect(read(text).formulas.map(({ label }) => label)).toEqual(labels);
});

test("a formula knows its place, its heading and the words before it", () => {
  const { formulas, title } = read(tex`\title[x]{Dengue in S\~ao Paulo\thanks{A grant}}
\section{The number $R_0$} Old words.

It is % surely
then

\[ R_0 =
   b/g, \] where $g = 2$.`);
  expect(title).toBe("Dengue in São Paulo");
  expect(formulas.map(({ span }) => textOf(span))).toEqual(["R_0 = b/g", "g = 2"]);
  expect(formulas).toMatchObject([
    { lead: "It is then", section: "The number R_0", display: 0 },
    { lead: "where", display: undefined },
  ]);
});

test("passages are sentences and items, and a formula may be broken at a comma", () => {
  const { passages, formulas } =
    read(tex`See Fig. 2, i.e. $E = (S$, $I)$. Take \(a = 0.5\) (if $b = 1)$.
\begin{itemize} \item[$c$] the \textbf{rate} \item $d$ = $2$ \end{itemize}`);
  expect(passages.map(({ latex, position }) => [latex, position])).toEqual([
    ["See Fig. 2, i.e. $E = (S, I)$.", 0],
    ["Take $a = 0.5$ (if $b = 1)$.", 1],
    [tex`$c$ the \textbf{rate}`, 3],
    ["$d = 2$", 3],
  ]);
  expect(formulas.map(shown)).toEqual(["E|=|(S, I)", "a|=|0.5", "b|=|1", "d|=|2"]);
});

test.each([
  tex`\begin{table}\resizebox{\textwidth}{!}{\begin{tabularx}{\linewidth}{@{}lX@{}} \toprule
    \multicolumn{2}{c}{Rates} \\ \cmidrule(lr){1-2} \multirow{2}{*}{$b$} & \makecell[l]{per \\ day}
    \\[1ex] \bottomrule \end{tabularx}}\caption{Values}\end{table}`,
  tex`\begin{longtable}[c]{>{$}l<{$}l} \caption{Values} \\ \multicolumn{2}{c}{Rates} \\ \endfirsthead
    again & \\ \endhead more & \\ \endfoot
    b & \begin{tabular}{c} per \\ day \end{tabular} \end{longtable}`,
  tex`\begin{table}\caption{Values} \[ \begin{array}{ll} \hline \text{Rates} & \\
    b & \text{per day} \end{array} \] \end{table}`,
])("the table %s", (text) => {
  const { tables } = read(text);
  expect(tables.map(cells)).toEqual([
    [
      ["Rates", ""],
      ["$b$", "per day"],
    ],
  ]);
  expect(tables[0].caption).toBe("Values");
});

test.each([
  [tex`\textbf{Taxa} de infec\c{c}\~ao~\cite[p.~2]{a}.`, "Taxa de infecção."],
  [tex`na\"{\i}ve, 5\% (\ref{x}) of {\em Aedes} \& Culex`, "naïve, 5% of Aedes & Culex"],
  [tex`$\mathcal{R}_{0} \le \frac{\beta}{a + b}$ day$^{-1}$`, "R_0 ≤ beta/(a + b) day^-1"],
])("%s as plain text", (latex, text) => {
  expect(plainText(latex)).toBe(text);
});
