import { createRequire } from "node:module";

export const math = createRequire(import.meta.url)("mathjs/lib/browser/math.js");

const FUNCTIONS = { Gamma: math.gamma, if: (test, yes, no) => (test ? yes : no) };

const plain = (text) =>
  text
    .replace(/(\w)\[([\w,]+)\]/g, (_, end, labels) => `${end}_${labels.replaceAll(",", "_")}`)
    .replace(/\(0\)/g, "_start");

const namesIn = (formula) => plain(formula).match(/\b[A-Za-z_]\w*\b(?!\()/g) ?? [];

/** Evaluates a formula of a result with mathjs. `S_start` stands for `S(0)`. */
export function evaluate(formula, definitions, values) {
  const scope = new Map(Object.entries({ ...FUNCTIONS, ...values }));
  const needed = new Set(namesIn(formula));
  for (const [name, body] of Object.entries(definitions).reverse())
    if (needed.has(plain(name))) namesIn(body).forEach((other) => needed.add(other));
  for (const [name, body] of Object.entries(definitions))
    if (needed.has(plain(name))) scope.set(plain(name), math.evaluate(plain(body), scope));
  return math.evaluate(plain(formula), scope);
}

/** The same ordinary-looking value for each name, whatever the formula. */
export function samples(...formulas) {
  const names = formulas.flatMap(namesIn);
  return Object.fromEntries(
    names.map((name) => [
      name,
      0.2 + ([...name].reduce((hash, c) => (hash * 31 + c.charCodeAt(0)) % 1009, 7) * 0.7) / 1009,
    ]),
  );
}

export function bothSides(formula, definitions, expected) {
  const values = samples(formula, expected, ...Object.values(definitions));
  return [evaluate(formula, definitions, values), evaluate(expected, {}, values)];
}

export const lengthOf = (formula) => formula.match(/[\w.]+(\(0\))?/g).length;
