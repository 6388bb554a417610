import { expect, test } from "vitest";
import { countRange } from "../../generator/fit/counts.js";
import { Likelihood } from "../../generator/fit/losses.js";
import { studentQuantile } from "../../generator/fit/uncertainty.js";
import { readTable } from "../../generator/formats/table.js";
import { Source } from "../../generator/diagnostics/source.js";
import { fitData } from "../../generator/fit/fit.js";
import { observationsOf } from "../../generator/fit/observations.js";
import { Instance } from "../../generator/instance/instance.js";
import { loadModel } from "../../generator/model/load.js";
import { CASES, measure } from "../../scripts/coverage-cases.js";
import { expectClose, model } from "../support/models.js";

/** Columns by name, at t = 1, 2, … */
function csv(columns) {
  const all = Object.values(columns);
  const rows = all[0].map((_, at) => [at + 1, ...all.map((column) => column[at])]);
  return [["t", ...Object.keys(columns)], ...rows].join("\n");
}
const sum = (values) => values.reduce((a, b) => a + b);
const messagesOf = ({ diagnostics }) => diagnostics.map(({ message }) => message).join("\n");

const RATES = "param a = 1, b = 1\nstate A = 0, B = 0\nA' = a\nB' = b";
const rates = model(RATES);
const fitRate = (y, options) =>
  rates.fit(csv({ y }), { observe: ["y=change(A)"], estimate: ["a"], ...options });
const fitBoth = (y, z, options) =>
  rates.fit(csv({ y, z }), {
    observe: ["y=change(A)", "z=change(B)"],
    estimate: ["a=-1e9:1e9", "b=-1e9:1e9"],
    ...options,
  });
const SMALL = [3, 19, 7, 1, 12, 30, 5, 9];
const LARGE = [210, 180, 260, 150, 205, 240, 170, 225];
const T7 = 2.364624;

/** The mean of eight values, and Student's interval around it. */
function student(values) {
  const mean = sum(values) / 8;
  const deviation = Math.sqrt(sum(values.map((y) => (y - mean) ** 2)) / 7);
  return { mean, deviation, margin: (T7 * deviation) / Math.sqrt(8) };
}

// Numbers without a formula beside them are SciPy's.
test("Student's quantile between whole degrees of freedom", () => {
  expectClose(studentQuantile(3.5), 2.940089, 2e-3);
});

test.each(["wald", "profile"])("each series has Student's own %s interval", (intervals) => {
  const huge = LARGE.map((y) => 1000 * y);
  const { estimates, series } = fitBoth(SMALL, huge, { intervals });
  [SMALL, huge].forEach((values, own) => {
    const { mean, margin, deviation } = student(values);
    expectClose(estimates["ab"[own]].lower, mean - margin, 1e-3);
    expectClose(estimates["ab"[own]].upper, mean + margin, 1e-3);
    expectClose(series[own].scatter, deviation, 1e-6);
  });
});

test("each series has its own dispersion", () => {
  const { series } = fitBoth(SMALL, LARGE, { loss: "negbin" });
  expectClose(series[0].dispersion, 1.626515, 1e-4);
  expectClose(series[1].dispersion, 41.45183, 1e-4);
});

test("an exact series leaves the other's interval alone, and a short one borrows its scatter", () => {
  const { mean, margin, deviation } = student(SMALL);
  const exact = fitBoth(SMALL, Array(8).fill(4));
  expectClose(exact.estimates.a.upper, mean + margin, 1e-5);
  expectClose(exact.estimates.b.upper, 4, 1e-5);
  const short = fitBoth(SMALL, [500]);
  const size = Math.sqrt(sum(SMALL.map((y) => y * y)) / 8);
  expectClose(short.estimates.b.upper, 500 * (1 + (T7 * deviation) / size), 1e-5);
  expect(messagesOf(short)).toContain("`z` has too few values");
});

test("the log-normal loss gives the geometric mean, and the density of the data", () => {
  const { mean, margin } = student(SMALL.map(Math.log));
  const { estimates, aic } = fitRate(SMALL, { loss: "lognormal" });
  expectClose(estimates.a.upper, Math.exp(mean + margin), 1e-5);
  expectClose(aic, 2 * 27.07534043 + 4, 1e-8);
  expect(() => fitRate([2, 0, 3], { loss: "lognormal" })).toThrow("`y` is 0 at time 2");
  expect(() => fitRate(SMALL, { loss: "lognormal", observe: ["y=change(-A)"] })).toThrow("above 0");
});

test("a weight divides a variance, or repeats a count", () => {
  const scoreOf = (loss, values, weights) => {
    const points = values.map((value, at) => ({ series: 0, at, value, weight: weights[at] }));
    return new Likelihood(loss, { series: [{}], points }, 1).score(values.map(() => 5));
  };
  expectClose(scoreOf("squares", [4, 8], [4, 1]).scatters[0] ** 2, (4 * 1 + 9) / 2);
  for (const loss of ["poisson", "negbin"])
    expectClose(scoreOf(loss, [1, 14], [2, 1]).loss, scoreOf(loss, [1, 1, 14], [1, 1, 1]).loss);
});

