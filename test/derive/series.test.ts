import { expect, test } from "vitest";
import { bothSides, evaluate } from "../support/mathjs.js";
import { expectClose, last, model, specText } from "../support/models.js";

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

test("a series without a closed form is refused, and a modified one says so", () => {
  expect(() => model(specText("sir-saturated")).series({ method: "ladm" })).toThrow(
    /no closed form/,
  );
  expect(
    model("state x\nx' = exp(-t)*x")
      .series()
      .diagnostics.map(({ code }) => code),
  ).toEqual(["modified-series"]);
});
