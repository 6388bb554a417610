import { expect, test } from "vitest";
import { model } from "../support/models.js";

const audited = (spec, ...claims) =>
  model(spec).audit(claims.map((claim) => `claim ${claim}`).join("\n")).claims;
const verdicts = (spec, ...claims) => audited(spec, ...claims).map(({ verdict }) => verdict);

const sis = (factor) => `param b = 0.5, g = 0.1, N = 1e6, p = 0.3, q = 0.2
state I = 1
infected I
I' = new(${factor}*b*(N - I)*I/N) - g*I`;

test.each([
  ["(1 - p)", "sqrt((1 - p)^2)", "holds"],
  ["(1 - p - q)", "sqrt((1 - p - q)^2)", "holds"],
  ["(1 - p*q)", "sqrt((1 - p*q)^2)", "holds"],
  ["(1 - p)", "abs(1 - p)*min(1, 0.9999/p)", "fails"],
  ["if(N > 1e5, 2, 1)", "1", "fails"],
  ["if(N > 1e12 and p < 1e-9, 2, 1)", "1", "fails"],
  ["if(40 < N < 40.001, 2, 1)", "1", "fails"],
  ["if(p == 7, 2, 1)", "1", "fails"],
  ["if(N > 1e5, 2, 1)", "if(N <= 1e5, 1, 2)", "holds"],
])("a factor %s, claimed as %s, %s", (factor, claimed, verdict) => {
  expect(verdicts(sis(factor), `R0 = ${claimed}*b/g`)).toEqual([verdict]);
});

const seir = (incidence) => `param A = 1, mu = 0.1, b = 0.2, k = 0.5, g = 0.3, a = 0.2
state S = 10, E = 0, I = 0.1
infected E, I
S' = A - ${incidence} - mu*S
E' = ${incidence} - (k + mu)*E
I' = k*E - (g + mu)*I`;

test.each(["b*S*I", "b*S*I/(1 + a*I^3)", "b*S*I*exp(-a*I)"])(
  "with the incidence %s, a state in a claim is a coordinate, and numbers refute",
  (incidence) => {
    const claims = ["endemic(E) = (g + mu)*I/k", "endemic(E) = g*I/k", "endemic(E) = 1"];
    const rest = ["endemic(E) ~= (g + mu)*I/k", "R0 = b*S*k/((k + mu)*(g + mu))"];
    expect(verdicts(seir(incidence), ...claims, ...rest).join()).toBe(
      "holds,fails,fails,holds,holds",
    );
  },
);

test("a relation that needs the defining polynomial holds", () => {
  const claims = ["endemic(S) = (A - (k + mu)*E)/mu", "endemic(S) = A/(mu + b*I/(1 + a*I^3))"];
  expect(verdicts(seir("b*S*I/(1 + a*I^3)"), ...claims)).toEqual(["holds", "holds"]);
});

test("a printed series term is compared at the spec's or the scenario's order", () => {
  const spec = "param g = 3, a = 0.5\nstate y = 1\nD^a y = -g*y\nscenario classical: a = 1";
  const claims = ["~= -3*t in classical", "~= -3*t", "~= -6*sqrt(t/pi)", "= -6*sqrt(t/pi)"];
  expect(verdicts(spec, ...claims.map((claim) => `hpm(y, 1) ${claim}`)).join()).toBe(
    "holds,fails,holds,fails",
  );
});

test("only an R0 that crosses 1 with ours is said to share the threshold", () => {
  const spec = `param m = 0.1, b = 0.9, g = 0.4, v = 0.03
state I = 0.01
infected I
I' = new(b*(1 - I)*I) + v*I - (g + m)*I`;
  const [split, wrong] = audited(spec, "R0 = (b + v)/(g + m)", "R0 = b/(g + m)");
  expect(split).toMatchObject({ verdict: "fails", notes: [expect.stringMatching(/threshold/)] });
  expect(wrong).toMatchObject({ verdict: "fails", notes: [] });
});

test("a failing max names its block", () => {
  const spec = `param b = 0.9, c = 0.5, g = 0.4, h = 0.3
state I = 0.01, J = 0.01
infected I, J
I' = new(b*(1 - I - J)*I) - g*I
J' = new(c*(1 - I - J)*J) - h*J`;
  const [wrong, partial] = audited(spec, "R0 = max(b/g, c/g)", "R0 = c/h");
  expect(wrong.notes).toEqual([expect.stringContaining("block of J, which is c/h")]);
  expect(partial.notes).toEqual([expect.stringContaining("lacks that of the block of I")]);
});

test("a number that holds only by its last digit is told how loose that is", () => {
  const [loose, tight] = audited(sis("0.008"), "R0 ~= 1", "R0 ~= 0.04");
  expect(loose.notes).toEqual([expect.stringMatching(/allows ±1,.* gives 0.04\./)]);
  expect(tight).toMatchObject({ verdict: "holds", notes: [] });
});

test("a claim that is on the wrong side of 1 in one case does not share the threshold", async () => {
  const spec = `param b = 0.5, g = 0.1
state S = 1, I = 0.01
infected I
S -> I : b*I*S/(S + I)
I -> : g*I
claim R0 = if(b > 1000, 0, b/g)`;
  const [{ verdict, notes }] = (await model(spec).audit()).claims;
  expect(verdict).toBe("fails");
  expect(notes.join()).not.toContain("threshold");
});
