import fc from "fast-check";
import { expect, test } from "vitest";
import { Source } from "../../generator/diagnostics/source.js";
import { compile, KermackError } from "../../generator/index.js";
import { loadModel } from "../../generator/model/load.js";
import { parseExpression } from "../../generator/model/options.js";
import { toLatex } from "../../generator/print/latex.js";
import {
  derivativeIn,
  distinctNames,
  itemsIn,
  nameIn,
  translate,
} from "../../generator/syntax/latex/math.js";
import { formulas, SMOOTH } from "../support/arbitraries.js";
import { expectClose, valueOf } from "../support/models.js";

const tex = String.raw;
const setOf = (names) => new Set(names.split(" "));
const CONTEXT = {
  names: setOf("beta mu alpha M_S mu_M N"),
  functions: setOf("f"),
  states: setOf("S I V V_S SV"),
};

test.each([
  [tex`\beta_{hv}`, "beta_hv"],
  [tex`I_{\text{a}}`, "I_a"],
  [tex`\varepsilon`, "epsilon"],
  [tex`\tilde\beta_h`, "beta_h_tilde"],
  [tex`\beta^{\prime}`, "beta_prime"],
  [tex`S^{\ast}_h`, "S_h_star"],
  [tex`S^{**}`, "S_star_star"],
  [tex`Y_{-1}`, "Y_m1"],
  [tex`N_c^{\infty}`, "N_c_inf"],
  [tex`\mathcal{R}_0`, "R_0"],
  [tex`\mathrm{in}`, "in_"],
  [tex`\beta S`, undefined],
])("the name %s", (latex, name) => expect(nameIn(latex)?.name).toBe(name));

test.each([
  [tex`-\frac{\beta SI}{N} - \mu_MM_S - dS`, "-beta*S*I/N - mu_M*M_S - d*S"],
  [tex`\left(a \right. \\ & \left. + b\right)I(t)^2`, "(a + b)*I^2"],
  [tex`e^{-\mu t}\cos(2\pi t/365)`, "exp(-mu*t)*cos(2*pi*t/365)"],
  [tex`1{,}000 + 5\% + 4\times10^{-2} + 0{,}32`, "1000 + 5% + 4*10^(-2) + 0.32"],
  [tex`\max\{0,1-u\} \sqrt[3]{x} |a-b|`, "max(0, 1 - u)*x^(1/3)*abs(a - b)"],
  [tex`\underbrace{{a \over b+c}}_{\text{in (}} - \color{red}{f(S, I)}`, "a/(b + c) - f(S, I)"],
  [tex`\left| a \left| b \right| \right|`, "abs(a*abs(b))"],
  [tex`\mu^\alpha S(0) {S^*}^2`, "mu^alpha*S(0)*S_star^2"],
])("%s", (latex, text) => expect(translate(latex, CONTEXT)).toMatchObject({ text, guesses: [] }));

test.each([
  ["SV", "SV", "`S*V`"],
  ["V^S", "V_S", "power"],
  ["I^p", "I^p", "`I_p`"],
  ["a/bc", "a/(b*c)", "`a/b*c`"],
  [tex`\beta I/N S`, "beta*I/N*S", "`beta*I/(N*S)`"],
  [tex`\beta(I)`, "beta*I", "function"],
  ["1{,}250", "1250", "1.250"],
  ["a{b + c}", "a*b + c", "in brackets"],
])("%s has two readings", (latex, text, other) =>
  expect(translate(latex, CONTEXT)).toMatchObject({
    text,
    guesses: [expect.stringContaining(other)],
  }),
);

test.each([
  [tex`S(t+\tau)`, "delay"],
  [tex`\sum_j I_j`, "a sum"],
  [tex`\int_0^t I`, "an integral"],
  [tex`a \frac{dS}{dt}`, "derivative"],
  [tex`\begin{cases} 1 & t < 2 \\ 3 \end{cases}`, "incomplete"],
  ["(".repeat(5000), "nesting"],
])("refuses %#", (latex, words) => expect(() => translate(latex, CONTEXT)).toThrow(words));

