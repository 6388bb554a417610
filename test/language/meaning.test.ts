import { expect, test } from "vitest";
import { expectClose, last, model } from "../support/models.js";

const afterOneStep = (text, options) =>
  last(model(`${text}\ntime 0 to 1`).simulate({ method: "euler", step: 1, ...options }).states.x);

test.each([
  ["-3^2", -9],
  ["2^-1", 0.5],
  ["2^3^2", 512],
  ["1 - (2 - 3)/4*2", 1.5],
  ["mod(-1, 3) + floor(2.5) + ceil(2.5) + abs(-1)", 8],
  ["if(x < 1 and not x > 2 or x == 7, 1, 2)", 1],
  ["max(1, x, 3) + min(x, -1)", 2],
  ["Gamma(x + 5)", 24],
  ["(1 +\n2)*\n3\n  - 4", 5],
])("%j is %d", (formula, value) => {
  expectClose(afterOneStep(`state x = 0\nx' = ${formula}`), value);
});

test("names that mean something to JavaScript or to the generated code are ordinary names", () => {
  const names =
    "lambda new Math constructor h e i pi gamma __proto__ p y k n class dy steps ratio fill exports".split(
      " ",
    );
  const spec = model(
    `${names.map((name) => `param ${name} = 1`).join("\n")}\nstate x = 0\nx' = ${names.join(" + ")} - x\ntime 0 to 1`,
  );
  expectClose(last(spec.simulate({ method: "euler", step: 1 }).states.x), names.length);
  expect(Object.keys(spec.generate().files)).toContain("index.ts");
});

test("a default is worked out after the overrides", () => {
  const text =
    "param a = 2\nparam b = 3*a\nstate x = b + 1\nx' = 0\nscenario s: a = 10\nscenario r: b = 1, a = b/2";
  expect(afterOneStep(text, { params: { a: 5 } })).toBe(16);
  expect(afterOneStep(text, { scenario: "s" })).toBe(31);
  expect(afterOneStep(text, { scenario: "s", params: { b: 0 } })).toBe(1);
  expect(afterOneStep(text, { scenario: "r" })).toBe(2);
  expect(afterOneStep(text, { initial: { x: 4 } })).toBe(4);
});

test("X(0) is the initial value of a state or let", () => {
  expect(
    afterOneStep("state x = 2\nlet twice = 2*x + t\nx' = x(0) + twice(0) + x(t)", { step: 0.5 }),
  ).toBe(12);
});

test("a run names the values that are missing", () => {
  expect(() => afterOneStep("param a, b\nstate x\nx' = a*b")).toThrow(/a, b, x/);
});
