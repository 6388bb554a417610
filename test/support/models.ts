import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { evaluator } from "../../generator/algebra/evaluate.js";
import { Source } from "../../generator/diagnostics/source.js";
import { compile, formatDiagnostic } from "../../generator/index.js";
import { loadModel } from "../../generator/model/load.js";
import { parseExpression } from "../../generator/model/options.js";
import { Instance } from "../../generator/instance/instance.js";

export const specText = (stem) =>
  readFileSync(new URL(`../../specs/${stem}.epi`, import.meta.url), "utf8");

export function model(text, options) {
  const { model, diagnostics } = compile(text, options);
  if (!model) throw new Error(diagnostics.map(formatDiagnostic).join("\n"));
  return model;
}

export const codesOf = (text, options) =>
  compile(text, options).diagnostics.map(({ code }) => code);

const symbols = loadModel(
  new Source("symbols.epi", "param a, b, c, x, y, z\nstate S\nS' = 0"),
).model;
export const expression = (text) => parseExpression(symbols, "test", text);
export const valueOf = (expr, values) => evaluator((name) => values[name])(expr);

export function expectClose(actual, expected, rtol = 1e-12, atol = 0) {
  expect(Math.abs(actual - expected), `${actual} should be ${expected}`).toBeLessThanOrEqual(
    atol + rtol * Math.abs(expected),
  );
}

export const last = (column) => column.at(-1);

export const kernelFor = (text) =>
  new Instance(loadModel(new Source("model.epi", text)).model).solver().problem.kernel;
