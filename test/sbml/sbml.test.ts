import { expect, test } from "vitest";
import { importSbml } from "../../generator/index.js";
import { workspace } from "../support/command.js";
import { expectClose, model, specText } from "../support/models.js";
import {
  expectAt,
  EXPORTED,
  math,
  parameter,
  reaction,
  rule,
  sbml,
  species,
} from "../support/sbml.js";

const event = (trigger, value, { more = "", initial = true, id = "e" } = {}) =>
  `<event id="${id}"><trigger initialValue="${initial}">${math(trigger)}</trigger>${more}<listOfEventAssignments><eventAssignment variable="k">${math(value)}</eventAssignment></listOfEventAssignments></event>`;
const ranked = (id, priority, value) =>
  event("(geq time T)", value, { id, more: `<priority>${math(priority)}</priority>` });
const algebraic = (formula) => `<algebraicRule>${math(formula)}</algebraicRule>`;
const growing = (lists) =>
  sbml({
    Parameters: [parameter("k", 1, false), parameter("T", 2), parameter("x", 0, false)],
    Rules: rule("rate", "x", "k"),
    ...lists,
  });

test("sizes, amounts, stoichiometry, boundary species, functions and local parameters", () => {
  const xml = sbml(
    {
      FunctionDefinitions: `<functionDefinition id="f">${math("<lambda><bvar>B</bvar><bvar>A</bvar>(times B A)</lambda>")}</functionDefinition>`,
      Compartments: ['<compartment id="c" size="2"/>', '<compartment id="d" size="5"/>'],
      Species: [
        species("A", 'initialAmount="6"'),
        species("B", 'initialConcentration="1"', "d"),
        species("C", 'initialConcentration="1" hasOnlySubstanceUnits="true"'),
        species("X", 'initialAmount="8" boundaryCondition="true"'),
      ],
      Parameters: parameter("k", 99),
      Reactions: reaction(
        "r",
        ["A", "X"],
        ["B", "B", "C"],
        "(f k A)",
        `<listOfParameters>${parameter("k", 0.5)}</listOfParameters>`,
      ),
    },
    'level="2" version="4"',
  );
  const used = 6 * (1 - Math.exp(-0.25));
  expectAt(xml, 1, { A: 3 * Math.exp(-0.25), B: 1 + (2 * used) / 5, C: 2 + used, X: 4 });
});

test("a growing compartment dilutes, and an initial assignment sees rules at the start", () => {
  const xml = sbml({
    Compartments: '<compartment id="c" constant="false"/>',
    Species: [species("A", 'initialConcentration="3"'), species("B", "")],
    Parameters: parameter("slope", 0, false),
    InitialAssignments: `<initialAssignment symbol="B">${math("(times A c)")}</initialAssignment>`,
    Rules: [
      rule("assignment", "c", "(plus 2 time)"),
      rule("rate", "B", "1"),
      rule("assignment", "slope", "(times 4 (rateOf B))"),
    ],
  });
  expectAt(xml, 2, { A: 1.5, B: 8, c: 4, slope: 4 });
});

test.each([
  ["(rem -7 (plus T 1))", -1],
  ["(root <degree>3</degree> (times 4 T))", 2],
  ["(log (times 500 T))", 3],
  ["(floor (log (times 500000 T)))", 6],
  ["(floor (log 1000000))", 6],
  ["(floor (log <logbase>3</logbase> (plus 241 T)))", 5],
  ["(floor (root <degree>3</degree> (times 500 T)))", 10],
  ["(root <degree>3</degree> -8)", -2],
  ["(quotient (plus 47 T) 49)", 1],
  ["(arcsinh (times -15000000 T))", -Math.log(6e7)],
  ["(times 1e20 (arctanh (times 1e-20 T)))", 2],
  ["<cn>1.5e+0000</cn>", 1.5],
  ["(arccoth T)", Math.atanh(0.5)],
  ["(factorial (plus T 2))", 24],
  ["(plus (xor (gt T 1) (gt T 3) (lt 0 T 5)) (gt T 0))", 1],
  ['<cn type="rational">1<sep/>4</cn>', 0.25],
  ["<piecewise><piece>5 (lt time 0.5)</piece><piece>1 (geq time 0.5)</piece></piecewise>", 3],
])("%s is %d", (formula, value) => {
  expectAt(growing({ Rules: rule("rate", "x", formula) }), 1, { x: value });
});

