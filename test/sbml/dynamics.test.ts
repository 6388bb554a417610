import { expect, test } from "vitest";
import { importSbml } from "../../generator/index.js";
import { model } from "../support/models.js";
import { expectAt, math, parameter, reaction, rule, sbml, species } from "../support/sbml.js";

function event(trigger, values, options = {}) {
  const { delay, priority, early = false, persistent = true, initial = true } = options;
  const part = (name, formula) => (formula ? `<${name}>${math(formula)}</${name}>` : "");
  const assignments = Object.entries(values).map(
    ([id, value]) => `<eventAssignment variable="${id}">${math(value)}</eventAssignment>`,
  );
  return `<event useValuesFromTriggerTime="${early}"><trigger initialValue="${initial}" persistent="${persistent}">${math(trigger)}</trigger>${part("priority", priority)}${part("delay", delay)}<listOfEventAssignments>${assignments.join("")}</listOfEventAssignments></event>`;
}
const initially = (id, formula) =>
  `<initialAssignment symbol="${id}">${math(formula)}</initialAssignment>`;
/** x is the time, as a state. */
const clocked = ({ Rules = [], ...lists }) =>
  sbml({
    Parameters: ["x", "y", "z"].map((id) => parameter(id, 0, false)),
    Rules: [rule("rate", "x", "1"), Rules].flat(),
    ...lists,
  });
const linesOf = (xml, options) => importSbml(xml, options).spec.split("\n");
const window = "(and (gt x 1) (lt x 2))";
const count = { y: "(plus y 1)" };

test.each([
  ["a state", event("(gt x 1)", { y: "x" }), 1],
  ["a number as the test", event("(floor x)", { y: "x" }), 1],
  ["each turn", event("(gt x 1.5)", { x: "0", ...count }), 3],
  ["late values", event("(gt x 1)", { y: "x" }, { delay: "2" }), 3],
  ["early values", event("(gt x 1)", { y: "x" }, { delay: "2", early: true }), 1],
  ["early time", event("(gt time 1)", { y: "time" }, { delay: "2", early: true }), 1],
  ["a delay from a state", event("(gt x 1.5)", { y: "time" }, { delay: "x" }), 3],
  ["persistence", event(window, count, { delay: "2" }), 1],
  ["cancelling", event(window, count, { delay: "2", persistent: false }), 0],
  ["true before the start", event("(lt x 1)", count), 0],
  ["false before the start", event("(lt x 1)", count, { initial: false }), 1],
  ["always true", [event("<true/>", count, { initial: false }), event("(gt x 9)", count)], 1],
  ["a time and a state", event("(and (geq time 1) (gt x 2))", { y: "x" }), 2],
  ["one instant", event("(eq time 2)", { y: "x" }, { delay: "x" }), 4],
  ["a rate", event("(gt (times x (rateOf x)) 2)", { y: "x" }), 2],
  ["a delayed test", event("(gt (delay x 1.5) 2)", { y: "x" }), 3.5],
  ["a delayed value", event("(gt time 3)", { y: "(delay x 1)" }), 2],
  [
    "a cascade between two timed events",
    [
      event("(geq time 1)", { z: "1" }, { priority: "3" }),
      event("(geq time 1)", { y: "(times 10 y)" }, { priority: "1" }),
      event("(gt z 0)", count, { priority: "2" }),
    ],
    10,
  ],
  [
    "an event that undoes another",
    [2, 1].map((rank) =>
      event(
        "(gt (minus x z) 3)",
        { z: "x", y: `(plus y ${rank})` },
        { priority: `${rank}`, persistent: false },
      ),
    ),
    2,
  ],
])("events: %s", (_, Events, y) => {
  expectAt(clocked({ Events }), 5, { y });
});

test("a timed event stays `at` beside a triggered one, and only clauses that matter are written", () => {
  const Events = [
    event("(geq time 3)", { z: "1" }),
    event("(gt x 1)", { y: "2" }, { early: true, persistent: false }),
  ];
  expect(linesOf(clocked({ Events }))).toEqual(
    expect.arrayContaining(["at 3: z = 1", "when x > 1: y = 2"]),
  );
});

test.each([
  ["(gt time 1)", "(gt time 1)", 1],
  ["(gt x 1)", "(gt (times x x) 1)", 1],
  ["(gt x 2)", "(lt x 1)", 0],
  ["(gt x 2)", "(gt x 1)", 0],
])("an open order of %s and %s gets %d warnings", (first, second, warnings) => {
  const { diagnostics } = importSbml(
    clocked({ Events: [event(first, { y: "1" }), event(second, { y: "2" })] }),
  );
  expect(diagnostics.filter(({ message }) => message.includes("leaves it open"))).toHaveLength(
    warnings,
  );
});

