import { describe, expect, test } from "vitest";
import { expectClose, last, model } from "../support/models.js";

const SIR = `state S = 0.9, I = 0.1, R = 0
S' = 0.02 - 0.5*S*I - 0.02*S
I' = 0.5*S*I - 0.12*I
R' = 0.1*I - 0.02*R
time 0 to 10
`;

const verdictsOf = (text, ...claims) =>
  model(text)
    .audit(claims.map((claim) => `claim ${claim}`).join("\n"))
    .claims.map(({ verdict }) => verdict);

const sumAt = (text, time, options, state = "S") =>
  last(model(text).simulate({ ...options, at: [time] }).states[state]);

test("iterates, coefficients, partial sums and their values are subjects", () => {
  const claims = [
    "vim(S, 2) ~= 0.9 - 0.043*t - 0.00592*t^2 + 0.0002365*t^3",
    "dtm(S, 3) ~= -0.000280866667",
    "hpm(S, 0) + hpm(S, 1) + hpm(S, 2) = hpm(S, 0..2)",
    "dtm(S, 0..3) = hpm(S, 0..3)",
    "adm(S, 1..2) = ladm(S, 1) + ladm(S, 2)",
    "value(hpm(S, 0..2), 0.5) ~= 0.877020",
    "value(ham(S, 0..2), 0.5) ~= 0.877020",
    "value(vim(S, 2), 1) ~= 0.8513165",
    "value(hpm(S, 0..1), 1) ~= 0.8770 in clean",
  ];
  const text = `${SIR}scenario clean: I(0) = 1/18`;
  expect(verdictsOf(text, ...claims)).toEqual(claims.map(() => "holds"));
  expect(verdictsOf(SIR, "value(hpm(S, 0..2), 1) ~= 0.8513165")).toEqual(["fails"]);
  expect(() => verdictsOf(SIR, "vim(S, 0..2) = 1")).toThrow(/sum already/);
});

test("VIM divides by a conserved total, and refuses one that varies", () => {
  const text = "state S = 0.9, I = 0.1\nS' = -0.5*S*I/(S + I)\nI' = 0.5*S*I/(S + I)\ntime 0 to 1";
  const plain = sumAt(text.replaceAll("/(S + I)", ""), 1, { method: "vim" });
  expectClose(sumAt(text, 1, { method: "vim" }), plain, 1e-13);
  expect(model(text).series({ method: "vim" }).terms.S).toHaveLength(4);
  const open = model(text.replace("I' =", "I' = -I +"));
  expect(() => open.series({ method: "vim" })).toThrow(/iterate 2 of `vim`/);
  expect(() => model(SIR).simulate({ method: "vim", order: 13 })).toThrow(/too long/);
});

test("DTM gives Taylor's coefficients about the start, or refuses", () => {
  const timed = "state x = 1\nx' = t*x\ntime 2 to 3\n";
  expect(verdictsOf(timed, "dtm(x, 2) = 5*x(0)/2")).toEqual(["holds"]);
  const half = "state x = 0\nx' = t\norder 1/2";
  expect(verdictsOf(half, "dtm(x, 2) = 0", "dtm(x, 3) = 1/Gamma(5/2)")).toEqual(["holds", "holds"]);
  const refusals = [
    [`${timed}order 0.8`, /time in the rates/],
    ["state x = 1, y = 1\nD^0.5 x = y\ny' = x\ntime 0 to 1", /mixed orders/],
    [`${SIR}order 0.8\nderivative caputo_fabrizio`, /Caputo-Fabrizio/],
  ];
  for (const [text, message] of refusals) {
    expect(() => model(text).series({ method: "dtm" })).toThrow(message);
    expect(() => model(text).simulate({ method: "dtm" })).toThrow(message);
    expect(() => model(text).simulate({ method: "dtm" })).toThrow(/`hpm`/);
  }
});

describe.each([
  "caputo_fabrizio",
  "caputo_fabrizio, start = continuous",
  "atangana_baleanu",
  "atangana_baleanu, start = continuous",
  "fractal_fractional, tau = 0.9",
])("with the derivative %s", (derivative) => {
  const text = `${SIR}param q = 0.8\norder q\nderivative ${derivative}`;

  test.each(["hpm", "ladm", "ham", "vim"])("%s agrees with a run and its formulas", (method) => {
    const spec = model(text);
    const at = [0, 0.5];
    const hbar = method === "ham" ? -0.9 : undefined;
    const exact = spec.simulate({ at, rtol: 1e-10 }).states.S;
    const { states, warnings } = spec.simulate({ method, hbar, order: 9, at });
    at.forEach((_, row) => expectClose(states.S[row], exact[row], 1e-6));
    expect(warnings.map(({ code }) => code)).not.toContain("divergent-series");
    const short = last(spec.simulate({ method, hbar, order: 3, at }).states.S);
    const subject = { vim: "vim(S, 3)", ham: "ham(S, 0..3, -0.9)" }[method] ?? `${method}(S, 0..3)`;
    const claim = `claim value(${subject}, 0.5) ~= ${short} within 1e-12`;
    expect(spec.audit(claim).claims[0].verdict).toBe("holds");
  });
});

test("a series says where it diverges at the start", () => {
  const text = "state y = 1\ny' = -6*y\norder 0.8\nderivative caputo_fabrizio\ntime 0 to 1";
  const { warnings } = model(text).simulate({ method: "hpm" });
  expect(warnings.map(({ code }) => code)).toContain("divergent-series");
  expect(model(text).audit("claim hpm(y, 0) = y(0)").claims[0].notes.join()).toMatch(
    /x\(0\+\), since/,
  );
});

test.each(["caputo_fabrizio", "atangana_baleanu"])("at order 1, %s has no M", (derivative) => {
  const textAt = (order) => `param q = ${order}
state y = 1
y' = -0.2*y
order q
derivative ${derivative}, M = 2/(2 - q)
scenario whole: q = 1`;
  const claims = [
    "value(hpm(y, 0..2), 1) ~= 0.8200 in whole",
    "value(vim(y, 5), 1) ~= 0.8187307 in whole",
    "hpm(y, 1) ~= -0.2000*t in whole",
  ];
  expect(verdictsOf(textAt(0.8), ...claims)).toEqual(claims.map(() => "holds"));
  const messagesAt = (order) => JSON.stringify(model(textAt(order)).series().diagnostics);
  expect(messagesAt(1)).toMatch(/does not divide by M/);
  expect(messagesAt(0.8)).not.toMatch(/does not divide by M/);
});
