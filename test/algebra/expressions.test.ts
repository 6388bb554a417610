import fc from "fast-check";
import { expect, test } from "vitest";
import { differentiate } from "../../generator/algebra/differentiate.js";
import { Rational } from "../../generator/algebra/rational.js";
import { simplify } from "../../generator/algebra/simplify.js";
import { costOf } from "../../generator/algebra/writer.js";
import { toLatex } from "../../generator/print/latex.js";
import { toText } from "../../generator/print/text.js";
import { formulas, SMOOTH } from "../support/arbitraries.js";
import { math } from "../support/mathjs.js";
import { expectClose, expression, valueOf } from "../support/models.js";

const point = { a: 0.83, b: 1.21, x: 0.57 };
const any = formulas(Object.keys(point), SMOOTH);

test("printing and parsing gives the same expression", () => {
  fc.assert(
    fc.property(any, (text) => expression(toText(expression(text))).key === expression(text).key),
    { numRuns: 500 },
  );
});

test("derivatives agree with mathjs", () => {
  fc.assert(
    fc.property(any, (text) => {
      const expected = math.derivative(text, "x", { simplify: false }).evaluate(point);
      fc.pre(Number.isFinite(expected));
      expectClose(valueOf(differentiate(expression(text), "x"), point), expected, 1e-8, 1e-8);
    }),
  );
});

test("simplifying keeps the value and never makes a formula harder to read", () => {
  fc.assert(
    fc.property(any, (text) => {
      const simple = simplify(expression(text));
      expectClose(valueOf(simple, point), math.evaluate(text, point), 1e-8, 1e-8);
      expect(costOf(simple)).toBeLessThanOrEqual(costOf(expression(text)));
    }),
    { numRuns: 300, examples: [["log(2 + (a*a + a)^2)"]] },
  );
});

test("a float survives the trip through an exact number", () => {
  fc.assert(
    fc.property(
      fc.double({ min: 1e-300, max: 1e300, noNaN: true }),
      (x) => Rational.fromNumber(x).toNumber() === x,
    ),
  );
});

test.each([
  ["0.1 + 0.2 - 0.3", "0"],
  ["16%", "0.16"],
  ["2^3^2", "512"],
  ["(a^2 - b^2)/(a - b)", "a + b"],
  ["a*x + (1 - a)*x", "x"],
  ["1/(1 + a/b)", "b/(b + a)"],
  ["sqrt(x^2)", "sqrt(x^2)"],
])("%s simplifies to %s", (text, simple) => {
  expect(simplify(expression(text)).key).toBe(expression(simple).key);
});

test("LaTeX has fractions, roots and powers of ten", () => {
  expect(toLatex(expression("-6.2e-9*sqrt(a)/(b + c)^2"))).toBe(
    "-\\frac{6.2\\times 10^{-9} \\sqrt{a}}{(b + c)^{2}}",
  );
});
