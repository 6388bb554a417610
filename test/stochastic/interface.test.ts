import { describe, expect, test } from "vitest";
import { paths } from "../../generated/sir-outbreak/index.js";
import { workspace } from "../support/command.js";
import { expectClose, model, specText } from "../support/models.js";

const text = specText("sir-outbreak");
const outbreak = model(text, { set: { I: 5 } });
const failureOf = (spec, options = {}) => {
  try {
    model(spec).simulate({ method: "ssa", to: 50, ...options });
  } catch (error) {
    return error.diagnostics[0];
  }
};

describe("streams", () => {
  test("a run depends only on its seed and number", () => {
    const { runs } = outbreak.paths({ runs: 4, seed: 7 });
    expect(outbreak.simulate({ method: "ssa", seed: 7, run: 2 }).states).toEqual(runs[2].states);
    expect(outbreak.paths({ runs: 1, run: 3, seed: 7 }).runs[0].states).toEqual(runs[3].states);
    expect(outbreak.paths({ runs: 1, seed: 8 }).runs[0].states).not.toEqual(runs[0].states);
    expect(outbreak.paths({ runs: 1 }).runs).toEqual([
      outbreak.simulate({ method: "ssa", seed: 1 }),
    ]);
  });

  test.each(["beta", "beta*(1 + sin(t))"])("output times do not change a path, with %s", (rate) => {
    const own = model(text.replace("beta*S", `${rate}*S`), { set: { I: 5 } });
    const daily = own.simulate({ method: "ssa", every: 1 }).states.R;
    const twice = own.simulate({ method: "ssa", at: [20, 120] }).states.R;
    expect([...twice]).toEqual([daily[20], daily[120]]);
  });

  test.each(["ssa", "tau"])("a module gives what the library gives, by %s", (method) => {
    const options = { method, runs: 3, params: { N: 1e4 }, initial: { I: 5 } };
    expect(paths(options)).toEqual(outbreak.paths(options));
  });
});

describe("ensembles", () => {
  test("measures are those of the path", () => {
    const own = model(`${text}\noutput weighted = 2*t*I`, { set: { I: 5, N: 30 } });
    const wanted = ["final(R)", "max(I)", "argmax(I)", "integral(I)"];
    const shared = { method: "ssa", seed: 3, to: 20 };
    const { t, states } = own.simulate({ ...shared, run: 6, every: 1e-4 });
    const peak = states.I.reduce((a, b) => Math.max(a, b));
    const sumOf = (weight) => states.I.reduce((sum, I, k) => sum + 1e-4 * weight(t[k]) * I, 0);
    for (const measures of [wanted, [...wanted, "integral(weighted)"]]) {
      const found = own.ensemble({ ...shared, firstRun: 5, runs: 2, measures }).measures;
      expect([found["final(R)"][1], found["max(I)"][1]]).toEqual([states.R.at(-1), peak]);
      expectClose(found["argmax(I)"][1], t[states.I.indexOf(peak)], 0, 1e-4);
      expectClose(
        found["integral(I)"][1],
        sumOf(() => 1),
        1e-4,
      );
      if (measures !== wanted)
        expectClose(
          found["integral(weighted)"][1],
          sumOf((time) => 2 * time),
          1e-4,
        );
    }
  });

  test("an integral over leaps has no bias", () => {
    const deaths = model("param k = 1\nstate X = 1e9\nX -> : k*X\ntime 0 to 2");
    const { measures } = deaths.ensemble({
      method: "tau",
      vary: { k: [1] },
      measures: ["integral(X)"],
    });
    expectClose(measures["integral(X)"][0], 1e9 * (1 - Math.exp(-2)), 1e-3);
  });

  test("a count that is not whole fails its run alone", () => {
    const found = outbreak.ensemble({
      method: "ssa",
      vary: { I: [1, 1.5] },
      measures: ["final(R)"],
    });
    expect(found.failures).toMatchObject([
      { run: 1, reason: expect.stringMatching(/I starts at 1.5/) },
    ]);
  });
});

