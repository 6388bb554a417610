import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { bothSides, evaluate } from "../support/mathjs.js";
import { expectClose, model, specText } from "../support/models.js";

const literature = (stem) =>
  readFileSync(new URL(`literature/${stem}.epi`, import.meta.url), "utf8");
const outline = ({ parts }) => parts.map(({ kind, states }) => `${kind} ${states.join(" ")}`);

function expectCombined({ parts, combination, value }) {
  if (parts.length === 0) return;
  const values = Object.fromEntries(parts.map((part) => [part.name, part.value]));
  expectClose(evaluate(combination.formula, {}, values), value, 1e-9);
  parts.forEach(expectCombined);
}

function expectParts(text, rule, expected) {
  const { r0, definitions } = model(text).analyze();
  expect([r0.combination.rule, ...outline(r0)]).toEqual([rule, ...Object.keys(expected)]);
  Object.values(expected).forEach((formula, at) =>
    expectClose(...bothSides(r0.parts[at].formula, definitions, formula)),
  );
  expectCombined(r0);
  return r0;
}

test("routes add up", () => {
  expectParts(literature("waterborne"), "sum", {
    "route I": "bI/(gamma + mu)",
    "route W": "bW/(gamma + mu)",
  });
});

test("host and vector are two steps under a root", () => {
  const r0 = expectParts(specText("host-vector"), "geometric mean", {
    "step I_h": "a*c/gamma",
    "step I_v": "m*a*b/mu",
  });
  expect(r0.parts.map(({ into }) => into)).toEqual(["I_v", "I_h"]);
});

test("each host of a vector has the R0 that it would have alone", () => {
  expectParts(literature("two-hosts"), "root of squares", {
    "host H V": "sqrt(a1^2*b*c*m1/(r1*u))",
    "host C V": "sqrt(a2^2*b*c*m2/(r2*u))",
  });
});

test("direct and vector-borne spread are joined by the quadratic, and have parts of their own", () => {
  const r0 = expectParts(literature("zika"), "quadratic", {
    "host Eh Ih": "beta*(kappa*(gamma + mu) + nu)/((nu + mu)*(gamma + mu))",
    "cycle Eh Ih Ev Iv": "sqrt(a^2*b*c*m*nu*nuv/((nu + mu)*(gamma + mu)*(nuv + muv)*muv))",
  });
  expect(r0.parts.map(outline)).toEqual([
    ["route Eh", "route Ih"],
    ["step Eh Ih", "step Ev Iv"],
  ]);
});

const twoInfections = (second) => `param b = 3, c = 4, g = 2, R0_1 = 1
state S = 1, T = 1, I = 0.1, J = 0.1
infected I, J
S -> I : b*S*I
${second} -> J : c*${second}*J
I -> : g*I
J -> : R0_1*J`;

test("strains share their host, and a part's name is never one of the spec's", () => {
  const r0 = expectParts(twoInfections("S"), "max", {
    "strain I": "b*S(0)/g",
    "strain J": "c*S(0)/R0_1",
  });
  expect(r0.parts[0].name).not.toBe("R0_1");
  expectParts(twoInfections("T"), "max", { "host I": "b*S(0)/g", "host J": "c*T(0)/R0_1" });
});

test("a model without formulas gives its strains' numbers", () => {
  const { r0 } = model(`index a = 1..15
param b = 0.2, c = 0.05, g = 2
state S[a] = 1, I[a] = 0.01, J[a] = 0.01
infected I, J
S[a] -> I[a] : b*S[a]*sum(k in a, I[k])
S[a] -> J[a] : c*S[a]*sum(k in a, J[k])
I[a] -> : g*I[a]
J[a] -> : g*J[a]`).analyze();
  expect(r0.parts.map(({ kind, states }) => [kind, states.length])).toEqual([
    ["strain", 15],
    ["strain", 15],
  ]);
  expectClose(r0.parts[0].value, 1.5, 1e-9);
  expectClose(r0.parts[1].value, 0.375, 1e-9);
});

test("an R0 of one piece has no parts, nor has a periodic one", () => {
  const seasonal = twoInfections("S").replace("b*S*I", "b*(1 + cos(t))*S*I");
  for (const text of [specText("sir"), seasonal])
    expect(model(text).analyze().r0).toMatchObject({ parts: [], combination: null });
});
