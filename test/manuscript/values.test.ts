import { describe, expect, test } from "vitest";
import { readManuscript } from "../../generator/manuscript/read/manuscript.js";
import { findValues } from "../../generator/manuscript/values/values.js";

const { raw } = String;
const MODEL = {
  states: ["S", "I", "R"],
  infected: ["I"],
  parameters: ["Lambda", "beta", "gamma", "mu", "d"],
  lets: ["N"],
  functions: [],
  notation: new Map(),
  used: new Set(),
  isAbout: () => true,
};

const found = (latex) => findValues(readManuscript("p.tex", latex), MODEL);
const fieldOf = (latex, field) =>
  Object.fromEntries(
    [...found(latex).values]
      .filter(([, entry]) => entry[field]?.length)
      .map(([name, entry]) => [
        name,
        field === "value" ? entry.value.replaceAll(" ", "") : entry[field],
      ]),
  );
const valuesOf = (latex) => fieldOf(latex, "value");
const guessesOf = (latex, name) => found(latex).values.get(name).guesses.join(" ");
const table = (rows, caption = "") =>
  raw`\begin{table}\caption{${caption}}\begin{tabular}{llllll} ${rows.join(raw` \\ `)} \end{tabular}\end{table}`;
const withCell = (cell) => table(["Symbol & Value", raw`$\beta$ & ${cell}`, raw`$\mu$ & 0.01`]);

describe("a cell", () => {
  test.each([
    [raw`$4 \times 10^{-2}$`, "4e-2"],
    [raw`4 x 10$^{-2}$`, "4e-2"],
    ["2.5E-3", "2.5E-3"],
    [raw`$2.5\mathrm{e}{-5}$`, "2.5e-5"],
    ["0.1 day$^{-1}$", "0.1"],
    [raw`$0.1\,\mathrm{day}^{-1}$`, "0.1"],
    [raw`$3\;\text{d}^{-1}$`, "3"],
    ["0.2/day", "0.2"],
    [raw`$1/(70 \times 365)$`, "1/(70*365)"],
    [raw`$\frac{1}{5}$`, "1/5"],
    [raw`0.6 \cite{a}`, "0.6"],
    ["0.6 [12]", "0.6"],
    ["1,000,000", "1000000"],
    [raw`$10\,000$`, "10000"],
    ["0,5", "0.5"],
    [raw`5\%`, "5%"],
    ["0.3 (0.1--0.5)", "0.3"],
    [raw`0.3 (95\% CI: 0.1--0.5)`, "0.3"],
    [raw`$0.3 \pm 0.1$`, "0.3"],
    [raw`$2\mu$`, "2*mu"],
    ["$1 - 0.25$", "1-0.25"],
    ["$1/7 = 0.14285714$", "1/7"],
    ["1.2 million", "1.2*1e6"],
  ])("%s is %s", (cell, value) => {
    expect(valuesOf(withCell(cell)).beta).toBe(value);
    expect(guessesOf(withCell(cell), "beta")).toBe("");
  });

  test.each(["0.1--0.5", "$[0.1, 0.5]$", "0.1 - 0.5", "0.1 to 0.5"])("%s is a range", (cell) => {
    expect(valuesOf(withCell(cell)).beta).toBe("(0.1+0.5)/2");
    expect(guessesOf(withCell(cell), "beta")).toMatch(/middle/);
  });

  test.each([
    "--",
    "fitted",
    "[12]",
    "$> 0$",
    "$1/0$",
    "$2 I$",
    raw`$2\beta$`,
    raw`$2\zeta$`,
    "$U(0, 1)$",
  ])("%s is no value", (cell) => expect(valuesOf(withCell(cell))).toEqual({ mu: "0.01" }));
});