test.each([
  [tex`\frac{\mathrm{d}S_h(t)}{\mathrm{d}t}`],
  [tex`\frac{d}{dt}S_h`],
  ["dS_h/dt"],
  [tex`\dv{S_h}{t}`],
  [tex`\dot{S}_h`],
  [tex`S_h^{\prime}(t)`],
  [tex`{}^{C}_{0}D_t^\alpha S_h(t)`, "caputo"],
  [tex`\prescript{C}{0}{\mathcal{D}}_t^{\alpha}(S_h)`, "caputo"],
  [tex`\frac{d^\alpha S_h}{dt^\alpha}`, "caputo"],
  [tex`{}^{CF}D^\alpha S_h`, "caputo_fabrizio"],
])("the derivative %s", (latex, operator = "ordinary") => {
  const order = operator === "ordinary" ? undefined : "\\alpha";
  expect(derivativeIn(latex)).toMatchObject({ state: "S_h", latex: "S_h", order, operator });
});

test("tuples, matrices and symbols that would share a name", () => {
  expect(itemsIn(tex`\left(\frac{A}{\mu}, 0\right)`)).toEqual([[tex`\frac{A}{\mu}`, "0"]]);
  expect(itemsIn(tex`\begin{pmatrix}a&-b\\c&d\\\end{pmatrix}`).join(";")).toBe("a,-b;c,d");
  const names = distinctNames([tex`\phi V_S`, tex`\varphi V^S`]);
  expect(
    translate(tex`\phi V_S + \varphi V^S`, { ...CONTEXT, names, states: undefined }).text,
  ).toBe("phi*V_S + varphi*V_sup_S");
});

const NAMES =
  "a d e S SI beta betaH a1 mu_hv k_1_2 rate x_long_name S_star beta_h_tilde b_prime R0 Pi _u".split(
    " ",
  );
const SPEC = `param ${NAMES.join(", ")}\nstate X\nX' = 0\n`;
const { model } = loadModel(new Source("names.epi", SPEC));
const SHAPES = [
  ...SMOOTH,
  ..."abs(#) floor(#) max(#,a) mod(#,7) log10(2+(#)^2) asinh(#) 3e-9*# S*(t-#)".split(" "),
  ..."beta^(sin(#)) S_star^d*# a^SI*# Gamma(2+sin(#)) digamma(2+sin(#)) pi*#".split(" "),
  "if(# < a and not d == 2, a, if(t >= 1 or a != d, 2, 3))",
];

test("what is printed as LaTeX reads back the same, also in a spec", () => {
  const values = Object.fromEntries([...NAMES, "t"].map((name, at) => [name, 0.3 + at / 7]));
  const context = { names: new Set(NAMES), functions: new Set<string>() };
  fc.assert(
    fc.property(formulas(NAMES, SHAPES), (text) => {
      const formula = parseExpression(model, "test", text);
      const expected = valueOf(formula, values);
      fc.pre(Number.isFinite(expected));
      const latex = toLatex(formula);
      const inSpec = loadModel(new Source("m.epi", `${SPEC}let back = $${latex}$`)).model;
      const back = parseExpression(model, "test", translate(latex, context).text);
      for (const own of [back, parseExpression(inSpec, "test", "back")])
        expectClose(valueOf(own, values), expected, 1e-9, 1e-12);
    }),
    { numRuns: 2 * fc.readConfigureGlobal().numRuns },
  );
});

const PIECES =
  tex`\frac \sqrt \over \left \right \dot \mathrm \text \rm \begin{cases} \end{cases} \begin{align}
  \underbrace \prescript \dv \overset \beta \pi \Gamma \sin \log \max \lt \lnot \% \\ \, \{ \} \ {
  } { } ( ) [ ] | ^ _ ^ _ & ' , . = + - * / S I d t e D f 0 1 2.5 {,} ² ₁ β̃ √ % # $ constructor
  \frac{dS}{dt} let param`.split(/\s+/);

test("any text is read, or refused with a diagnostic", () => {
  const texts = fc.array(fc.constantFrom(...PIECES, " ", "\n"), { maxLength: 12 });
  fc.assert(
    fc.property(texts, (pieces) => {
      const latex = pieces.join("");
      for (const read of [nameIn, derivativeIn, itemsIn]) read(latex);
      try {
        expect(translate(latex, CONTEXT).text).toMatch(/^[\w\s.,%()+\-*/^<>=!]+$/);
      } catch (error) {
        if (!(error instanceof KermackError)) throw error;
      }
      for (const lead of ["", "\\dot S = ", "param "]) {
        const { diagnostics } = compile(`state S, I\nlet f(x) = x\n${lead}${latex}`);
        expect(diagnostics.filter(({ code }) => code === "internal")).toEqual([]);
      }
    }),
    { numRuns: 4 * fc.readConfigureGlobal().numRuns },
  );
});
