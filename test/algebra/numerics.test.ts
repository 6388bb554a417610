import fc from "fast-check";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { eigenvalues } from "../../runtime/numerics/eigen.js";
import { realRoots } from "../../runtime/numerics/roots.js";
import { digamma, gamma, gammaRatio } from "../../runtime/numerics/special.js";
import { expectClose } from "../support/models.js";

const entry = fc.noBias(fc.integer({ min: -9999, max: 9999 })).map((n) => n / 1000);
const matrices = fc
  .integer({ min: 1, max: 9 })
  .chain((n) =>
    fc.array(fc.array(entry, { minLength: n, maxLength: n }), { minLength: n, maxLength: n }),
  );

test("eigenvalues agree with ml-matrix", () => {
  fc.assert(
    fc.property(matrices, (rows) => {
      const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(
        new Matrix(rows),
      );
      const expected = realEigenvalues
        .map((re, at) => ({ re, im: imaginaryEigenvalues[at] }))
        .sort((a, b) => b.re - a.re || b.im - a.im);
      eigenvalues(rows).forEach(({ re, im }, at) =>
        expect(Math.hypot(re - expected[at].re, im - expected[at].im)).toBeLessThan(1e-9),
      );
    }),
    { numRuns: 300 },
  );
});

test("a rotation, which stalls plain QR iteration, has the roots of unity", () => {
  const found = eigenvalues([
    [0, 1, 0],
    [0, 0, 1],
    [1, 0, 0],
  ]);
  expect(found.map(({ re, im }) => [re.toFixed(12), im.toFixed(6)])).toEqual([
    ["1.000000000000", "0.000000"],
    ["-0.500000000000", "0.866025"],
    ["-0.500000000000", "-0.866025"],
  ]);
});

test("roots of very different sizes are all found", () => {
  // (x - 1e-9)(x - 2)(x + 1e7)
  const roots = realRoots([2e-2, 2e-9 - 1e7 * (2 + 1e-9), 1e7 - 2 - 1e-9, 1]);
  [-1e7, 1e-9, 2].forEach((root, at) => expectClose(roots[at], root));
});

test("the gamma function has its known values", () => {
  expectClose(gamma(0.5), Math.sqrt(Math.PI), 1e-14);
  expectClose(gamma(-1.5), (4 * Math.sqrt(Math.PI)) / 3, 1e-14);
  expectClose(gammaRatio(300.5, 2), 1 / (300.5 * 301.5), 1e-14);
  expectClose(digamma(1), -0.5772156649015329, 1e-13);
});

test.each([13, 21, 40])("a matrix of %i equal rows has one eigenvalue that is not 0", (size) => {
  for (const entry of [2.5 / size, 0.1, 1e-200, 3e150]) {
    const [first, ...rest] = eigenvalues(Array(size).fill(Array(size).fill(entry)));
    expect(first.re / (size * entry)).toBeCloseTo(1, 12);
    for (const { re, im } of rest) expect(Math.hypot(re, im)).toBeLessThan(1e-12 * first.re);
  }
});

test("migration along a chain has the eigenvalues of a vibrating string", () => {
  for (let size = 2; size <= 64; size++) {
    const row = (i) =>
      Array.from({ length: size }, (_, j) => {
        if (i !== j) return Math.abs(i - j) === 1 ? 0.05 : 0;
        return i === 0 || i === size - 1 ? -0.05 : -0.1;
      });
    eigenvalues(Array.from({ length: size }, (_, i) => row(i))).forEach(({ re, im }, k) => {
      expect(re).toBeCloseTo(0.1 * (Math.cos((Math.PI * k) / size) - 1), 13);
      expect(im).toBe(0);
    });
  }
});