test("R0 has a profile interval", () => {
  const text =
    "param b = 1, g = 0.5\nstate S = 1e12, I = 10, R = 0\ninfected I\nS -> I : b*S*I/1e12\nI -> R : g*I";
  const { r0 } = model(text).fit(
    csv({ I: [14, 15, 27, 30, 41, 66, 80, 115], D: [2, 4, 3, 9, 8, 12, 21, 24] }),
    {
      observe: ["I=I", "D=change(R)"],
      estimate: ["b", "g"],
      loss: "poisson",
      intervals: "profile",
    },
  );
  expectClose(r0.lower, 1.9621027, 1e-4);
  expectClose(r0.upper, 2.6032973, 1e-4);
});

test("where no case is seen, Wald's interval is doubted and the profile's is right", () => {
  const options = { loss: "poisson", estimate: ["a=0:50"] };
  expect(messagesOf(fitRate([0, 0, 0, 0], options))).toContain("Wald's interval is poor for a");
  const { a } = fitRate([0, 0, 0, 0], { ...options, intervals: "profile" }).estimates;
  expect(a.lower).toBe(0);
  expectClose(a.upper, 3.841459 / 2 / 4, 1e-3);
});

test("an end that the data do not settle is null", () => {
  const result = fitRate([1, -1, 2, -1, 0.5, -0.5], { intervals: "profile" });
  expect(result.estimates.a).toMatchObject({ lower: null, upper: expect.any(Number) });
  expect(messagesOf(result)).toContain("no lower limit to a");
});

test("a profile brings back an unknown that has drifted to 0", () => {
  // The best slope of this line is negative, so b ends near 0. A lower intercept needs it again.
  const y = [10.4, 8.8, 10.7, 8.1, 10, 8.4, 10.3, 8.7];
  const fitted = (b) =>
    fitRate(y, { observe: ["y=a + b*t"], estimate: ["a", b], intervals: "profile" });
  const { estimates } = fitted("b");
  expect(estimates.b.value).toBeLessThan(1e-6);
  expectClose(estimates.a.lower, fitted("b=0:9").estimates.a.lower, 1e-3);
});

test("a better minimum that the profile meets is taken up", () => {
  // The formula has a local maximum of -1 at a = 1, and reaches the mean of 0 further on.
  const formula = "(a - 1)^3/8 - (a - 1)^2/4 - 1";
  const options = { observe: [`y=${formula}`], starts: 1, intervals: "profile" };
  const { estimates } = fitRate([3, -3, 2, -2], { ...options, estimate: ["a=0:9"] });
  expectClose(estimates.a.value, 1 + 2 * 1.465571, 1e-5);
});

test("counts that cannot be counts are doubted", () => {
  expect(fitRate([900, 1.218, 950], { loss: "poisson" }).diagnostics[0]).toMatchObject({
    message: expect.stringContaining("whole numbers"),
    help: expect.stringContaining("1218"),
  });
  const falling = fitRate(SMALL, { loss: "poisson", observe: ["y=change(-A)"] });
  expect(messagesOf(falling)).toContain("cannot be negative");
});

test.each([
  ["one rate", "b = 1e-3, g = 0.25, c = 1e-9", ["b"]],
  ["a rate whose range starts at 0", "b = 1e-3, g = 0.25, c = 1e-9", ["b=0:1"]],
  ["a rate that is far too small", "b = 1e-20, g = 0.25, c = 1e-9", ["b"]],
  ["two rates beside a good guess", "b = 1e-3, g = 0.3, c = 1e-2", ["b", "c", "g"]],
])("a guess that is orders of magnitude off is mended: %s", (_, values, estimate) => {
  const text = `param ${values}\nstate I = 40, J = 10, R = 0
I' = b*(1e9 - I)*I - g*I\nR' = g*I\nJ' = c*(1e9 - J)*J - 0.8*J`;
  const grown = (size, rate) => SMALL.map((_, at) => size * Math.exp(rate * (at + 1)));
  const data = csv({
    I: grown(40, 0.15),
    J: grown(10, 0.2),
    R: grown(1, 0.15).map((x) => (200 / 3) * (x - 1)),
  });
  expectClose(model(text).fit(data, { estimate, starts: 2 }).estimates.b.value, 4e-10, 1e-4);
});

test("the prediction band of a mean is Student's, and that of counts has their quantiles", () => {
  const instance = new Instance(loadModel(new Source("m.epi", RATES)).model);
  const table = readTable("d.csv", csv({ y: SMALL }));
  const { mean, margin } = student(SMALL);
  const data = observationsOf(instance.model, table, { observe: ["y=a"] });
  const band = fitData(instance, data, { estimate: ["a"] }).bandOf(0);
  expectClose(band.upper[7], mean + margin * Math.sqrt(8 + 1), 1e-5);
  expect(countRange(4, 4)).toEqual([1, 8]);
  expect(countRange(20, 220)).toEqual([2, 57]);
  expectClose(countRange(5000, 5000 + 5000 ** 2 / 5)[1], 10244, 2e-3);
});

test.each([
  ["Proportional", "lognormal", "wald", "covered"],
  ["k = 2 and 50", "negbin", "profile", "covered"],
  ["Proportional", "squares", "wald", "warned"],
  ["k = 5", "poisson", "wald", "warned"],
  ["Running total", "squares", "wald", "warned"],
])("noise %s under %s: %s intervals are %s 9 times in 10", (name, loss, intervals, outcome) => {
  const own = CASES.find((one) => one.name === name && one.loss === loss);
  expect(measure(own, intervals, 40, 1)[outcome]).toBeGreaterThanOrEqual(0.9);
});
