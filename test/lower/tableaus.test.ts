import { expect, test } from "vitest";
import { Source } from "../../generator/diagnostics/source.js";
import { emitModule } from "../../generator/emit/module.js";
import { loadModel } from "../../generator/model/load.js";
import { expectClose, kernelFor } from "../support/models.js";

const SPEC = "state u = 1, v = 2\nu' = -u*v + sin(t)\nv' = u^2 - 3*v + t";
const slopes = (t, [u, v]) => [-u * v + Math.sin(t), u ** 2 - 3 * v + t];
const steppers = emitModule(loadModel(new Source("model.epi", SPEC)).model)
  .files()
  .get("steppers.ts");

// Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I, sections II.1 and II.5,
// and Butcher, Numerical Methods for Ordinary Differential Equations, section 23.
const TEXTBOOK = {
  euler: ["0 |", "b | 1"],
  heun: ["0 |", "1 | 1", "b | 1/2 1/2"],
  rk3: ["0 |", "1/2 | 1/2", "1 | -1 2", "b | 1/6 2/3 1/6"],
  rk4: ["0 |", "1/2 | 1/2", "1/2 | 0 1/2", "1 | 0 0 1", "b | 1/6 1/3 1/3 1/6"],
  rkf45: [
    "0 |",
    "1/4 | 1/4",
    "3/8 | 3/32 9/32",
    "12/13 | 1932/2197 -7200/2197 7296/2197",
    "1 | 439/216 -8 3680/513 -845/4104",
    "1/2 | -8/27 2 -3544/2565 1859/4104 -11/40",
    "b | 16/135 0 6656/12825 28561/56430 -9/50 2/55",
    "b* | 25/216 0 1408/2565 2197/4104 -1/5 0",
    "e | 1/360 0 -128/4275 -2197/75240 1/50 2/55",
  ],
};

function commentOn(method) {
  const before = steppers.slice(0, steppers.indexOf(`${method}(t, h`));
  return before.slice(before.lastIndexOf("/**"));
}

const gridOf = (method) =>
  commentOn(method)
    .split("\n")
    .filter((line) => line.includes("|"))
    .map((line) => line.trim().split(/\s+/).slice(1).join(" "));

function numberOf(text) {
  const [numerator, denominator = 1] = text.split("/");
  return numerator / denominator;
}

function fromGrid(rows) {
  const tableau = { a: [], c: [] };
  for (const [head, , ...cells] of rows.map((row) => row.split(" "))) {
    if (/^[be]/.test(head)) tableau[head] = cells.map(numberOf);
    else {
      tableau.c.push(numberOf(head));
      tableau.a.push(cells.map(numberOf));
    }
  }
  return tableau;
}

function fromList(comment) {
  const row = (stem) =>
    [...comment.matchAll(new RegExp(`\\b${stem}\\d = ([-\\d./]+)`, "g"))].map((match) =>
      numberOf(match[1]),
    );
  const c = row("c");
  return { a: c.map((_, at) => row(`a${at + 1}`)), b: row("b"), c, e: row("e") };
}

const tableauOf = (method) =>
  method in TEXTBOOK ? fromGrid(gridOf(method)) : fromList(commentOn(method));

const dot = (weights, values) => weights.reduce((sum, weight, at) => sum + weight * values[at], 0);

/** One step as a textbook takes it. */
function step({ a, b, c, e = [] }, t, h, y) {
  const k = [];
  const column = (state) => k.map((slope) => slope[state]);
  const advanced = (weights) => y.map((value, state) => value + h * dot(weights, column(state)));
  c.forEach((node, stage) => k.push(slopes(t + node * h, advanced(a[stage]))));
  return { next: advanced(b), error: y.map((_, state) => h * dot(e, column(state))) };
}

/** Butcher's rooted trees with so many nodes, each as the list of its subtrees. Some repeat. */
function treesOf(size) {
  if (size === 1) return [[]];
  const sizes = Array.from({ length: size - 1 }, (_, at) => at + 1);
  return sizes.flatMap((first) =>
    treesOf(first).flatMap((branch) => treesOf(size - first).map((rest) => [branch, ...rest])),
  );
}

function expectOrder(order, a, weights) {
  const sizeOf = (tree) => tree.reduce((size, branch) => size + sizeOf(branch), 1);
  const density = (tree) => tree.reduce((value, branch) => value * density(branch), sizeOf(tree));
  const stageWeights = (tree) =>
    a.map((row) => tree.reduce((value, branch) => value * dot(row, stageWeights(branch)), 1));
  for (let size = 1; size <= order; size++) {
    for (const tree of treesOf(size)) {
      expectClose(dot(weights, stageWeights(tree)), 1 / density(tree), 1e-12);
    }
  }
}

test.each(Object.keys(TEXTBOOK))("the comment on %s shows the textbook's tableau", (method) => {
  expect(gridOf(method)).toEqual(TEXTBOOK[method]);
});

test("the comment on tsit5 shows Tsitouras's nodes, and a pair of orders 5 and 4", () => {
  const { a, b, c, e } = tableauOf("tsit5");
  expect(c).toEqual([0, 0.161, 0.327, 0.9, 0.9800255409045097, 1, 1]);
  a.forEach((row, at) => expectClose(dot(row, Array(7).fill(1)), c[at], 1e-14));
  const embedded = b.map((weight, at) => weight - e[at]);
  expectOrder(5, a, b);
  expectOrder(4, a, embedded);
  expect(() => expectOrder(5, a, embedded)).toThrow();
});

test.each(["euler", "heun", "rk3", "rk4"])("%s does what its comment shows", (method) => {
  const kernel = kernelFor(SPEC);
  const y = Float64Array.of(1, 2);
  kernel.marches[method](0.5, 0.25, 2, y, new Float64Array(kernel.length));
  const tableau = tableauOf(method);
  const { next } = step(tableau, 0.75, 0.25, step(tableau, 0.5, 0.25, [1, 2]).next);
  next.forEach((value, at) => expectClose(y[at], value, 1e-14));
});

test.each(["rkf45", "tsit5"])("%s does what its comment shows", (method) => {
  const kernel = kernelFor(SPEC);
  const k = new Float64Array(14);
  k.set(slopes(0.5, [1, 2]));
  const next = new Float64Array(2);
  const error = new Float64Array(2);
  const p = new Float64Array(kernel.length);
  kernel.trials[method](0.5, 0.25, Float64Array.of(1, 2), p, k, next, error);
  const expected = step(tableauOf(method), 0.5, 0.25, [1, 2]);
  expected.next.forEach((value, at) => expectClose(next[at], value, 1e-14));
  expected.error.forEach((value, at) => expectClose(error[at], value, 0, 1e-15));
});

test("the code spells its weights as the comments do", () => {
  expect(steppers).toContain("const h_a42 = h * (-7200 / 2197);");
  expect(commentOn("rk4")).toContain("b becomes 1/3, 2/3, 1/3, 1.");
  expect(steppers).toContain("u = u + ((1 / 3) * du_1 + (2 / 3) * du_2 + (1 / 3) * du_3) + du_4;");
});
