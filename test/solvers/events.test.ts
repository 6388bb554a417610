import { describe, expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { math } from "../support/mathjs.js";
import { codesOf, expectClose, last, model } from "../support/models.js";

const CLOCK = "state x = 0, n = 0\nx' = 1\ntime 0 to 10\n";
const timesOf = (spec, options) =>
  model(spec)
    .simulate(options)
    .events.map(({ time }) => time);
const finalOf = (spec, name = "n") => last(model(spec).simulate().states[name]);

function expectTimes(actual, expected, rtol = 1e-7) {
  expect(actual).toHaveLength(expected.length);
  expected.forEach((time, at) => expectClose(actual[at], time, rtol));
}

describe("changes that repeat", () => {
  test.each([
    ["at 1 every 3", [1, 4, 7, 10]],
    ["at -5 every 4", [3, 7]],
    ["at 0 every 0.1 to 0.3", [0, 0.1, 0.2, 0.3]],
    ["at 7, 2, 20", [2, 7]],
    ["at 1,2,5", [1, 2, 5]],
    ["at 0,5", [0.5]],
    ["param every = 2\nat 1 every 3", [6]],
  ])("%s", (head, times) => {
    for (const method of ["auto", "rk4", "abm"])
      expect(timesOf(`${CLOCK}${head}: n = n + 1`, { method })).toEqual(times);
  });

  test("the output at the time of a change shows the new value", () => {
    const { states } = model(`${CLOCK}at 0 every 0.1: n = n + 1`).simulate({ every: 0.1 });
    expect([...states.n]).toEqual(Array.from({ length: 101 }, (_, k) => k + 1));
  });

  test("a period must be above 0", () => {
    expect(codesOf(`${CLOCK}at 1 every 0: n = 1`)).toEqual(["bad-value"]);
    const spec = model(`${CLOCK}param P = 1\nat 1 every P: n = 1`);
    for (const P of [-1, 1e-12]) expect(() => spec.simulate({ params: { P } })).toThrow(/repeat/);
  });
});

describe("triggered events", () => {
  test.each([
    ["x > 3", [3]],
    ["x == 3", [3]],
    ["t == 3", [3]],
    ["t > 0", [0]],
    ["x > 0", [0]],
    ["x >= 0, not at start", []],
    ["x >= 0, also at start", [0]],
    ["x > 2 and x < 2.000001", [2]],
    ["mod(t, 4) >= 3", [3, 7]],
    ["sin(t) > 0.5", [Math.PI / 6, (13 * Math.PI) / 6]],
    ["floor(x) == 4", [4]],
    ["x > t^2/4 + 0.75", [1]],
    ["x > 3 after x/2", [4.5]],
    ["mod(x, 2) > 1, after 3", [4, 6, 8, 10]],
    ["x > 3 and x < 4, after 2", [5]],
    ["x > 3 and x < 4, after 2, unless undone", []],
    ["x > 3 and x < 6, after 2, unless undone", [5]],
  ])("when %s", (head, times) => {
    for (const method of ["auto", "tsit5", "stiff"]) {
      const fired = timesOf(`${CLOCK}when ${head}: n = n + 1`, { method, to: 10.5 });
      expect(fired.map((time) => Number(time.toFixed(9)))).toEqual(
        times.map((time) => Number(time.toFixed(9))),
      );
    }
  });

  test("t >= 5 comes before the output at 5, and t > 5 after it", () => {
    const at = (test) => model(`${CLOCK}when ${test}: n = 1`).simulate({ at: [5, 6] }).states.n;
    expect([...at("t >= 5"), ...at("t > 5")]).toEqual([1, 1, 0, 1]);
  });

  test("a thermostat switches at the times of the closed form", () => {
    const spec = `param r = 1\nstate x = 1\nx' = r*x\ntime 0 to 4
when x > 4: r = -2\nwhen x < 2: r = 1`;
    const unit = Math.log(2);
    expectTimes(
      timesOf(spec),
      [2, 2.5, 3.5, 4, 5, 5.5].map((k) => k * unit),
    );
  });

  test("new values are those when it fires, or the early ones", () => {
    expectClose(finalOf(`${CLOCK}when x > 3, after 2: n = x`), 5, 1e-9);
    expectClose(finalOf(`${CLOCK}when x > 3, after 2, with early values: n = x`), 3, 1e-9);
  });

  test.each([
    ["when x > 3: n = 10*n + 1\nwhen x > 3: n = 10*n + 2", 12],
    ["when x > 3, priority 1: n = 10*n + 1\nwhen x > 3, priority x: n = 10*n + 2", 21],
    ["when t >= 3: n = 10*n + 1\nat 3: n = 10*n + 2", 21],
    ["when x > 3: n = 1\nwhen n == 1: n = 7", 7],
    ["when x > 3: n = 1\nwhen x > 3 and n == 0, unless undone: n = 7", 1],
    ["at 2: x = 100\nwhen x > 50: n = t", 2],
  ])("events at one time: %s", (statements, n) => {
    expect(finalOf(CLOCK + statements)).toBe(n);
  });

  test("each stratum has its own event", () => {
    const spec = `index g = slow, fast\nparam v[g] = [1, 2]\nstate x[g] = 0
x[a]' = v[a]\nwhen x[a] > 4: v[a] = 0\ntime 0 to 10`;
    const { events, states } = model(spec).simulate();
    expect(events.map(({ label }) => label)).toEqual(
      ["fast", "slow"].map((label) => `when x[a] > 4 (a = ${label})`),
    );
    for (const column of Object.values(states)) expectClose(last(column), 4, 1e-9);
  });

  test("a Caputo state sets one off", () => {
    // x = t^q/Γ(1 + q)
    const spec = "state x = 0, n = 0\nD^0.5 x = 1\nwhen x > 2: n = 1\ntime 0 to 10";
    expectTimes(timesOf(spec), [(2 * math.gamma(1.5)) ** 2], 1e-6);
  });

  test("measures see both sides of a jump", () => {
    const { measures } = model(`${CLOCK}param top = 3\nwhen x > top: x = 0`).ensemble({
      vary: { top: [3, 4] },
      measures: ["max(x)", "integral(x)"],
    });
    expectTimes([...measures["max(x)"], ...measures["integral(x)"]], [3, 4, 14, 18]);
  });

  test("a test that is true at the start warns, if that matters", () => {
    const codes = (rest) =>
      model(`${CLOCK}when x < 1${rest}`)
        .simulate()
        .warnings.map(({ code }) => code);
    expect([": n = 1", ": n = 0", ", not at start: n = 1"].map(codes)).toEqual([
      ["true-at-start"],
      [],
      [],
    ]);
  });

  const ball = (e, floor) => `state h = ${floor + 1}, v = 0\nh' = v\nv' = -2\ntime 0 to 100
when h < ${floor}: v = -${e}*v`;

  test.each([
    ball(0.9, 0),
    ball(0.01, 1),
    `${CLOCK}when n == 0, also at start: n = 1\nwhen n == 1: n = 0`,
    "param r = 1\nstate x = 0\nx' = r\nwhen x > 1: r = -1\nwhen x < 1: r = 1\ntime 0 to 5",
  ])("events that pile up are an error: %s", (spec) => {
    expect(() => model(spec).simulate()).toThrow(/pile up without end/);
  });

  test("resets to a fixed value go on from their limit, with a warning", () => {
    const spec = "state x = 0, y = 1\nx' = 1\ny' = -1\nwhen x > y: x = 0\ntime 0 to 3";
    const { states, warnings } = model(spec).simulate({ at: [3] });
    expect(states.x[0]).toBeCloseTo(2, 8);
    expect(warnings.map(({ code }) => code)).toContain("pile-up");
  });

  test("many events at a steady pace are not", () => {
    expect(timesOf(`${CLOCK}when x > 0.0047: x = 0`)).toHaveLength(2127);
  });

  test("a fixed step and a series refuse them", () => {
    for (const method of ["rk4", "hpm"])
      expect(() => timesOf(`${CLOCK}when x > 1: n = 1`, { method })).toThrow(/triggered event/);
  });

  test("--verbose lists them", async () => {
    const space = workspace({ "m.epi": `${CLOCK}when t >= 4: n = 1` });
    const { stderr } = await space.call("simulate", "m.epi", "--verbose");
    expect(stderr).toContain("t = 4: when t >= 4");
  });

  test("a trigger's level can be fitted", () => {
    const exact = (t) => (t < Math.log(5) ? Math.exp(t) : 5 * Math.exp(-0.5 * (t - Math.log(5))));
    const data = ["t,x", ...[0.5, 1, 2, 3, 4].map((t) => `${t},${exact(t)}`)].join("\n");
    const spec = "param r = 1, level = 3\nstate x = 1\nx' = r*x\nwhen x > level: r = -0.5";
    const { estimates } = model(spec).fit(data, { estimate: ["level"], observe: ["x=x"] });
    expectClose(estimates.level.value, 5, 1e-5);
  });
});
