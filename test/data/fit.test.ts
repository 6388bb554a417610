import { expect, test } from "vitest";
import { studentQuantile } from "../../generator/fit/uncertainty.js";
import { workspace } from "../support/command.js";
import { expectClose, model } from "../support/models.js";

const csv = (times, valueAt) => `t,y\n${times.map((t, at) => `${t},${valueAt(t, at)}`).join("\n")}`;
const DAYS = [1, 2, 3, 4, 5, 6, 7, 8];
const LINE = "param b = 1\nstate x = 1\nx' = b";
const COUNTS = [3, 19, 7, 1, 12, 30, 5, 9];

test("Student's quantiles are those of the tables", () => {
  for (const [freedom, value] of [
    [1, 12.7062],
    [2, 4.30265],
    [5, 2.57058],
    [30, 2.04227],
  ])
    expectClose(studentQuantile(freedom), value, 1e-5);
});

test("a straight line has the estimates and intervals of linear regression", () => {
  const ys = [2.9, 5.2, 6.8, 9.1, 11.3, 12.7, 15.2, 16.9];
  const slope = ys.reduce((sum, y, at) => sum + y * (at - 3.5), 0) / 42;
  const intercept = ys.reduce((a, b) => a + b) / 8 - 4.5 * slope;
  const squares = ys.reduce((sum, y, at) => sum + (y - intercept - slope * (at + 1)) ** 2, 0);
  const { estimates, loss, aic } = model(LINE).fit(
    csv(DAYS, (_, at) => ys[at]),
    { observe: ["y=x"], estimate: ["b=-9:9", "x=-9:9"] },
  );
  expectClose(estimates.x.value, intercept, 1e-6);
  expectClose(estimates.b.upper, slope + 2.446912 * Math.sqrt(squares / 6 / 42), 1e-6);
  expectClose(loss, squares, 1e-9);
  expectClose(aic, 8 * Math.log((2 * Math.PI * squares) / 8) + 8 + 6, 1e-9);
});

// The losses and the dispersion are SciPy's, from its poisson and nbinom. So is the k of the
// interval, which maximises the likelihood with Cox and Reid's adjustment.
test.each([
  ["poisson", 43.649680192, null, 1.959964 * Math.sqrt(1 / 86)],
  ["negbin", 26.99534337, 1.626515, 2.364624 * Math.sqrt(1 / 86 + 1 / (8 * 1.413275))],
])("a constant rate of %s counts is their mean", (loss, expected, dispersion, margin) => {
  const result = model(LINE).fit(
    csv(DAYS, (_, at) => COUNTS[at]),
    { observe: ["y=change(x)"], estimate: ["b"], loss },
  );
  expectClose(result.estimates.b.value, 86 / 8, 1e-6);
  expectClose(result.loss, expected, 1e-7);
  expectClose(result.dispersion ?? 0, dispersion ?? 0, 1e-4);
  expectClose(Math.log(result.estimates.b.upper / (86 / 8)), margin, 1e-4);
  expect(result.diagnostics.some(({ message }) => message.includes("scatter"))).toBe(
    loss === "poisson",
  );
});

test.each([
  [
    "a default that uses it",
    "param tau = 1, k = 1/tau, n = 3\nstate x = 2*n\nx' = -k*x",
    { tau: 4, n: 5 },
    (t) => 10 * Math.exp(-t / 4),
    "x",
  ],
  [
    "a scheduled change",
    "param k = 1, c = 1\nstate x = 1\nx' = k\nat 3.5: k = c*k",
    { k: 2, c: 0.25 },
    (t) => 1 + 2 * Math.min(t, 3.5) + 0.5 * Math.max(0, t - 3.5),
    "x",
  ],
  [
    "the time of a switch",
    "param T = 3.2\nstate x = 0\nx' = if(t < T, 1, 0)",
    { T: 5.5 },
    (t) => Math.min(t, 5.5),
    "x",
  ],
  [
    "an order",
    "param q = 0.9\nstate x = 0\nD^q x = 1",
    { q: 0.5 },
    (t) => 2 * Math.sqrt(t / Math.PI),
    "x",
  ],
  [
    "an element",
    "index g = a, b\nparam k[g] = [1, 1]\nstate x[g] = 1\nx[i] -> : k[i]*x[i]",
    { "k[b]": 0.3 },
    (t) => Math.exp(-t) + Math.exp(-0.3 * t),
    "sum(i in g, x[i])",
  ],
])("exact data give back the values, through %s", (_, text, truth, valueAt, formula) => {
  const { estimates } = model(text).fit(csv(DAYS, valueAt), {
    observe: [`y=${formula}`],
    estimate: Object.keys(truth),
  });
  for (const [name, value] of Object.entries(truth))
    expectClose(estimates[name].value, value, 1e-5);
});