test.each([
  [event("(geq time T)", "3"), 8],
  [event("(eq T time)", "3", { more: `<delay>${math("0")}</delay>` }), 8],
  [event("(gt (minus time 1) T)", "(plus k x)"), 7],
  [event("(geq time 1)", "3", { more: `<delay>${math("T")}</delay>` }), 6],
  [event("(and (gt time 1) (lt time T))", "(times 2 k)"), 7],
  [event("(and (gt time 1) (eq T 7))", "3"), 4],
  [event("(geq time 0)", "3"), 4],
  [event("(geq time 0)", "3", { initial: false }), 12],
  [
    [5, 1].map((rank) =>
      event("(geq time T)", `${rank + 2}`, {
        id: `e${rank}`,
        more: `<priority>${math(`${rank}`)}</priority>`,
      }),
    ),
    8,
  ],
  // At t = 2 the first has the higher priority, so the second sets k last.
  [[ranked("a", "time", "7"), ranked("b", "1", "3")], 8],
  // Both read k = 1, from the time of their trigger.
  [[ranked("a", "2", "7"), ranked("b", "1", "(times 3 k)")], 8],
  [event("(geq time -1)", "3", { more: `<delay>${math("3")}</delay>` }), 4],
  [event("(geq time (minus T))", "3", { more: `<delay>${math("3")}</delay>` }), 4],
  [event("(geq time -1)", "3", { more: `<delay>${math("3")}</delay>`, initial: false }), 6],
])("an event at a fixed time: %#", (Events, x) => {
  expectAt(growing({ Events }), 4, { x });
});

test("algebraic rules that are linear are solved, one after the other", () => {
  const xml = sbml({
    Parameters: ["x", "y", "z"].map((id) => parameter(id, 1, false)),
    Rules: [
      algebraic("(minus (times y z) 12)"),
      algebraic("(plus x (times -2 y))"),
      rule("rate", "x", "x"),
    ],
  });
  expectAt(xml, 1, { y: Math.E / 2, z: 24 / Math.E });
});

test("an algebraic rule is solved through an assignment rule that uses its unknown", () => {
  const xml = sbml({
    Parameters: ["x", "y", "z"].map((id) => parameter(id, 1, false)),
    Rules: [
      algebraic("(minus (plus y z) x)"),
      rule("assignment", "z", "(times 3 y)"),
      rule("rate", "x", "(minus y)"),
    ],
  });
  expectAt(xml, 4, { x: 1 / Math.E, z: 0.75 / Math.E });
});

test("a whole quotient is whole, in a run and in the analysis", () => {
  const steps = "floor(a/49) + floor(a/b) + ceil(c/10)";
  const own = model(`param a = 49, b = 49, c = 30
state I = 1
infected I
output y = ${steps}
I' = new((${steps})*I) - I`);
  expect([own.simulate({ at: [0] }).outputs.y[0], own.analyze().r0.value]).toEqual([5, 5]);
});

test("a priority that follows a state is taken when the events come", () => {
  expectAt(growing({ Events: [ranked("a", "1", "3"), ranked("b", "x", "7")] }), 4, { x: 8 });
});

test.each([
  ["asinh(t)", Math.asinh(1) - Math.SQRT2 + 1],
  ["acosh(t + 2)", 3 * Math.acosh(3) - Math.sqrt(8) - 2 * Math.acosh(2) + Math.sqrt(3)],
  ["atanh(t/2)", Math.atanh(0.5) + Math.log(0.75)],
  ["log10(t + 2)", (Math.log(27 / 4) - 1) / Math.LN10],
  ["log2(t + 2)", (Math.log(27 / 4) - 1) / Math.LN2],
])("%s is integrated, expanded and exported", (formula, integral) => {
  // The state u is the time, so that the function is one of a state.
  const own = model(`state x = 0, u = 0\nu' = 1\nx' = ${formula.replace(/\bt\b/, "u")}`);
  expectClose(own.simulate({ at: [1], method: "taylor" }).states.x[0], integral, 1e-7);
  expectClose(own.simulate({ at: [1], method: "hpm", order: 30 }).states.x[0], integral, 1e-3);
  expectAt(own.toSbml().xml, 1, { x: integral });
});

