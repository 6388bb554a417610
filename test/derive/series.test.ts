import { expect, test } from "vitest";
import { bothSides, evaluate } from "../support/mathjs.js";
import { expectClose, last, model, specText } from "../support/models.js";
import { loadUnchecked } from "../support/module.js";

function expectTerm(text, options, state, expected) {
  const { terms, definitions } = model(text).series(options);
  expectClose(...bothSides(terms[state].at(-1), definitions, expected));
}

test("HPM's second term reads as in Nisa' (2021)", () => {
  expect(model(specText("seir-east-java")).series({ order: 2 }).terms.S[2]).toBe(
    "-(alpha*I(0) + mu + v)*M1*t^(2*a1)/Gamma(2*a1 + 1) - alpha*S(0)*M3*t^(a1 + a3)/Gamma(a1 + a3 + 1)",
  );
});

test("HAM from a guess", () => {
  const u3 =
    "hbar*(1 + hbar)^2*t^2/2 + hbar*(4 + 16*hbar + 13*hbar^2)*t^6/24 + hbar^2*(4 + 7*hbar)*t^10/60 + 17/2520*hbar^3*t^14";
  expectTerm(specText("riccati"), { method: "ham", order: 3 }, "u", u3);
});

test("HAM with an auxiliary function, and ħ for one state", () => {
  const text = "param k\nstate x, y\nx' = -k*x\ny' = x";
  expectTerm(
    text,
    { method: "ham", order: 1, hbar: ["x=h"], auxiliary: "1 + 2*t" },
    "x",
    "h*k*x(0)*(t + t^2)",
  );
});

test("Laplace-Adomian puts the forcing into term 0", () => {
  const text = "param k, N, q\nstate x\nD^q x = k*(N - x)";
  expectTerm(
    text,
    { method: "ladm", order: 1 },
    "x",
    "-k*x(0)*t^q/Gamma(q + 1) - k^2*N*t^(2*q)/Gamma(2*q + 1)",
  );
});

test("terms are in the time since the start, while f sees the true time", () => {
  expectTerm("state x\nx' = t*x\ntime 2 to 3", { order: 1 }, "x", "x(0)*(t^2 - 4)/2");
});

test.each([
  ["x' = exp(-x)", "0", (t) => Math.log(1 + t)],
  ["x' = 1/(2*x)", "1", (t) => Math.sqrt(1 + t)],
  ["x' = 2*sqrt(x)", "1", (t) => (1 + t) ** 2],
  ["x' = cos(x)^2", "0", Math.atan],
  ["x' = -sin(t)*x", "1", (t) => Math.exp(Math.cos(t) - 1)],
])("the terms for %s sum to its solution, as formulas and as numbers", (equation, start, exact) => {
  const spec = model(`state x = ${start}\n${equation}\ntime 0 to 0.1`);
  const { terms, definitions } = spec.series({ order: 12 });
  expectClose(
    evaluate(terms.x.join(" + "), definitions, { t: 0.1, x_start: Number(start) }),
    exact(0.1),
    1e-11,
  );
  expectClose(last(spec.simulate({ method: "hpm", order: 50 }).states.x), exact(0.1), 1e-14);
});

test("the printed HAM sum of order 9 (Ardianzah 2021, table 3.3)", () => {
  expectClose(
    last(model(specText("sir-japan")).simulate({ method: "ham", order: 9 }).states.I),
    984.18911726,
    1e-8,
  );
});

const codesOf = (list) => list.map(({ code }) => code);
const scalar = (equation, start = 1) =>
  `param a = 0.5, k = 1.5\nstate x = ${start}\n${equation}\ntime 0 to 0.1`;

test.each([
  ["x' = sqrt(t)", "hpm", 1, "2*t^(3/2)/3"],
  ["x' = -k*t^(k - 1)*x", "hpm", 2, "x(0)*t^(2*k)/2"],
  ["x' = -x/sqrt(t)", "hpm", 1, "-2*x(0)*sqrt(t)"],
  ["D^a x = 6*t^(3 - a)/Gamma(4 - a) - x", "ladm", 0, "x(0) + t^3"],
  ["D^a x = -t^k*x", "hpm", 1, "-x(0)*Gamma(k + 1)*t^(a + k)/Gamma(a + k + 1)"],
])("a power of time is integrated exactly: %s by %s", (equation, method, order, term) => {
  const { terms, diagnostics } = model(scalar(equation)).series({ method, order });
  expect(terms.x[order]).toBe(term);
  expect(diagnostics).toEqual([]);
});

