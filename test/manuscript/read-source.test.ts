import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { lineOf, textOf } from "../../generator/diagnostics/source.js";
import { KermackError } from "../../generator/index.js";
import { readManuscript } from "../../generator/manuscript/read/manuscript.js";
import { plainText } from "../../generator/manuscript/read/plain-text.js";
import { manuscriptFiles } from "../../generator/node/read-manuscript.js";
import { workspace } from "../support/command.js";

const tex = String.raw;
const read = (text, files = {}) =>
  readManuscript("paper/p.tex", text, (path) => new Map(Object.entries(files)).get(path));
const equations = ({ formulas }) => formulas.map(({ sides }) => sides.join("="));

test.each([
  [tex`\newcommand*{\m}[2][h]{\mu_#1^{#2}} $x = \m2 + \m[v]{ab}$`, tex`\mu_h^{2} + \mu_v^{ab}`],
  [tex`\def\a{1} \renewcommand\a{\beta} \providecommand{\a}{3} $x = \a{}S$`, tex`\beta S`],
  [tex`\def\q(#1,#2){#2/#1} $x = \q(a,{b,c})$`, "{b,c}/a"],
  [tex`\let\old\phi \let\phi=\varphi \let\varphi\old $x = \phi \varphi$`, tex`\varphi \phi`],
  [tex`\DeclareMathOperator*{\tr}{tr} $x = \tr J$`, tex`\operatorname{tr} J`],
  [tex`\NewDocumentCommand{\k}{O{1} m}{k_#1 #2} $x = \k{S} + \k[2]I$`, "k_1 S + k_2 I"],
  [tex`\newenvironment{sys}[1]{\[ x = #1}{\]} \begin{sys}{a} + b\end{sys}`, "a + b"],
  [tex`\def\be{\begin{equation}} \def\ee{\end{equation}} \be x = 1 \ee`, "1"],
  [tex`\newcommand{\is}[1]{\ensuremath{x = #1}\xspace} So \is{2}.`, "2"],
  [
    tex`\renewcommand{\dot}[1]{\overset{.}{#1}} \providecommand{\mu}{u} $x = \dot\mu$`,
    tex`\dot\mu`,
  ],
  [tex`\newcommand{\z}{\z} \def\a@b{2} \def\c{\@ifstar{1}{2}} $x = \a \c$`, tex`\a \c`],
  [tex`\newif\ifold \ifold $x = 1$ \else $x = 2$ \fi \oldtrue \ifold \else $x = 3$ \fi`, "2"],
])("the macros of %s", (text, right) => {
  expect(equations(read(text))).toEqual([`x=${right}`]);
});

test("expanded text points at the macro's use", () => {
  const { formulas, macros } = read(tex`\def\R{\ensuremath{R_\z}} \def\z{0} \def\is#1{= #1/g}
$\R \is{b}$`);
  expect(textOf(formulas[0].span)).toBe(tex`\R \is{b}`);
  expect(Object.fromEntries(macros)).toEqual({ "\\R": "R_0", "\\z": "0" });
});

test("what is not typeset is not read", () => {
  const manuscript = read(tex`$a = 0$ \begin{document} % $a = 1$
\iffalse \ifx\a\b \fi $a = 2$ \fi \verb|$a = 3${"$"}{| 5\% $x = 1$
\begin{comment} $a = 4$ { \end{comment} \begin{lstlisting} $ % \end{lstlisting}
\begin{tikzpicture} \node {$a = 5$}; \end{tikzpicture} \end{document} $a = 6$`);
  expect(equations(manuscript)).toEqual(["x=1"]);
  expect(manuscript.warnings).toEqual([]);
});

test.each([
  ["\\newcommand{\\a}{{b}\n\\begin{document}", "`{` has no partner"],
  ["costs 5$ each\n\n", "`$` has no partner"],
  ["<<<<<<< HEAD\n=======\n>>>>>>> other\n", "merge conflict"],
  [tex`\begin{align} y `, "never ends"],
  [tex`\input{gone}`, "no file `gone`"],
])("the slip %j gets a warning", (slip, message) => {
  const manuscript = read(`${slip} $x = 1$`);
  expect(equations(manuscript)).toEqual(["x=1"]);
  expect(manuscript.warnings.map((warning) => warning.message)).toEqual([
    expect.stringContaining(message),
  ]);
});

