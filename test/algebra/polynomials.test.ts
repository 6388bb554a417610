import fc from "fast-check";
import { expect, test } from "vitest";
import { Field } from "../../generator/algebra/field.js";
import { gcd } from "../../generator/algebra/gcd.js";
import { invert } from "../../generator/algebra/matrix.js";
import * as monomials from "../../generator/algebra/monomial.js";
import { proposeFactors } from "../../generator/derive/propose-factors.js";
import { math } from "../support/mathjs.js";
import { expectClose, expression, valueOf } from "../support/models.js";

const term = fc
  .tuple(fc.constantFrom(-3, -1, 1, 2), fc.subarray(["a", "b", "x", "x"]))
  .map(([c, names]) => [`(${c})`, ...names].join("*"));
const polynomials = fc
  .array(term, { minLength: 1, maxLength: 4 })
  .map((terms) => `(${terms.join(" + ")})`);
const expanded = (field, text) => field.expanded(field.from(expression(text)));

test("the gcd divides both polynomials and holds their common factor", () => {
  fc.assert(
    fc.property(polynomials, polynomials, polynomials, (p, q, common) => {
      const field = new Field(1e7);
      const [a, b, c] = [`${p}*${common}`, `${q}*${common}`, common].map((text) =>
        expanded(field, text),
      );
      fc.pre(!a.isZero && !b.isZero);
      const divisor = gcd(a, b);
      return [a.dividedBy(divisor), b.dividedBy(divisor), divisor.dividedBy(c)].every(Boolean);
    }),
  );
});

test("factors multiply back to the polynomial", () => {
  fc.assert(
    fc.property(polynomials, polynomials, (p, q) => {
      const field = new Field(1e7);
      const product = expanded(field, `${p}*${q}`);
      return field.expanded(field.factored(product)).key === product.key;
    }),
  );
});

const exponents = fc.array(fc.nat(3), { minLength: 4, maxLength: 4 });
const monomialWith = (all) => monomials.monomialFrom(all.map((k, variable) => [variable, k]));

test("monomials agree with arithmetic on their lists of exponents", () => {
  fc.assert(
    fc.property(exponents, exponents, (p, q) => {
      const [a, b] = [p, q].map(monomialWith);
      const each = (combine) => monomialWith(p.map((k, at) => combine(k, q[at])));
      const product = monomials.product(a, b);
      expect(p.map((_, at) => monomials.exponentIn(product, at) - q[at])).toEqual(p);
      expect(monomials.quotient(product, b)).toEqual(a);
      expect(monomials.commonDivisor(a, b)).toEqual(each(Math.min));
      expect(monomials.commonMultiple(a, b)).toEqual(each(Math.max));
      expect(monomials.divides(a, b)).toBe(p.every((k, at) => k <= q[at]));
      const rank = (all) => Number(all.toReversed().join(""));
      expect(Math.sign(monomials.compare(a, b))).toBe(Math.sign(rank(p) - rank(q)));
    }),
  );
});

const factorCount = (text, propose) =>
  new Field(1e6, { propose }).from(expression(text)).powers.size;

test("nerdamer's proposals find what our own rules leave open", () => {
  expect(factorCount("x^3 - 6*x^2 + 11*x - 6")).toBe(1);
  expect(factorCount("x^3 - 6*x^2 + 11*x - 6", proposeFactors)).toBe(3);
});

test("a wrong proposal is not believed", () => {
  expect(factorCount("x^3 + x + 1", (p) => [p.derivative(0), p, p.scaled(0n)])).toBe(1);
});

test("a symbolic inverse agrees with a numerical one", () => {
  const rows = [
    ["a + b", "-x", "0"],
    ["-a", "x + y", "-c"],
    ["-b", "-y/2", "c + z"],
  ];
  const point = { a: 0.3, b: 0.7, c: 1.1, x: 0.2, y: 0.9, z: 0.4 };
  const field = new Field(1e6);
  const inverse = invert(
    field,
    rows.map((row) => row.map((entry) => field.from(expression(entry)))),
  );
  const expected = math.inv(rows.map((row) => row.map((entry) => math.evaluate(entry, point))));
  inverse.forEach((row, i) =>
    row.forEach((entry, j) => expectClose(valueOf(field.write(entry), point), expected[i][j])),
  );
});