describe("a table", () => {
  const both = { beta: "0.5", gamma: "0.1" };
  test.each([
    [
      "no heading",
      [raw`1 & contact rate & $\beta$ & [3] & 0.5`, raw`2 & recovery & $\gamma$ & [4] & 0.1`],
    ],
    [
      "a range first",
      ["Symbol & Range & Baseline", raw`$\beta$ & 0--1 & 0.5`, raw`$\gamma$ & 0--2 & 0.1`],
    ],
    ["two blocks", ["Name & Wert & Name & Wert", raw`$\beta$ & 0,5 & $\gamma$ & 0,1`]],
    ["symbols across", [raw`Parameter & $\beta$ & $\gamma$`, "Value & 0.5 & 0.1"]],
    ["a shared row", [raw`$\beta$, $\gamma$ (1/day) & 0.5, 0.1`]],
    [
      "symbols in the words",
      [raw`Contact rate ($\beta$) & 0.5`, raw`Recovery rate, $\gamma$ & 0.1`],
    ],
    [
      "indices too",
      ["Name & Sensitivity index & Value", raw`$\beta$ & 1 & 0.5`, raw`$\gamma$ & -0.9 & 0.1`],
    ],
  ])("with %s", (_, rows) => expect(valuesOf(table(rows))).toEqual(both));

  test.each([
    ["Parameter & Value", "Sensitivity indices"],
    ["Parameter & PRCC", ""],
    ["Parameter & Prior mean", ""],
  ])("headed %s, %s has no values", (head, caption) => {
    expect(valuesOf(table([head, raw`$\beta$ & 1`, raw`$\gamma$ & 0.9`], caption))).toEqual({});
  });

  test("joins a description that runs over rows", () => {
    const latex = table([
      "Symbol & Meaning & Value",
      raw`$\mu^{-1}$ & mean length &`,
      "& of life & 70",
    ]);
    expect(found(latex).values.get("mu")).toMatchObject({
      value: "1/70",
      meaning: "1/(mean length of life)",
    });
  });

  test("gives its other columns as scenarios", () => {
    const latex = table([
      "Parameter & Lockdown & Baseline",
      raw`$\beta$ & 0.2 & 0.5`,
      raw`$\gamma$ & 0.1 & 0.1`,
    ]);
    expect(valuesOf(latex)).toEqual(both);
    expect(found(latex).lines.map(({ text }) => text)).toEqual(["scenario lockdown: beta = 0.2"]);
  });

  test.each([
    ["0.5$^{2}$", /mark of a note/],
    [raw`$1/70 \times 365$`, /after the slash/],
    ["7 days", /as a rate/],
    ["18 per 1000", /divided/],
  ])("says what it made of %s", (cell, guess) => {
    expect(guessesOf(withCell(cell), "beta")).toMatch(guess);
  });

  test("says where units differ", () => {
    const latex = table([
      raw`$\beta$ & 0.5 & per day`,
      raw`$\gamma$ & 0.1 & per day`,
      raw`$\mu$ & 0.02 & per year`,
    ]);
    expect(Object.keys(fieldOf(latex, "guesses"))).toEqual(["mu"]);
  });

  test("wins over the text, which is named", () => {
    const latex = raw`We use $\beta = 0.7$. ${withCell("0.5")}`;
    expect(valuesOf(latex).beta).toBe("0.5");
    expect(guessesOf(latex, "beta")).toMatch(/also gives 0.7 \(line 1\)/);
  });
});

describe("the text", () => {
  test.each([
    [raw`Take $\beta = \gamma = 0.1$ and $\mu$ = 0.02.`, { beta: "0.1", gamma: "0.1", mu: "0.02" }],
    [raw`Take $\beta=0.5,\gamma=0.1, d=0$.`, { beta: "0.5", gamma: "0.1", d: "0" }],
    ["Let $S(0) = 99$, $I(0) = R(0) = 0$.", { S: "99", I: "0", R: "0" }],
    ["Start at $(S(0), I(0)) = (990,10)$.", { S: "990", I: "10" }],
    [raw`Let $S(0) = S_0 \ge 0$. We use $S_0 = 990$ and $R_0 = 2$.`, { S: "990" }],
    ["Let $N = 1000$, $I(0) = 1$ and $S(0) = N - I(0)$.", { S: "1000-I(0)", I: "1" }],
    [raw`\begin{itemize}\item $\beta$: contact rate ($0.5$)\end{itemize}`, { beta: "0.5" }],
    [
      raw`It lasts $1/\gamma = 5$ days. $\mu$ was set at $0.01$ per day.`,
      { gamma: "1/5", mu: "0.01" },
    ],
    [raw`We use \[ \beta = 0.5, \quad \gamma = \frac{1}{7}. \]`, { beta: "0.5", gamma: "1/7" }],
    [raw`Setting $I = 0$ and $\mu = 0$ gives it. If $\beta = 1$, then $0 < \gamma \le 1$.`, {}],
    [raw`The prior is $x \sim N(\mu = 0.3, \beta = 5)$.`, {}],
    [raw`We have $\beta + \gamma = 0.5$ and $2\mu = 0.3$.`, {}],
    ["The disease-free equilibrium has $S_0 = 500$ and $I_0 = 0$.", {}],
  ])("%s", (latex, values) => expect(valuesOf(latex)).toEqual(values));

  test("gives meanings", () => {
    const latex = raw`There are susceptible ($S$) people. Here $\beta$ is the contact rate, $\mu$ the death rate,
      and $d$ is positive. So $I$ is a root of it. They leave at the recovery rate $\gamma$.`;
    expect(fieldOf(latex, "meaning")).toEqual({
      S: "susceptible",
      beta: "contact rate",
      mu: "death rate",
      gamma: "recovery rate",
    });
  });

  test("gives the span of a run only if it has one", () => {
    const once = raw`We simulate for $t \in [0, 250]$.`;
    expect(found(once).lines.map(({ text }) => text)).toEqual(["time 0 to 250"]);
    expect(found(`${once} It is also run for 30 days.`).lines).toEqual([]);
  });
});