test("other files are read in their place", () => {
  const manuscript = read(
    tex`\usepackage{amsmath, own} \begin{document} \input a \subfile{ch/b} \import{ch/}{c} $z = 4$`,
    {
      "own.sty": tex`\newcommand{\one}{1} $no = 0$`,
      "a.tex": "\n$a = \\one$",
      "ch/b.tex": tex`\documentclass{subfiles} \begin{document} $b = 2$ \end{document} $no = 0$`,
      "ch/c.tex": tex`\input{d}`,
      "ch/d.tex": "$d = 3$",
    },
  );
  expect(equations(manuscript)).toEqual(["a=1", "b=2", "d=3", "z=4"]);
  const { span } = manuscript.formulas[0];
  expect([span.source.name, lineOf(span)]).toEqual(["paper/a.tex", 2]);
});

test("nothing outside the manuscript's folder is read", () => {
  const { folder } = workspace({ "out.tex": "$out = 1$", "paper/in.tex": "$in = 1$" });
  mkdirSync(join(folder, "paper/sub.tex"));
  symlinkSync("../out.tex", join(folder, "paper/link.tex"));
  symlinkSync("..", join(folder, "paper/up"));
  const names = ["../out", "a/../../out", join(folder, "out"), "link", "up/out", "|ls", "sub"];
  const text = [...names, "a/../in"].map((name) => `\\input{${name}}`).join("\n");
  const main = join(folder, "paper/p.tex");
  const manuscript = readManuscript(main, text, manuscriptFiles(main));
  expect(equations(manuscript)).toEqual(["in=1"]);
  expect(manuscript.warnings).toHaveLength(names.length);
});

test.each([
  ["an endless macro", tex`\def\a{\a} \a`, {}, "without end"],
  ["a doubling macro", tex`\def\a#1{\a{#1#1}} \a x`, {}, "without end"],
  ["a cycle", tex`\input{a}`, { "a.tex": tex`\input{./a}` }, "reads itself"],
  ["a large file", "x".repeat(2_000_001), {}, "larger than 2 MB"],
  ["large files", tex`\input{a}\input{a}`, { "a.tex": "%".repeat(1_100_000) }, "larger than"],
  ["deep braces", "{".repeat(5000) + "}".repeat(5000), {}, "200 deep"],
])("%s is refused", (_, text, files, message) => {
  expect(() => read(text, files)).toThrow(message);
});

test("any text is read or refused, and places lie within it", () => {
  const words = tex`{ } { } $ $ $$ \[ \] \( \) & \\ [ ] ( ) = = , . ; + - _ ^ # #1 % x 1 S' \a \b
    \def \let \newcommand \newenvironment \NewDocumentCommand \iffalse \else \fi \ifmmode \input
    \begin \end \begin{align} \end{align} \begin{cases} \end{cases} \begin{array} \end{array}
    \begin{tabular} \end{tabular} \begin{document} \multicolumn \label \text \text{and} \quad \,
    \left \right \left\{ \right. \ensuremath \boxed \item \section \caption \verb \in \kern é`;
  const word = fc.constantFrom(...words.split(/\s+/), " ", "\n", "\n\n", "\\", "\0");
  const around = fc.constantFrom(["", ""], ["\\[", "\\]"], ["\\begin{tabular}", "\\end{tabular}"]);
  fc.assert(
    fc.property(fc.array(word, { maxLength: 40, size: "max" }), around, (parts, [open, close]) => {
      const text = open + parts.join("") + close;
      plainText(text);
      try {
        for (const { span, sides, relations } of read(text).formulas) {
          expect(sides).toHaveLength(relations.length + 1);
          expect(span.start < span.end && span.end <= text.length).toBe(true);
        }
      } catch (error) {
        if (!(error instanceof KermackError)) throw error;
      }
    }),
    { numRuns: 5 * fc.readConfigureGlobal().numRuns },
  );
});