test("an SIR model becomes a spec that a person would write", () => {
  const xml = sbml({
    Compartments: '<compartment id="c" size="1"/>',
    Species: [
      species("S", 'name="say &quot;well&quot;&#10;param z" initialConcentration="0.9"'),
      species("I", 'initialConcentration="0.1"'),
    ],
    Parameters: [parameter("beta", 2.8), parameter("in", 1), parameter("exp", 1)],
    Reactions: [
      reaction("r1", ["S", "I"], ["I", "I"], "(times c beta S I)"),
      reaction("r2", ["I"], [], "(times c in I)"),
    ],
  });
  const { spec, diagnostics } = importSbml(xml, { infected: ["I"] });
  for (const line of [
    "param beta = 2.8",
    "param exp = 1",
    `state S = 0.9 "say 'well' param z"`,
    "S -> I : beta*S*I",
    "I -> : in_*I",
  ])
    expect(spec.split("\n")).toContain(line);
  expect(diagnostics.map(({ message }) => message)).toEqual([
    expect.stringContaining("`in` is renamed to `in_`"),
  ]);
  expect(model(spec).analyze().r0.formula).toBe("beta*S(0)/in_");
});

test.each([
  [
    growing({ Rules: rule("rate", "x", "(delay x k)"), Events: event("(gt x 1)", "3") }),
    /:10:\d+: error\[unsupported\].*lag/,
  ],
  [growing({ Rules: rule("rate", "x", "(delay x time)") }), /lag of this delay changes/],
  [growing({ Rules: rule("rate", "x", "(delay x -1)") }), /negative lag/],
  [growing({ Rules: algebraic("(plus x k)") }), /:10:1: .*several unknowns: `x`, `k`/],
  [growing({ Rules: algebraic("(minus (times x x) T)") }), /not linear in `x`/],
  [growing({ Rules: algebraic("T") }), /no unknown/],
  [growing({ Events: [ranked("a", "1", "7"), ranked("b", "1", "3")] }), /order at random/],
  [sbml({}, 'level="3" xmlns:comp="urn:comp" comp:required="true"'), /requires the package `comp`/],
  [growing({ Rules: rule("rate", "x", "missing") }), /`missing` is not the id/],
  [
    growing({
      FunctionDefinitions: `<functionDefinition id="f">${math("<lambda>(f)</lambda>")}</functionDefinition>`,
      Rules: rule("rate", "x", "(f)"),
    }),
    /circular/,
  ],
  ['<!DOCTYPE sbml [<!ENTITY x SYSTEM "secret.txt">]><sbml>&x;</sbml>', /entities/],
  [growing({}).slice(0, -30), /not well-formed/],
  ["<html/>", /not SBML/],
])("what cannot be expressed is refused by name and place: %#", async (xml, message) => {
  const { call } = workspace({ "m.xml": xml });
  expect(await call("import", "m.xml", "--out", "m.epi")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

test.each(Object.keys(EXPORTED))("export and import keep the trajectories and R0 of %s", (name) => {
  const before = model(EXPORTED[name]);
  const after = model(importSbml(before.toSbml().xml).spec);
  const [a, b] = [before, after].map((own) => own.simulate({ rtol: 1e-11 }));
  expect(b.t).toEqual(a.t);
  for (const [column, values] of Object.entries({ ...a.states, ...a.outputs })) {
    const twin = { ...b.states, ...b.outputs }[column.replace("[", "_").replace("]", "")];
    values.forEach((value, row) => expectClose(twin[row], value, 1e-8));
  }
  if (EXPORTED[name].includes("infected"))
    expectClose(after.analyze().r0.value, before.analyze().r0.value, 1e-10);
});

test("a fractional model is refused", () => {
  expect(() => model(specText("seir-east-java"), { scenario: "mixed" }).toSbml()).toThrow(
    /fractional order/,
  );
});