test("an early concentration meets its compartment as it is after the delay", () => {
  const xml = clocked({
    Compartments: '<compartment id="c" constant="false"/>',
    Species: species("A", 'initialConcentration="1"'),
    Rules: rule("assignment", "c", "(plus 1 time)"),
    Events: event("(gt x 2)", { A: "(times 3 x)" }, { delay: "1", early: true }),
  });
  expectAt(xml, 7, { A: (6 * 4) / 8 });
});

test("an event that resizes a compartment keeps the amounts in it", () => {
  const xml = clocked({
    Compartments: '<compartment id="c" size="2" constant="false"/>',
    Species: ["A", "B"].map((id) => species(id, 'initialConcentration="3"')),
    Rules: rule("rate", "B", "1"),
    Events: event("(gt x 1)", { c: "(times 4 x)" }, { delay: "1", early: true }),
  });
  expectAt(xml, 3, { A: 1.5, B: 5 / 2 + 1 });
});

const lagging = `<functionDefinition id="f">${math("<lambda><bvar>u</bvar>(delay u 2)</lambda>")}</functionDefinition>`;
const sloping = (id) => ({ InitialAssignments: initially(id, "(times 3 time)") });

test.each([
  ["(delay (times x x time) 2)", {}, 0, 27],
  ["(delay (delay x 1) 1)", sloping("x"), -3, 3],
  ["(f (plus x 1))", { FunctionDefinitions: lagging }, 1, 4],
  ["(delay z 2)", sloping("z"), -3, 0],
  ["(delay z 2)", { ...sloping("z"), Events: event("(gt time 0.5)", { z: "7" }) }, -3, 7],
  ["(delay z 2)", { Events: event("(gt time 3.5)", { z: "7" }) }, 0, 0],
  [
    "(delay x 2)",
    {
      InitialAssignments: initially("x", "(times time z)"),
      Events: event("(gt time 0.5)", { z: "7" }),
    },
    0,
    3,
  ],
  ["(delay (rateOf x) 2)", {}, 0, 1],
  ["(delay time (divide time 2))", {}, 0.5, 2.5],
  ["z", { InitialAssignments: [initially("x", "time"), initially("z", "(delay x 4)")] }, -4, -4],
])("delays: %s, %#", (formula, lists, atOne, atFive) => {
  const xml = clocked({ Rules: rule("assignment", "y", formula), ...lists });
  expectAt(xml, 1, { y: atOne });
  expectAt(xml, 5, { y: atFive });
});

const reacting = (size, initial, Reactions) =>
  sbml({
    Compartments: `<compartment id="c" size="${size}"/>`,
    Species: ["A", "B", "C"].map((id) => species(id, `initial${initial}="10"`)),
    Parameters: [parameter("k", 0.5), parameter("r", 0.25)],
    Reactions,
  });
const binding = (law) => reaction("bind", ["A", "B"], ["C", "C"], law);

test("a reaction stays one event, and a reversible one two", () => {
  const lines = linesOf(
    reacting(1, "Amount", binding("(times c (minus (times k A B) (times r C)))")),
  );
  expect(lines).toEqual(expect.arrayContaining(["A + B -> 2 C : k*A*B", "2 C -> A + B : r*C"]));
  expect(lines.join()).not.toContain("deterministic");
});

test("whole amounts are counted, whatever the size of their compartment", () => {
  const xml = reacting(2, "Amount", reaction("decay", ["A"], [], "(times k A)"));
  expect(linesOf(xml)).toContain("A_amount -> : k*A");
  expectAt(xml, 4, { A: 5 / Math.E });
  // Each of 10 survives with the chance 1/e, and the concentration is half of their number.
  const spec = model(importSbml(xml).spec);
  const left = Array.from(
    { length: 1000 },
    (_, run) => spec.simulate({ method: "ssa", seed: 1, run, at: [4] }).outputs.A[0],
  );
  const squares = left.reduce((sum, value) => sum + (value - 5 / Math.E) ** 2, 0);
  const variance = (10 / 4 / Math.E) * (1 - 1 / Math.E);
  expect(Math.abs(squares / left.length / variance - 1)).toBeLessThan(0.15);
});

const apart = [
  reaction("out", ["A"], [], "(times k A)"),
  reaction("into", [], ["B"], "(times k A)"),
];

test.each([
  [reacting(2, "Concentration", binding("(times k A B)")), "A is a concentration"],
  [reacting(1, "Amount", binding("(times k (minus A C) (plus 1 B))")), "only the net rate"],
  [reacting(1, "Concentration", apart), "joined to one flow"],
])("flows that are not the file's events are refused a stochastic run: %#", (xml, reason) => {
  const imported = model(importSbml(xml).spec);
  const again = model(importSbml(imported.toSbml().xml).spec);
  for (const own of [imported, again])
    expect(() => own.simulate({ method: "ssa" })).toThrow(reason);
});

test("counted reactions are joined only for R0", () => {
  const xml = reacting(1, "Amount", apart);
  expect(linesOf(xml)).toContain("-> B : k*A/c");
  expect(linesOf(xml, { infected: ["B"] })).toContain("A -> B : k*A/c");
});