test.each([
  ["x' = -a*t^(a - 1)*x", (t) => Math.exp(-Math.sqrt(t)), []],
  ["x' = sqrt(t*x)", (t) => (1 + t ** 1.5 / 3) ** 2, []],
  ["x' = k*t^(k - 1)*exp(-t^k)", (t) => 2 - Math.exp(-(t ** 1.5)), ["modified-series"]],
  ["x' = k*t^(k - 1)/(1 + t^k)", (t) => 1 + Math.log(1 + t ** 1.5), ["modified-series"]],
  ["x' = (1 + 2*t)*sqrt(t + t^2)", (t) => 1 + (2 / 3) * (t + t * t) ** 1.5, ["modified-series"]],
])("the terms for %s sum to its solution by every method", (equation, exact, codes) => {
  const spec = model(scalar(equation));
  const { terms, definitions, diagnostics } = spec.series({ order: 8 });
  const values = { t: 0.1, x_start: 1, a: 0.5, k: 1.5 };
  expectClose(evaluate(terms.x.join(" + "), definitions, values), exact(0.1), 1e-9);
  expect(codesOf(diagnostics)).toEqual(codes);
  for (const method of ["hpm", "ham", "ladm"])
    expectClose(last(spec.simulate({ method, order: 20 }).states.x), exact(0.1), 1e-13);
});

test("smooth functions of time are expanded together, one power a term", () => {
  const { terms, diagnostics } = model("state x\nx' = t*exp(-t)").series();
  expect(terms.x).toEqual(["x(0)", "0", "t^2/2", "-t^3/3"]);
  expect(codesOf(diagnostics)).toEqual(["modified-series"]);
});

test("powers of time with mixed orders, in a module", () => {
  // The solution is x = 1 + t^1.5 and y = t^2.
  const { series } = loadUnchecked(`param a = 0.5, b = 0.8
    state x = 1, y = 0
    D^a x = Gamma(2.5)*t^(1.5 - a)/Gamma(2.5 - a) + y - t^2
    D^b y = 2*t^(2 - b)/Gamma(3 - b) + x - 1 - t^1.5`);
  for (const method of ["hpm", "ham", "ladm"]) {
    const { terms, warnings } = series({ method, order: 20 });
    const sum = (own) =>
      own.flat().reduce((total, { coefficient, power }) => total + coefficient * 0.3 ** power, 0);
    expectClose(sum(terms.x), 1 + 0.3 ** 1.5);
    expectClose(sum(terms.y), 0.3 ** 2);
    expect(warnings).toEqual([]);
  }
});

test("HAM from a guess with a fractional power", () => {
  const text = scalar("D^a x = 1 - x^2\nguess x = t^a/Gamma(a + 1)", 0);
  const term = "hbar*Gamma(2*a + 1)*t^(3*a)/(Gamma(a + 1)^2*Gamma(3*a + 1))";
  expectTerm(text, { method: "ham", order: 1 }, "x", term);
});

test.each([
  "x' = log(t)",
  "x' = exp(-1/t)",
  "x' = x/t",
  "x' = t^t",
  "x' = sqrt(sin(t))",
  "D^a x = t^(-a)",
  "x' = -x\nguess x = exp(-t)",
])("the terms for %j are refused, as formulas and as numbers", (equation) => {
  const spec = model(scalar(equation));
  expect(() => spec.series({ method: "ham" })).toThrow(/no closed form/);
  expect(() => spec.simulate({ method: "ham" })).toThrow(/no closed form/);
});

test("the root of a state that leaves 0 has no terms there", () => {
  const spec = model(scalar("x' = 1 + sqrt(x)", 0));
  expect(() => spec.simulate({ method: "hpm" })).toThrow(/no closed form/);
  expect(spec.series().diagnostics).toMatchObject([
    { message: expect.stringMatching(/divide by 0/) },
  ]);
});

test("Laplace-Adomian expands a quotient of a term 0 that depends on time, and says so", () => {
  // N = 1 + t, and so x = 1/(1 + t).
  const spec = model("state x = 1, N = 1\nx' = -x/N\nN' = 1\ntime 0 to 0.1");
  const { terms, definitions, diagnostics } = spec.series({ method: "ladm", order: 6 });
  const values = { t: 0.1, x_start: 1, N_start: 1 };
  expectClose(evaluate(terms.x.join(" + "), definitions, values), 1 / 1.1, 1e-6);
  const run = spec.simulate({ method: "ladm", order: 20 });
  expectClose(last(run.states.x), 1 / 1.1);
  for (const list of [diagnostics, run.warnings])
    expect(codesOf(list)).toEqual(["modified-series"]);
});
