import fc from "fast-check";
import { expect, test } from "vitest";
import { expectClose, model } from "../support/models.js";

const STATES = ["S", "I", "R", "Over"];
const TIMES = [7, 30, 60];

/** Rates per day and shares of the people. 0, 1 and equal values come often. */
const value = fc.oneof(
  fc.constantFrom(0, 1, 0.1, 0.1, 0.5),
  fc.integer({ min: 1, max: 100 }).map((n) => n / 100),
);
const values = fc.record({ b: value, g: value, w: value, v: value, c: value, seed: value });
const method = fc.constantFrom("auto", "auto", "tsit5", "rkf45", "stiff");

/** `n` people make the whole, and `d` units of time make a day. */
const INFECTIONS = [
  "b/d*S*I/(S + I + R)",
  "if(I > c*n/5, 0.2, 1)*b/d*S*I/n",
  "if(10*d <= t < 20*d, 0, 1)*b/d*S*I/n",
];
const RECOVERIES = ["g/d*I", "min(g*I, c*n/20)/d"];
const CAMPAIGNS = ["v/d*exp(-(t/d - 25)^2)*S", "v/d*if(c*n/4 < R < c*n/2, 1, 0)*S"];

const GUARDS = ["max(0, $&)", "abs($&)", "if($& > 0, $&, 0)", "min($&, 10*n)"];

function specOf([infection, recovery, campaign], { guard = "$&", asEquations, extra = [] } = {}) {
  const flows = [
    ["S", "I", infection],
    ["I", "R", recovery],
    ["R", "S", "w/d/10*R"],
    ["S", "R", campaign],
  ].map(([from, to, rate]) => [from, to, rate.replace(/\b[SI]\b/g, guard)]);
  const equationOf = (state) => {
    const signs = flows.map(([from, to]) => Number(to === state) - Number(from === state));
    const terms = flows.map(([, , rate], at) => ["- ", "+ 0*", "+ "][signs[at] + 1] + rate);
    return `${state}' = 0 ${terms.join(" ")}`;
  };
  return [
    "param b = 1, g = 1, w = 1, v = 1, c = 1, seed = 1, n = 1, d = 1, zero = 0",
    "state S = n - seed*n/10",
    "state I = seed*n/10",
    "state R = 0",
    "state Over = 0",
    ...(asEquations
      ? ["S", "I", "R"].map(equationOf)
      : flows.map(([from, to, rate]) => `${from} -> ${to} : ${rate}`)),
    "Over' = if(I > c*n/5, n/d, 0)",
    "time 0 to 60*d",
    ...extra,
  ];
}

/** Each gives the same model in other words, or other values for it. */
const REWRITINGS = {
  "a flow of rate 0": (rates) => specOf(rates, { extra: ["I -> S : zero*I", "R -> : 0"] }),
  "a harmless guard": (rates, at) => specOf(rates, { guard: GUARDS[at % GUARDS.length] }),
  "reordered statements": (rates) => specOf(rates).reverse(),
  "equations for flows": (rates) => specOf(rates, { asEquations: true }),
};

const MODELS = INFECTIONS.flatMap((infection, i) =>
  RECOVERIES.map((recovery, r) => [infection, recovery, CAMPAIGNS[(i + r) % 2]]),
);
const which = fc.nat(MODELS.length - 1);
const compiled = new Map();

function resultOf(lines, { n = 1, d = 1, to, ...options }) {
  const text = lines.join("\n");
  if (!compiled.has(text)) compiled.set(text, model(text));
  const { states, warnings } = compiled.get(text).simulate({
    method: options.method,
    params: { ...options.params, n, d },
    at: [...TIMES, ...(to ? [to] : [])].map((time) => time * d),
  });
  if (!to) expect(warnings).toEqual([]);
  return STATES.flatMap((name) => TIMES.map((_, row) => states[name][row] / n));
}

function expectSame(at, params, lines, options) {
  const expected = resultOf(specOf(MODELS[at]), { params });
  const actual = resultOf(lines, { params, ...options });
  for (const [k, value] of expected.entries()) expectClose(actual[k], value, 1e-5, 1e-9);
}

const check = (...parts) =>
  fc.assert(fc.property(...parts), { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 20) });

test.each(Object.keys(REWRITINGS))("a run is the same with %s", (name) => {
  check(which, values, method, (at, params, method) => {
    expectSame(at, params, REWRITINGS[name](MODELS[at], at), { method });
  });
});

test("a run is the same in other units of people and time", () => {
  const units = fc.record({
    n: fc.constantFrom(1, 1e-3, 1000, 8e9),
    d: fc.constantFrom(1, 1 / 365, 24, 86400),
    method,
  });
  check(which, values, units, (at, params, options) => {
    expectSame(at, params, specOf(MODELS[at]), options);
  });
});

test("a run is the same in a longer span", () => {
  check(which, values, fc.constantFrom(61, 400, 3650), (at, params, to) => {
    expectSame(at, params, specOf(MODELS[at]), { to });
  });
});
