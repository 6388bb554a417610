import { expect, test } from "vitest";
import { compile } from "../../generator/index.js";
import { codesOf, expectClose, model } from "../support/models.js";

const rateOf = (text, name) =>
  model(text).simulate({ at: [1], method: "euler", step: 1 }).states[name][0];
const HEAD = "param a = 2, b = 3\nstate S = 5, I = 7, x = 0\nS' = 0\nI' = 0\n";
const STRATA =
  "index age = young, old\nparam c[age] = [2, 3]\nstate J[age] = [5, 7], x = 0\nJ[k]' = 0\n";

test.each([
  ["let f(y) = a*y/(1 + y)\nx' = f(I)", 14 / 8],
  ["let f(y) = y + 1\nx' = 2 f(S)^2/f(1)", 36],
  ["let f(y, z) = y - z, k = 4, g(y) = f(k, y)^2\nx' = g(f(I, S))", 4],
  ["x' = g(2)\nlet g(y) = f(y + 1)\nlet f(y) = y(y - 1)", 6],
  ["let f(a) = a*b\nlet g(b) = f(b) + b\nx' = g(10)", 40],
  ["let beta(I) = a/(1 + I)\nx' = beta(I) + beta + beta(1)", 1.5],
  ["let N = S + I\nlet f(I) = I/N\nx' = f(6)", 0.5],
  ["let f(I) = 2*I\nlet g(I) = f(I)\nx' = g(1)", 2],
  ["let f(t, y) = y*t\nx' = f(t + 2, I)", 14],
  ["let N(t) = S + I\nx' = N(t) + N + N(1 - a)", 12],
  ["let f(t, I) = 2*I\nx' = f(t) + f + f(t, I) + f(1 - a)", 28],
  ["let f(y) = y - y(0)\nx' = f(S)", 0],
  ["let f(y) = a*y\nparam p = f(b)\nx' = p", 6],
])("%j", (lines, rate) => {
  expect(codesOf(HEAD + lines)).toEqual([]);
  expectClose(rateOf(HEAD + lines, "x"), rate);
});

test.each([
  ["let f(y) = y^2\nx' = sum(k in age, f(J[k]))", 74],
  ["let f[k](y) = c[k]*y\nx' = f[old](J[young]) + sum(j in age, f[j](1))", 20],
  ["let f(y) = sum(k in age, y*c[k])\nx' = sum(k in age, f(J[k])) + f(f(1))", 85],
  ["let f(y, k) = c[k]*y\nx' = f(J[old], young) + sum(j in age, f(1, j))", 19],
  ["let f(J) = 2*J\nx' = f(J[old])", 14],
])("with strata, %j", (lines, rate) => expectClose(rateOf(STRATA + lines, "x"), rate));

const doubling = Array.from({ length: 40 }, (_, k) => `let f${k + 1}(y) = f${k}(y)*f${k}(y + 1)`);

test.each([
  ["let f(y) = y\nx' = f(1, 2)", "syntax", "`f` takes 1 argument, not 2"],
  ["let f(y) = y\nx' = 2*f", "syntax", "`f` takes 1 argument, not 0"],
  ["let f(y) = g(y)\nlet g(y) = f(y)\nx' = 0", "cycle", "in terms of itself"],
  ["let f(y, y) = y\nx' = 0", "duplicate", "twice"],
  ["let a(y) = y\nx' = 0", "duplicate", "already declared on line 1"],
  ["let f(y) = y*z\nx' = 0", "unknown-name", "`z`"],
  ["let f(t, y) = y*S(t)\nx' = f(t - 1, 2)", "delay", "`S` at another time"],
  [`let f0(y) = y\n${doubling.join("\n")}\nx' = f40(1)`, "limit", "too large"],
])("refuses %#", (lines, code, words) => {
  const [first] = compile(HEAD + lines).diagnostics;
  expect(first.code).toBe(code);
  expect(first.message).toContain(words);
});
