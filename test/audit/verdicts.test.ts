import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { SecondOpinion } from "../../generator/audit/second-opinion.js";
import { Precise } from "../../generator/algebra/precise.js";
import { evaluate, math } from "../support/mathjs.js";
import { expression, model, specText } from "../support/models.js";

const example = (stem) =>
  model(specText(stem)).audit(
    readFileSync(new URL(`../../examples/${stem}.claims`, import.meta.url)),
  );

// Which printed statements are wrong was worked out with SymPy, mpmath and SciPy.
test.each([
  ["seir-east-java", ["3.11d", "3.12a", "3.12b", "3.12d", "table 3.1, HPM"]],
  ["seir-indonesia", ["3.12", "figure 3.1", "table 3.5"]],
  ["sir-saturated", []],
  ["sir-japan", ["S2 as it stands in the sum", "table 3.3, order 9"]],
  ["riccati", ["u3"]],
  ["sveiqr-measles", []],
])("the printed claims of %s", (stem, wrong) => {
  const { claims } = example(stem);
  expect(
    claims
      .filter(({ verdict }) => verdict !== "holds")
      .map(({ label, verdict }) => [label, verdict]),
  ).toEqual(wrong.map((label) => [label, "fails"]));
  expect(claims.every(({ confirmedByMathjs }) => confirmedByMathjs)).toBe(true);
});

test("the thesis's S3 lacks a term, and a factor in another", () => {
  expect(example("seir-east-java").claims.find(({ label }) => label === "3.12a").causes).toEqual([
    "The term alpha*v*S(0)*M3*t^(2*a1 + a3)/Gamma(2*a1 + a3 + 1) is missing.",
    "The term M3*(mu_i + delta + mu)*t^(a1 + 2*a3)/Gamma(a1 + 2*a3 + 1) lacks the factor alpha*S(0).",
  ]);
});

const judged = (stem, claim, options) =>
  model(specText(stem), options).audit(`claim ${claim}`).claims[0];

test.each([
  ["host-vector", "R0 = a*sqrt(m*b/gamma)*sqrt(c)/mu^(1/2)", "holds", "exact"],
  ["host-vector", "R0 = exp(log(a) + log(m*b*c/(gamma*mu))/2)", "holds", undefined],
  ["host-vector", "R0 = a*sqrt(m*b*c/(gamma*mu))*(sin(a)^2 + cos(a)^2)", "holds", "sampled"],
  [
    "host-vector",
    "R0 = a*sqrt(m*b*c/(gamma*mu))*(sin(a)^2 + cos(a)^2) + 1e-90*exp(a)",
    "fails",
    "sampled",
  ],
  ["host-vector", "R0 = min(a, 50)*sqrt(m*b*c/(gamma*mu))", "fails", "sampled"],
  ["host-vector", "R0 = sqrt(-a)", "undecided", undefined],
  ["sir", "R0 = beta/gamma + 1e-30*beta", "fails", "exact"],
  ["sir", "R0 = beta*S(0)/(gamma*(S(0) + R(0)))", "holds", "exact"],
  ["sir", "R0 = 3", "fails", "exact"],
  ["sir", "R0 ~= 3.1", "holds", undefined],
  ["sir", "R0 ~= 3.02", "fails", undefined],
  ["sir", "R0 ~= 1.51 × 10^0 in distancing", "holds", undefined],
  ["sir", "R0 ~= 3.02 within 1%", "holds", undefined],
  ["sir", "sensitivity(gamma) = -1", "holds", "exact"],
  ["sir", "value(N, 30) ~= 1000 within 1e-10", "holds", undefined],
  ["sir", "value(N, 30) = 1000", "undecided", undefined],
  ["sir", "endemic(I) = 1", "fails", undefined],
  ["sir-saturated", "hpm(R, 1) = M3*t^alpha/(alpha*Gamma(alpha))", "holds", "exact"],
  [
    "sir-saturated",
    "hpm(R, 2) = (r*M2 - mu*M3)*sqrt(pi)*(t/2)^(2*alpha)/(Gamma(alpha + 1/2)*Gamma(alpha + 1))",
    "holds",
    "sampled",
  ],
  ["sir-saturated", "ladm(R, 1) = t", "undecided", undefined],
  ["seir", "endemic(I) = mu*N*(R0 - 1)/beta", "holds", "exact"],
])("%s: %s %s", (stem, claim, verdict, method) => {
  expect(judged(stem, claim)).toMatchObject({ verdict, ...(method && { method }) });
});

test.each([
  ["host-vector", "R0 = a^2*b*c*m/(gamma*mu)", /is the square of/],
  ["host-vector", "R0 ~= 9.0", /is the square of/],
  ["host-vector", "R0 = sqrt(a*b*c*m/(gamma*mu))", /wrong exponent: a should be a\^2/],
  ["seir", "R0 = beta*sigma/((sigma + mu)*gamma)", /term mu is missing in gamma/],
  ["seir", "R0 = beta*sigma/((sigma + mu)*(gamma - mu))", /wrong sign/],
  ["seir", "R0 = beta*sigma*N/((sigma + mu)*(gamma + mu))", /extra factor N/],
  ["seir", "R0 = beta*gamma/((sigma + mu)*(gamma + mu))", /has gamma where sigma belongs/],
  ["seir", "jacobian(E, E) = sigma + mu", /wrong sign/],
  ["seir", "jacobian(S, S) = -beta*I/N - mu - sigma", /term -sigma is extra/],
])("%s: the cause of %s is named", (stem, claim, cause) => {
  expect(judged(stem, claim).causes).toEqual([expect.stringMatching(cause)]);
});

test("the difference and the counterexample are what they say", () => {
  const { claims, definitions } = model(specText("seir")).audit("claim R0 = beta/gamma");
  const [{ derived, difference, counterexample }] = claims;
  const at = (formula) => evaluate(formula, definitions, counterexample);
  expect(at(difference)).toBeCloseTo(at("beta/gamma") - at(derived), 12);
  expect(Math.abs(at(difference))).toBeGreaterThan(1e-3);
});

test("a failing R0 of a closed model suggests dfe", () => {
  expect(judged("sir-japan", "R0 = beta/gamma").notes[0]).toContain("dfe S = N");
});

test("a disagreement with mathjs is our own fault", () => {
  const precise = Precise.to(60);
  const valueOf = precise.evaluator(() => new precise.Number(2));
  const confirm = () =>
    new SecondOpinion(math).confirm(
      "x",
      [expression("a + a^2"), expression("a")],
      valueOf,
      60,
      true,
    );
  expect(confirm).toThrow(/our own fault/);
});

test.each([
  ["one second opinion serves claims at different precisions", [[60, 120, 60]]],
  ["one audit's precisions do not spoil π for the next", [[171, 31], [171]]],
])("%s", (_, audits) => {
  const sides = [expression("pi*a^(1/3)"), expression("pi*(a^2)^(1/6)")];
  for (const precisions of audits) {
    const opinion = new SecondOpinion(math);
    for (const digits of precisions) {
      const precise = Precise.to(digits);
      const valueOf = precise.evaluator(() => new precise.Number(2));
      expect(opinion.confirm("x", sides, valueOf, digits, true)).toBe(true);
    }
  }
});

test("the gamma function is right to all its digits", () => {
  const precise = Precise.to(80);
  const error = precise.gamma(new precise.Number(0.5)).pow(2).minus(precise.Number.acos(-1));
  expect(error.abs().toNumber()).toBeLessThan(1e-74);
});
