import { expect, test } from "vitest";
import { Source } from "../../generator/diagnostics/source.js";
import { importManuscript } from "../../generator/manuscript/import.js";
import { loadModel } from "../../generator/model/load.js";
import { toText } from "../../generator/print/text.js";
import { codesOf } from "../support/models.js";

const tex = String.raw;
const HEAD = "param alpha, tau\nstate x\n";

function derivativeOf(spec) {
  const { derivative, states } = loadModel(new Source("m.epi", spec)).model;
  const { operator, start, normalisation, dimension } = derivative;
  const formulas = [states[0].order, dimension, ...(normalisation ? [normalisation] : [])];
  return [operator, start, ...formulas.map(toText)].join(" ");
}

test.each([
  ["order alpha\nderivative Caputo-Fabrizio\nx'", "caputo_fabrizio jump alpha 1"],
  [
    "derivative atangana_baleanu, start = continuous, M = 1\nD^alpha x",
    "atangana_baleanu continuous alpha 1 1",
  ],
  ["^CF D^alpha x", "caputo_fabrizio jump alpha 1"],
  ["derivative atangana_baleanu, M = 1\n^ABC D^α_t x", "atangana_baleanu jump alpha 1 1"],
  ["^FFP D^(alpha, tau) x", "fractal_fractional jump alpha tau"],
  [tex`{}^{ABC}_{0}D_t^\alpha x(t)`, "atangana_baleanu jump alpha 1"],
  [tex`{}_0^{\text{CF}}\mathcal{D}_t^{\alpha} x`, "caputo_fabrizio jump alpha 1"],
  [tex`\prescript{ABC}{0}{D}_t^\alpha x`, "atangana_baleanu jump alpha 1"],
  [tex`{}^{FFP}D_{0,t}^{\alpha,\tau} x`, "fractal_fractional jump alpha tau"],
])("%s", (left, expected) => {
  expect(derivativeOf(`${HEAD}${left} = -x`)).toBe(expected);
});

test.each([
  ["derivative caputo_fabrizio\n^C D^alpha x = -x", "bad-order"],
  ["state y\n^CF D^alpha x = y\n^ABC D^alpha y = x", "bad-order"],
  ["derivative fractal_fractional\nD^alpha x = -x", "bad-order"],
  ["derivative fractal_fractional, tau = 1\n^FFP D^(alpha, tau) x = -x", "bad-order"],
  ["derivative caputo_fabricio\nD^alpha x = -x", "syntax"],
  ["derivative caputo_fabrizio, tau = 1\nD^alpha x = -x", "syntax"],
  [tex`{}^{FFM}D^{\alpha,\tau} x = -x`, "syntax"],
])("%s is refused", (statements, code) => {
  expect(codesOf(HEAD + statements)).toEqual([code]);
});

const paper = (operator, { title = "A model", text = "" } = {}) => tex`\title{${title}}
\begin{document}
${text}
\begin{align}
${operator} S &= \Lambda - \beta S I - \mu S, \\
${operator} I &= \beta S I - \mu I.
\end{align}
\end{document}`;

test.each([
  [paper(tex`{}^{CF}D^q`), "caputo_fabrizio jump q 1", /No normalisation was found/],
  [
    paper(tex`{}^{ABC}_0D_t^q`, {
      text: tex`Here $B(0) = 1$ and $B(\alpha) = \frac{2}{2 - \alpha}$.`,
    }),
    "atangana_baleanu jump q 1 2/(2 - q)",
    /normalisation is taken to be/,
  ],
  [paper(tex`{}^{FF}D^{q,\theta}`), "fractal_fractional jump q theta", /power-law kernel/],
  [
    paper("D^q", { title: "An Atangana--Baleanu model" }),
    "atangana_baleanu jump q 1",
    /which the title names/,
  ],
  [
    paper("D^q", { text: "We use the Caputo-Fabrizio sense." }),
    "caputo jump q 1",
    /mentions the Caputo-Fabrizio/,
  ],
])("a manuscript's operator %#", (text, expected, guess) => {
  const { spec, diagnostics } = importManuscript(text);
  expect(derivativeOf(spec)).toBe(expected);
  expect(diagnostics.map(({ message }) => message).join()).toMatch(guess);
});
