import { expect, test } from "vitest";
import { model } from "../support/models.js";

function typosIn(equations) {
  const states = [...equations.matchAll(/(\w+)' =/g)].map(([, name]) => name);
  const spec = `param A = 1, b = 0.5, c = 0.3, d = 0.05, g = 0.2, h = 0.4, m = 0.1, r = 0.6, K = 9
param f1 = 0.3, f2 = 0.7, k = 0.8
state ${states.map((name) => `${name} = 1`).join(", ")}
infected ${states.filter((name) => "EIJ".includes(name)).join(", ")}
let N = ${states.filter((name) => "SVEIJR".includes(name)).join(" + ")}
${equations.replaceAll("; ", "\n")}`;
  return model(spec)
    .check()
    .filter(({ code }) => code === "unbalanced");
}

const SI = "S' = A - b*S*I - m*S; I' = b*S*I - (g + m)*I";

test.each([
  ["crowding", "S' = r*N - r*S*N/K - b*S*I/N; I' = b*S*I/N - d*I - r*I*N/K"],
  ["logistic births", "S' = r*N*(1 - N/K) - b*S*I - m*S; I' = b*S*I - (d + m)*I"],
  ["logistic growth", "S' = r*S*(1 - N/K) - b*S*I; I' = c*I*(1 - N/K) + b*S*I - d*I"],
  ["fewer births", "S' = r*S + c*I - m*S*N - b*S*I; I' = b*S*I - d*I - m*I*N"],
  ["eggs", "L' = r*N - h*L; S' = h*L - b*S*I - m*S; I' = b*S*I - d*I"],
  ["awareness", "S' = A - b*S*I - h*M*S - m*S; I' = b*S*I - (g + m)*I; M' = c*(k*I - M)"],
  ["media", "S' = -b*S*I/(1 + M); I' = b*S*I/(1 + M) - g*I; M' = k*I - c*M"],
  ["a total", "P' = A - m*P - d*I; I' = b*(P - I)*I/P - (d + m)*I"],
  ["a total and S", "S' = A - b*S*I/P - m*S; I' = b*S*I/P - (g + m + d)*I; P' = A - m*P - d*I"],
  ["a total with births", "I' = b*(P - I)*I - (g + m + d)*I; P' = (r - m)*P - d*I"],
  [
    "proportions",
    "S' = m - m*S - b*S*I + d*S*I; I' = b*S*I - (g + d + m)*I + d*I^2; R' = g*I - m*R + d*I*R",
  ],
  ["a spare total", `${SI}; P' = A - m*P - g*I`],
  ["a case count", `${SI}; C' = k*I`],
  ["survival", "S' = A - b*S*I - m*S; I' = exp(-m*k)*b*S*I - g*I"],
  ["shares", "S' = A - b*S*I - m*S; E' = f1*b*S*I - k*E; I' = f2*b*S*I + k*E - g*I"],
])("%s is no typo", (_, equations) => {
  expect(typosIn(equations)).toEqual([]);
});

test.each([
  ["another rate", `${SI}; R' = h*I - m*R`],
  ["another rate, in a closed model", "S' = -b*S*I; I' = b*S*I - g*I; R' = h*I"],
  ["another rate, in a total", "S' = -b*S*I/N; I' = b*S*I/N - g*I; R' = h*I - d*R"],
  ["another rate, with waning", "S' = k*R - b*S*I; I' = b*S*I - g*I; R' = h*I - k*R"],
  ["a slip beside crowding", "S' = r*S*(1 - N/K) - b*S*I; I' = c*S*I - g*I"],
  ["a sign beside crowding", "S' = r*S*(1 - N/K) + b*S*I; I' = b*S*I - g*I"],
  ["a sign, with births", "S' = f1*A - b*S*I; I' = b*S*I - g*I; R' = f2*A - g*I - m*R"],
  ["shares that miss 1", "S' = A - b*S*I - m*S; E' = f1*b*S*I - k*E; I' = h*b*S*I + k*E - g*I"],
  [
    "a factor on a whole force of infection",
    "S' = -b*S*(I + h*E); V' = -k*b*V*(I + h*E); E' = d*b*(S + k*V)*(I + h*E) - c*E; I' = c*E - g*I",
  ],
])("%s gets one warning", (_, equations) => {
  expect(typosIn(equations)).toHaveLength(1);
});

test("a product for a quotient is caught without an `infected` statement", () => {
  const spec = `param b = 0.3, g = 0.1
state S = 990, I = 10, R = 0
let N = S + I + R
S' = -b*S*I/N
I' = b*S*I*N - g*I
R' = g*I`;
  expect(model(spec).check()).toMatchObject([{ code: "unbalanced" }]);
});
