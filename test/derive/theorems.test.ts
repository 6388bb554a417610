import { describe, expect, test } from "vitest";
import { add, mul } from "../../generator/algebra/arithmetic.js";
import { num, symbol } from "../../generator/algebra/expression.js";
import { checkFunction } from "../../generator/derive/global/claimed-function.js";
import { Unproved } from "../../generator/derive/global/exact.js";
import { confirmed, footingOf, prove } from "../../generator/derive/global/proof.js";
import { Instance } from "../../generator/instance/instance.js";
import { loadModel } from "../../generator/model/load.js";
import { parseExpression } from "../../generator/model/options.js";
import { sourceOf } from "../../generator/syntax/source-of.js";
import { model, specText } from "../support/models.js";

const PARAMETERS =
  "param A = 2, b = 0.05, c = 0.1, g = 0.2, m = 0.1, d = 0.05, w = 0.1, k = 0.3, a = 0.5, s = 0.2";

/** Equations are separated by semicolons. E and I are infected, and so is W. */
function specOf(equations, more = "") {
  const states = [...equations.matchAll(/(\w+)' =/g)].map(([, name]) => name);
  const infected = states.filter((name) => "EIW".includes(name));
  return `${PARAMETERS}\nstate ${states.map((name) => `${name} = 0.1`)}\ninfected ${infected}\n${equations}\n${more}`;
}
const loaded = (text) => loadModel(sourceOf("m.epi", text)).model;
const symbolicOf = (equations) => new Instance(loaded(specOf(equations))).analysis.symbolic;
const proofOf = (symbolic, kind) => prove(symbolic, footingOf(symbolic), kind);

const SEIR = "S' = A - b*S*I - m*S; E' = b*S*I - (k + m)*E; I' = k*E - (g + m)*I; R' = g*I - m*R";
const SIRS = "S' = A - b*S*I - m*S + w*R; I' = b*S*I - (g + m + d)*I; R' = g*I - (m + w)*R";
const VECTOR =
  "S' = A - b*S*W - m*S; I' = b*S*W - (g + m)*I; U' = a - c*U*I - d*U; W' = c*U*I - d*W";

// Each of these is a theorem of the literature.
test.each([
  SEIR,
  SIRS,
  VECTOR,
  "S' = A - b*S*I/(1 + a*S + c*I) - m*S; I' = b*S*I/(1 + a*S + c*I) - (g + m)*I",
  "S' = A - b*S*W/(a + W) - m*S; I' = b*S*W/(a + W) - (g + m)*I; W' = k*I - d*W",
  "S' = A - b*S*I/(S + I) - m*S + g*I; I' = b*S*I/(S + I) - (g + m + d)*I",
  "S' = A - b*S*I/(S + I + R) - m*S; I' = b*S*I/(S + I + R) - (g + m)*I; R' = g*I - m*R",
  "I' = new(b*W*(1 - I)) - g*I; W' = new(c*I*(1 - W)) - d*W",
  "S' = A - b*S*I - (m + c)*S + w*V; V' = c*S - s*b*V*I - (m + w)*V; I' = b*(S + s*V)*I - (g + m)*I",
])("both theorems are proved for %s", (equations) => {
  const symbolic = symbolicOf(equations);
  expect(proofOf(symbolic, "disease-free")).toMatchObject({ includesThreshold: true });
  expect(proofOf(symbolic, "endemic")).toHaveProperty("certificate");
});

// Each of these is false for some values.
test.each([
  ["disease-free", "S' = A - b*S*I - m*S; I' = b*S*I - m*I - c*I/(1 + a*I)", "linearisation"],
  ["disease-free", "S' = -b*S*I; I' = b*S*I - g*I", "one state"],
  [
    "disease-free",
    "S' = A - b*S*I - (m + c)*S + g*I; V' = c*S - s*b*V*I - m*V; I' = b*(S + s*V)*I - (g + m)*I",
    "may exceed",
  ],
  ["endemic", "S' = A - b*S*I - m*S; I' = new(b*S*I + c*I) - g*I", "no bound on I"],
  ["endemic", "S' = A - b*S*I - c*S*E - m*S; I' = b*S*I - g*I; E' = c*S*E - k*E", "one infection"],
  ["endemic", "S' = A - b*S*I*(1 + a*I) - m*S; I' = b*S*I*(1 + a*I) - g*I", "no weights"],
])("the %s theorem is not proved for %s", (kind, equations, step) => {
  expect(proofOf(symbolicOf(equations), kind).message).toContain(step);
});

describe("the checker refuses a certificate with", () => {
  const symbolic = symbolicOf(SEIR);
  const doubled = (expr) => mul(num(2), expr);
  const withFirst = (list, key, change) =>
    list.with(0, { ...list[0], [key]: change(list[0][key]) });

  test.each([
    ["endemic", "a wrong weight", (own) => ({ pieces: withFirst(own.pieces, "weight", doubled) })],
    ["endemic", "a wrong term", (own) => ({ cycles: withFirst(own.cycles, "ratio", doubled) })],
    ["endemic", "a term left out", (own) => ({ cycles: own.cycles.slice(1) })],
    ["endemic", "no bound", () => ({ bounded: [] })],
    [
      "endemic",
      "a total that does not settle",
      () => ({ settling: [add(symbol("S"), symbol("E"))] }),
    ],
    ["disease-free", "no region", () => ({ comparison: { forms: [], A: [] } })],
    [
      "disease-free",
      "a region that is left",
      () => ({ comparison: { forms: [symbol("E")], A: [[num(-1)]] } }),
    ],
    ["disease-free", "a term left out", () => ({ shortfalls: [[], []] })],
    [
      "disease-free",
      "a wrong weight",
      ({ linear }) => ({ linear: { ...linear, weights: linear.weights.toReversed() } }),
    ],
  ])("%s: %s", (kind, _, change) => {
    const { dynamics, certificate } = proofOf(symbolic, kind);
    expect(confirmed(dynamics, { ...certificate, ...change(certificate) })).toBeInstanceOf(
      Unproved,
    );
  });
});

test("reinfection at a lower rate leaves the disease-free state globally stable", () => {
  const equations =
    "S' = A - b*S*I - m*S; I' = b*(S + (1 - s)*R)*I - (g + m + d)*I; R' = g*I - (1 - s)*b*R*I - m*R";
  expect(proofOf(symbolicOf(equations), "disease-free")).toHaveProperty("certificate");
  expect(
    proofOf(symbolicOf(equations.replaceAll("1 - s", "1 + s")), "disease-free"),
  ).toBeInstanceOf(Unproved);
});

const SIR = "S' = A - b*S*I - m*S; I' = b*S*I - (g + m)*I";
const volterra = (name) => `(${name} - ${name}_star - ${name}_star*log(${name}/${name}_star))`;

test.each([
  [true, "disease-free", SEIR, "k*E + (k + m)*I"],
  [false, "disease-free", SEIR, "E + I"],
  [true, "endemic", SIR, `(S - S_star)^2/(2*S_star) + ${volterra("I")}`],
  [false, "endemic", SIR, `(S - S_star)^2/S_star + ${volterra("I")}`],
  [true, "endemic", SIR, `(S - S_star + I - I_star)^2/2 + (2*m + g)/b*${volterra("I")}`],
  [false, "endemic", SIR, `(S - S_star + I - I_star)^2/2 + 100*(2*m + g)/b*${volterra("I")}`],
  [true, "disease-free", SEIR, `${volterra("S")} + E + (k + m)/k*I`],
  [false, "disease-free", SEIR, `${volterra("S")} + E/2 + (k + m)/(2*k)*I`],
  [true, "disease-free", VECTOR, "c*a/d*I + (g + m)*W"],
  [true, "endemic", SEIR, `${volterra("S")} + ${volterra("E")} + (k + m)/k*${volterra("I")}`],
  [
    true,
    "endemic",
    SEIR,
    "S - S_star*log(S) + E - E_star*log(E) + b*S_star/(g + m)*(I - I_star*log(I))",
  ],
  [false, "endemic", SEIR, `${volterra("S")} + ${volterra("E")} + ${volterra("I")}`],
  [
    true,
    "endemic",
    SIRS,
    `2*${volterra("I")} + b/g*(R - R_star)^2 + b/d*(S + I + R - S_star - I_star - R_star)^2`,
  ],
])("%s that this is a function of the %s state: %s: %s", (isProved, kind, equations, text) => {
  const withStars = loaded(specOf(equations, "param S_star, E_star, I_star, R_star"));
  const L = parseExpression(withStars, "test", text);
  expect(checkFunction(symbolicOf(equations), kind, L).isProved).toBe(isProved);
});

test.each(["seir-east-java", "seir-indonesia", "sir-saturated", "sveiqr-measles"])(
  "%s has both theorems",
  (stem) => {
    const { equilibria } = model(specText(stem)).analyze();
    expect(equilibria.filter(({ global }) => global.verdict === "proved")).toHaveLength(2);
  },
);

test("different orders and changing rates leave the theorems open, and say why", () => {
  const mixed = model(specText("seir-east-java"), { scenario: "mixed" }).analyze();
  expect(mixed.equilibria[0].global).toMatchObject({
    verdict: "open",
    obstacle: expect.stringContaining("orders"),
  });
  const fading = model(specOf(SEIR.replaceAll("b*", "b*exp(-t)*"))).analyze();
  expect(fading.equilibria[0].global).toMatchObject({
    verdict: "open",
    obstacle: "the rates change with time",
  });
});
