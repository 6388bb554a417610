import { expect, test } from "vitest";
import { ranked } from "../../generator/report/strategies.js";
import { workspace } from "../support/command.js";
import { math } from "../support/mathjs.js";
import { codesOf, expectClose, model } from "../support/models.js";

const HEAD =
  "param b, g, A, B, C\nstate S, I, R\ninfected I\ncontrol u = 0 to 0.9\nlet N = S + I + R\n";
const OBJECTIVE = "minimize integral(A*I + B*u^2/2) + final(C*I)\n";
const FLOWS = `${HEAD}S -> I : b*S*I/N\nI -> R : g*I\nS -> R : u*S\n${OBJECTIVE}`;
const EQUATIONS = `${HEAD}S' = -(b*I/N + u)*S\nI' = b*S*I/N - g*I\nR' = g*I + u*S\n${OBJECTIVE}`;

test.each([FLOWS, EQUATIONS])("the adjoints are mathjs's, with differences kept whole", (spec) => {
  const { adjoints, transversality, controls, objective } = model(spec).control();
  const H =
    "A*I + B*u^2/2 + lambda_S*(-b*S*I/(S+I+R) - u*S) + lambda_I*(b*S*I/(S+I+R) - g*I) + lambda_R*(g*I + u*S)";
  const point = {
    b: 2,
    g: 3,
    A: 5,
    B: 7,
    u: 0.3,
    S: 11,
    I: 13,
    R: 17,
    N: 41,
    lambda_S: 19,
    lambda_I: -23,
    lambda_R: 29,
  };
  for (const state of ["S", "I", "R"])
    expectClose(math.evaluate(adjoints[state], point), -math.derivative(H, state).evaluate(point));
  expect(adjoints.S).toMatch(/^\(lambda_S - lambda_I\)\*.* \+ \(lambda_S - lambda_R\)\*u$/);
  expect(transversality).toEqual({ S: "0", I: "C", R: "0" });
  expect(controls.u).toMatchObject({
    formula: "(lambda_S - lambda_R)*S/B",
    lower: "0",
    upper: "0.9",
  });
  expect(objective).toBeNull();
});

test.each([
  ["minimize integral(x + u)", "bang-bang", null],
  ["minimize integral(x + u^3/3)", "interior", "sqrt(max(0, x*lambda_x))"],
  ["maximize integral(x - u^2/2)", "interior", "-x*lambda_x"],
  ["minimize integral(x - u^2/2)", "implicit", null],
  ["minimize integral(x + u^2 + exp(u))", "implicit", null],
])("%s", (objective, kind, formula) => {
  const { controls } = model(`state x\ncontrol u = 0 to 1\nx' = -u*x\n${objective}`).control();
  expect(controls.u).toMatchObject({ kind, formula });
});

test("a root that may be a maximum says when it is a minimum", () => {
  const { controls } = model(
    "state x\ncontrol u = 0 to 1\nx' = -u*x\nminimize integral((1 - x)*u^2/2)",
  ).control();
  expect(controls.u.condition).toBe("1 - x");
});

test("strata keep their indices", async () => {
  const space = workspace({
    "m.epi": `index age = 1..30\nparam C[age, age], g\nstate S[age], I[age]\ncontrol u[age] = 0 to 1
S[a] -> I[a] : S[a]*sum(b in age, C[a, b]*I[b])\nI[a] -> : (g + u[a])*I[a]
minimize integral(sum(b in age, I[b] + u[b]^2/2))`,
  });
  const { adjoints, controls } = JSON.parse(
    (await space.call("control", "m.epi", "--json")).stdout,
  );
  expect(adjoints["I[a]"]).toBe(
    "-1 + sum(b in age, (lambda_S[b] - lambda_I[b])*S[b]*C[b,a]) + (g + u[a])*lambda_I[a]",
  );
  expect(controls["u[a]"].formula).toBe("I[a]*lambda_I[a]");
});

test("adjoints give way to the spec's own names", () => {
  const spec =
    "param lambda_x\nstate x\ncontrol u = 0 to 1\nx' = -lambda_x*u*x\nminimize integral(u^2)";
  expect(model(spec).control().adjoints.x).toBe("lambda_x*u*xi_x");
});

const FORMULA = "(lambda_S - lambda_R)*S/B";