test.each([
  ["state X = 5\nX' = -X", /`ssa` needs a model in flows, but X has an equation/],
  ['state X = 5\nX -> : X\ndeterministic "in moles"', /`ssa` .* is deterministic: in moles/],
  ["state X = 5\nX -> : X\norder 0.5", /`ssa` is for ordinary models.*Caputo/],
  ["state X = 5\nX -> : X(t - 1)", /`ssa` does not cover delays/],
  ["state X = 0.5\nX -> : X", /counts individuals, but X starts at 0.5/],
  [
    "state X = 5\nX -> 1.5 X : X",
    /needs whole counts, but the flow `X -> 1.5 X : X` changes X by 0.5/,
  ],
  ["state X = 5\nX -> : 1", /the flow `X -> : 1` would take X from 0 to below 0/],
  ["state X = 5\n-> X : 7.5 - X", /the flow `-> X : 7.5 - X` has the negative rate -0.5/],
  ["state X = 5\n-> X : sin(t)", /at t = 3.1.*`-> X : sin\(t\)` has the negative rate/],
  ["state X = 5\n-> X : sqrt(4 - t)", /at t = 4.*not a finite number/],
  ["state X = 5, Y = 0\nX -> : X\n-> Y : 1/X", /`-> Y : 1\/X` has a rate that is not a finite/],
  [
    "index a = u, v\nstate X[a] = [99, 2]\nX[a] -> : 1",
    /`X\[a\] -> : 1` for \[v\] would take X\[v\]/,
  ],
  ["state X = 5\nX -> : X\nat 1: X = -2", /a change sets X to -2, which is no count/],
])("a clear error: %j", (spec, message) => {
  expect(failureOf(spec).message).toMatch(message);
});

test.each([
  ["ssa", 1e5],
  ["tau", undefined],
])("an exploding population ends a run of %s", (method, maxSteps) => {
  const { message } = failureOf("state X = 5\nX -> 2 X : X^2", { method, maxSteps });
  expect(message).toMatch(/the population explodes: X has grown to/);
});

describe("the command", () => {
  const files = { "m.epi": text, "d.csv": "t,I\n1,2\n2,3\n3,5\n" };

  test("a summary is that of the runs which it prints without --summary", async () => {
    const { call } = workspace(files);
    const table = async (...flags) => {
      const common = "simulate m.epi --method ssa --runs 5 --seed 4 --at 30".split(" ");
      const { stdout } = await call(...common, ...flags);
      const [head, ...rows] = stdout
        .trim()
        .split("\n")
        .map((line) => line.split(","));
      return Object.fromEntries(head.map((name, at) => [name, rows.map((row) => +row[at])]));
    };
    const { run, cases } = await table();
    const summary = await table("--summary");
    const mean = cases.reduce((a, b) => a + b) / 5;
    expect(run).toEqual([1, 2, 3, 4, 5]);
    expect(summary["mean(cases)"]).toEqual([mean]);
    expectClose(summary["sd(cases)"][0], Math.hypot(...cases.map((one) => one - mean)) / 2);
    expect(summary["q50(cases)"]).toEqual([cases.toSorted((a, b) => a - b)[2]]);
  });

  test.each([
    ["simulate m.epi --runs 5", /--runs is only for the method ssa or tau/],
    ["simulate m.epi --method rk4 --seed 5", /--seed is only for/],
    ["simulate m.epi --summary", /--summary is only for/],
    ["simulate m.epi --method ssa --runs 2.5", /`runs` cannot be 2.5/],
    ["simulate m.epi --method ssa --seed 0.5", /`seed` cannot be 0.5/],
    ["fit m.epi d.csv --estimate beta --method tau", /a fit cannot use the method `tau`/],
    ["series m.epi --method ssa", /a series cannot use the method `ssa`/],
  ])("%s is refused", async (command, message) => {
    const found = await workspace(files).call(...command.split(" "));
    expect(found).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
  });
});
