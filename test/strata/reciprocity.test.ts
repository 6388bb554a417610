import { expect, test } from "vitest";
import { codesOf } from "../support/models.js";

// With populations 1000, 4000 and 2000, each pair's totals agree to within a tenth.
const ROWS = [
  [9, 8.4, 1],
  [2, 7, 1.4],
  [0.55, 3, 2.5],
];
const COLUMNS = ROWS.map((_, i) => ROWS.map((row) => row[i]));
const COUNTS = "state S[g] = N[g], I[g] = 1, R[g] = 0";
const SHARES = "state S[g] = 0.999, I[g] = 0.001, R[g] = 0";

const spec = (matrix, states, dynamics) => `index g = 1..3
param C[g, g] = ${JSON.stringify(matrix)}, N[g] = [1000, 4000, 2000], u[g] = [5, 1, 0.2]
${states}\ninfected I\nI[a] -> R[a] : I[a]\n${dynamics}`;

test.each([
  [COUNTS, "S[a] -> I[a] : u[a]*S[a]*sum(b in g, C[a, b]*u[b]*I[b]/N[b])"],
  [COUNTS, "S[a] -> I[a] : S[a]/N[a]*sum(b in g, C[b, a]*I[b])"],
  [COUNTS, "S[a] -> I[a] : C[a, b]*S[a]*I[b]/(S[b] + I[b] + R[b])"],
  [COUNTS, "let f[a] = sum(b in g, C[a, b]*I[b]/S[b](0))\nS[a] -> I[a] : new(f[a]*S[a])"],
  [SHARES, "S[a] -> I[a] : S[a]*sum(b in g, C[a, b]*I[b])"],
  [SHARES, "S[a] -> I[a] : S[a]*sum(b in g, C[b, a]*I[b]*N[b])/N[a]"],
])("only the transpose is doubted: %s; %s", (states, dynamics) => {
  expect(codesOf(spec(ROWS, states, dynamics))).toEqual([]);
  expect(codesOf(spec(COLUMNS, states, dynamics))).toEqual(["transposed-contacts"]);
});

test("populations that --set gives count", () => {
  const text = spec(ROWS, COUNTS, "S[a] -> I[a] : S[a]*sum(b in g, C[a, b]*I[b]/N[b])");
  expect(codesOf(text, { set: { N: "[4000, 1000, 2000]" } })).toEqual(["transposed-contacts"]);
  expect(codesOf(text, { set: { N: 1000 } })).toEqual([]);
});

test("a matrix of movements is no contact matrix", () => {
  const moves = "I[a] -> I[b] : C[a, b]*I[a]\nS[a] -> I[a] : S[a]*I[a]/N[a]";
  for (const matrix of [ROWS, COLUMNS]) expect(codesOf(spec(matrix, COUNTS, moves))).toEqual([]);
});