test.each([
  ["adjoint(R) = (lambda_I - lambda_S)*b*S*I/N^2", "holds", /^/],
  [
    "adjoint(S) = (lambda_S - lambda_I)*b*I/N + (lambda_S - lambda_R)*u",
    "fails",
    /treats N as a constant/,
  ],
  ["adjoint(R) = (lambda_S - lambda_I)*b*S*I/N^2", "fails", /wrong sign/],
  ["adjoint(S) = (lambda_S - lambda_I)*b*I*(I + R)/N^2", "fails", /term .*u.* is missing/],
  ["transversality(I) = C", "holds", /^/],
  [`optimal(u) = max(min(${FORMULA}, 0.9), 0)`, "holds", /^/],
  [String.raw`optimal(u) = \frac{(\lambda_S - \lambda_R) S^*}{B}`, "holds", /only from 0 to 0.9/],
  [String.raw`optimal(u) = \frac{(\lambda_S^* - \lambda_R^*) S^*}{B}`, "holds", /only from 0/],
  ["adjoint(S) = (lambda_S - lambda_I)*b*I*(I + R)/N^2 + (lambda_S - lambda_R)*u^*", "holds", /^/],
  [`optimal(u) = ${FORMULA}`, "holds", /only from 0 to 0.9/],
  [`optimal(u) = min(1, max(0, ${FORMULA}))`, "fails", /upper bound is 1/],
  [`optimal(u) = min(0.9, max(0, ${FORMULA}/2))`, "fails", /factor/],
])("claim %s", async (claim, verdict, note) => {
  const { stdout } = await workspace({ "m.epi": `${FLOWS}claim ${claim}` }).call("audit", "m.epi");
  expect(stdout).toContain(` ${verdict}`);
  expect(stdout.replace(/\s+/g, " ")).toMatch(note);
});

test.each([
  ["minimize x", "bad-objective"],
  ["minimize integral(x)^2", "bad-objective"],
  ["minimize x*integral(x)", "bad-objective"],
  ["minimize final(u)", "bad-objective"],
  ["param k = 2*u", "wrong-kind"],
  ["control v = 0 to 1", "idle-control"],
  ["control v = 1", "syntax"],
])("%s", (statement, code) => {
  expect(codesOf(`state x = 1\ncontrol u = 0 to 1\nx' = -u*x\n${statement}`)).toEqual([code]);
});

test("the words are not reserved", () => {
  expect(codesOf("state control = 1, minimize = 0\ncontrol -> minimize : control")).toEqual([]);
});

test("strategies that are dominated are marked, and the rest get their ICER", () => {
  const rows = [
    [0, 0],
    [10, 50],
    [20, 60],
    [15, 70],
    [30, 160],
    [30, 160],
  ];
  const outcomes = rows.map(([averted, cost], at) => ({
    controls: [`${at}`],
    averted,
    cost,
    infections: 100 - averted,
  }));
  expect(
    ranked(outcomes).map(({ controls, icer, dominated }) => [controls[0], icer ?? dominated]),
  ).toEqual([
    ["0", null],
    ["1", "by extension"],
    ["3", "strongly"],
    ["2", 3],
    ["4", 10],
    ["5", "strongly"],
  ]);
});

test("strategies count infections and costs", () => {
  // Infections come at the rate 1 - u - v. The optima are u = 1/4 and v = 1/8.
  const spec = `state S = 9, I = 1\ninfected I\ncontrol u = 0 to 1, v = 0 to 1\nS -> I : new(1 - u - v)
minimize integral(2*u^2 + 4*v^2) + final(I)\ntime 0 to 2`;
  const { strategies } = model(spec).control({ strategies: true });
  expect(strategies.map(({ controls }) => controls.join("+"))).toEqual(["", "v", "u", "u+v"]);
  [0, 0.25, 0.5, 0.75].forEach((averted, at) => {
    expectClose(strategies[at].averted, averted, 1e-6, 1e-9);
    expectClose(strategies[at].cost, averted / 2, 1e-6, 1e-9);
  });
});

test("gains and losses stand beside one adjoint", () => {
  const { adjoints } = model(
    "param r, m\nstate x\ncontrol u = 0 to 1\nx' = r*x - m*x - u\nminimize integral(x + u^2)",
  ).control();
  expect(adjoints.x.match(/lambda_x/g)).toHaveLength(1);
  expectClose(math.evaluate(adjoints.x, { r: 5, m: 2, lambda_x: 7 }), -22);
});

test("a weight of 0 leaves a switching function", () => {
  expect(model(FLOWS, { set: { B: 0 } }).control().controls.u.kind).toBe("bang-bang");
});

test.each(["abs(u)", "max(0, u - 0.5)", "min(u*x, 1)"])("%s has no single root", (cost) => {
  const spec = `state x\ncontrol u = -1 to 1\nx' = u\nminimize integral(x + u^2 + ${cost})`;
  expect(model(spec).control().controls.u).toMatchObject({ kind: "implicit", formula: null });
});