test("several starts leave a local minimum", () => {
  const wave = model("param w = 0.3\nstate x = 0\nx' = w*cos(w*t)");
  const fitted = (starts) =>
    wave.fit(
      csv(DAYS, (t) => Math.sin(2.2 * t)),
      { observe: ["y=x"], estimate: ["w=0.1:3"], starts },
    ).estimates.w.value;
  expect(Math.abs(fitted(1) - 2.2)).toBeGreaterThan(0.5);
  expectClose(fitted(8), 2.2, 1e-6);
});

test("a product of parameters cannot be split, but R0 is still known", () => {
  const text = "param b = 1, c = 1\nstate S = 1, I = 1\ninfected I\nS' = 0*S\nI' = b*c*S*I - I";
  const result = model(text).fit(
    csv(DAYS, (t, at) => Math.exp(0.5 * t) + (-0.01) ** (1 + (at % 2))),
    { observe: ["y=I"], estimate: ["b", "c"] },
  );
  expect(result.diagnostics[0]).toMatchObject({
    code: "unidentifiable",
    message: expect.stringContaining("b, c"),
  });
  expect(result.estimates.b.lower).toBeNull();
  expectClose(result.r0.upper, 1.5, 1e-3);
});

test("the command writes a scenario that runs, and figures; a report ranks the scenarios", async () => {
  const { call, read } = workspace({
    "m.epi": `${LINE}\ntime 0 to 8\nscenario steep: b = 9`,
    "d.csv": csv(DAYS, (t) => 4 + 2 * t),
  });
  const fitted = await call(
    "fit",
    "m.epi",
    "d.csv",
    "--set",
    "x=4",
    "--observe",
    "y=x",
    "--estimate",
    "b",
    "--out",
    "f.epi",
    "--plot",
    "f.svg",
  );
  expect(fitted.stderr).toContain("separated by commas");
  expect((await call("simulate", "f.epi", "--scenario", "fitted", "--at", "1")).stdout).toBe(
    "t,x\n1,6\n",
  );
  expect(read("f.svg").match(/<circle/g).length).toBeGreaterThanOrEqual(16);
  expect(
    (await call("fit", "m.epi", "d.csv", "--observe", "y=x", "--estimate", "b", "--out", "m.epi"))
      .stderr,
  ).toContain("not-generated");
  await call("report", "f.epi", "--data", "d.csv", "--observe", "y=x", "--out", "r.md");
  expect(read("r.md").split("Root mean square")[1]).toMatch(/fitted[^]*as given[^]*steep/);
  expect(
    (await call("simulate", "f.epi", "--data", "d.csv", "--observe", "y=x", "--plot", "s.svg"))
      .stderr,
  ).toMatch(/1 +`fitted`/);
});

test("an input with dates follows the calendar of the data, also in the fitted copy", async () => {
  const { call } = workspace({
    "m.epi": 'param b = 1\ninput u = step from "u.csv"\nstate x = 0\nx\' = b*u\ntime 0 to 3',
    "u.csv": "date,u\n2020-02-01,5\n2020-03-02,1\n",
    "d.csv": "date,x\n2020-03-01,0\n2020-03-02,10\n2020-03-03,12\n2020-03-04,14\n",
  });
  await call("fit", "m.epi", "d.csv", "--estimate", "b", "--out", "f.epi");
  const { stdout } = await call("simulate", "f.epi", "--scenario", "fitted", "--at", "3");
  expectClose(Number(stdout.trim().split(",").at(-1)), 14, 1e-6);
});
