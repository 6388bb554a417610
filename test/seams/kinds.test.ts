// Every kind of model through every command. Each cell is a right result, or a refusal that names
// the kind. All kinds are the same SIS epidemic, so that the answers are known in closed form.
import { describe, expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { math } from "../support/mathjs.js";
import { expectClose } from "../support/models.js";
import { moduleFrom } from "../support/module.js";

const [B, G, START] = [0.5, 0.2, 0.01];
const PEOPLE = 1e5;

function logistic(b, from, time) {
  const level = 1 - G / b;
  return level / (1 + (level / from - 1) * Math.exp(-(b - G) * time));
}

const steady = (t) => logistic(B, START, t);
const halvedAt2 = (t) => (t <= 2 ? steady(t) : logistic(B / 2, steady(2), t - 2));

/** The same with a Caputo derivative, as a power series in t^q. */
function fractional(q) {
  const c = [START];
  for (let k = 0; k < 60; k++) {
    const square = c.reduce((sum, own, j) => sum + own * c[k - j], 0);
    c.push((((B - G) * c[k] - B * square) * math.gamma(q * k + 1)) / math.gamma(q * k + q + 1));
  }
  return (t) => c.reduce((sum, own, k) => sum + own * t ** (q * k), 0);
}

/** And with x = x(0) + a·f + b·J^q f, where the first coefficient is the root of a quadratic. */
function bounded(a, b, q) {
  const linear = 1 - a * (B - G);
  const c = [(2 * START) / (linear + Math.sqrt(linear ** 2 + 4 * a * B * START))];
  const square = (k) => c.reduce((sum, own, j) => sum + own * (c[k - j] ?? 0), 0);
  for (let k = 0; k < 60; k++) {
    const rate = (B - G) * c[k] - B * square(k);
    const integral = (rate * math.gamma(q * k + 1)) / math.gamma(q * k + q + 1);
    c.push((b * integral - a * B * square(k + 1)) / (linear + 2 * a * B * c[0]));
  }
  return (t) => c.reduce((sum, own, k) => sum + own * t ** (q * k), 0);
}

/** And with a fractal dimension, as a power series in t^(q + tau - 1). */
function fractal(q, tau) {
  const rho = q + tau - 1;
  const c = [START];
  for (let k = 0; k < 60; k++) {
    const rate = (B - G) * c[k] - B * c.reduce((sum, own, j) => sum + own * c[k - j], 0);
    c.push((rate * tau * math.gamma(k * rho + tau)) / math.gamma(k * rho + tau + q));
  }
  return (t) => c.reduce((sum, own, k) => sum + own * t ** (rho * k), 0);
}

const scalar = (rate = "b", more = "") => `param b = ${B}, g = ${G}
state S = ${1 - START}, I = ${START}
infected I
S -> I : ${rate}*S*I
I -> S : g*I
time 0 to 4
${more}`;

const stratified = (size) => `index k = 1..${size}
param b = ${B}, g = ${G}
state S[k] = ${1 - START}, I[k] = ${START}
infected I
S[a] -> I[a] : b*S[a]*sum(j in k, I[j])/${size}
I[a] -> S[a] : g*I[a]
time 0 to 4`;

/** `firstTerm` is the series' term 1 at t = 2, over the first rate. */
const operatorRow = (kind, statement, infected, firstTerm) => ({
  kind,
  spec: scalar("b", `order 0.8\nderivative ${statement}`),
  infected,
  firstTerm,
  refuses: Object.fromEntries(
    ["export", "simulate with rk4", "simulate with ssa", "control"].map((name) => [
      name,
      new RegExp(kind),
    ]),
  ),
});

const KINDS = [
  { kind: "ordinary", spec: scalar() },
  {
    kind: "Caputo",
    spec: scalar("b", "order 0.8"),
    firstTerm: 2 ** 0.8 / math.gamma(1.8),
    infected: fractional(0.8),
    refuses: {
      export: /fractional/,
      "simulate with rk4": /fractional/,
      "simulate with ssa": /fractional/,
      control: /fractional/,
    },
  },
  operatorRow("Caputo-Fabrizio", "caputo_fabrizio", bounded(0.2, 0.8, 1), 0.2 + 0.8 * 2),
  operatorRow(
    "Atangana-Baleanu",
    "atangana_baleanu, M = 1",
    bounded(0.2, 0.8, 0.8),
    0.2 + (0.8 * 2 ** 0.8) / math.gamma(1.8),
  ),
  operatorRow(
    "fractal-fractional",
    "fractal_fractional, tau = 0.9",
    fractal(0.8, 0.9),
    (2 ** 0.7 * math.gamma(1.9)) / math.gamma(1.7),
  ),
  { kind: "stratified", spec: stratified(3), I: "I[2]" },
  { kind: "large", spec: stratified(21), I: "I[2]" },
  {
    kind: "with inputs",
    spec: scalar("u*b", "input u = step [[0, 1], [2, 0.5]]"),
    infected: halvedAt2,
    assumes: /held at the start/,
    refuses: { series: /inputs/, "simulate with hpm": /input/ },
  },
  {
    kind: "with changes",
    spec: scalar("b", "at 2: b = b/2"),
    infected: halvedAt2,
    assumes: /scheduled changes are left out/,
    refuses: {
      series: /scheduled change/,
      "simulate with hpm": /scheduled change/,
      control: /scheduled change/,
    },
  },
  {
    kind: "with a change that repeats",
    spec: scalar("b", "at 2 every 9: b = b/2"),
    infected: halvedAt2,
    assumes: /scheduled changes are left out/,
    refuses: {
      series: /repeated change/,
      "simulate with hpm": /repeated change/,
      control: /repeated change/,
    },
  },
  {
    kind: "with a triggered event",
    spec: scalar("b", `param low = b/2\nwhen I > ${steady(2)}: b = low`),
    infected: halvedAt2,
    assumes: /triggered events are left out/,
    refuses: {
      series: /triggered event/,
      "simulate with hpm": /triggered event/,
      control: /triggered event/,
      "simulate with rk4": /triggered event/,
    },
  },
  {
    kind: "with a control",
    spec: scalar("(1 - u)*b", "control u = 0 to 0"),
    assumes: /control is held constant/,
  },
  { kind: "with a reaction", spec: scalar().replace("S -> I", "S + I -> 2 I") },
  {
    kind: "with a delay",
    spec: scalar("b", `param tau = 0`).replace("b*S*I", "b*S*I(t - tau)"),
    refuses: {
      series: /delays/,
      "simulate with hpm": /delays/,
      "simulate with ssa": /delays/,
      control: /delays/,
    },
  },
].map((row) => ({ I: "I", firstTerm: 2, infected: steady, refuses: {}, ...row }));

function cellOf(csv, column) {
  const [head, ...rows] = csv.trim().split("\n");
  return Number(rows.at(-1).split(",")[head.split(",").indexOf(column)]);
}

/** Whatever shows R0 also shows what it assumes, and otherwise says nothing of the sort. */
function expectCaveat({ assumes }, text) {
  if (assumes) expect(text).toMatch(assumes);
  else expect(text).not.toMatch(/held at the start|(changes|events) are left out/);
}

const simulation = (tolerance, ...flags) => ({
  args: () => ["simulate", "m.epi", "--at", "4", ...flags],
  check: (row, { stdout }) => expectClose(cellOf(stdout, row.I), row.infected(4), tolerance),
});

const COMMANDS = {
  check: {
    args: () => ["check", "m.epi"],
    check: (_, { stdout }) => expect(stdout).toContain("0 errors, 0 warnings"),
  },
  analyze: {
    args: () => ["analyze", "m.epi", "--bifurcation", "b", "--json"],
    check(row, { stdout }) {
      const { r0, equilibria, sensitivity, bifurcation, notes } = JSON.parse(stdout);
      expectClose(r0.value, B / G, 1e-10);
      expect(equilibria.map(({ stability }) => stability)).toEqual(["unstable", "stable"]);
      expectClose(equilibria[1].state[row.I].value, 1 - G / B, 1e-9);
      expectClose(sensitivity.g.value, -1, 1e-8);
      expectClose(bifurcation.at, G, 1e-8);
      expect(bifurcation.direction).toBe("forward");
      expectCaveat(row, notes.join());
    },
  },
  series: {
    args: () => ["series", "m.epi", "--order", "1", "--json"],
    check({ I, firstTerm }, { stdout }) {
      const { terms, definitions } = JSON.parse(stdout);
      const numeric = terms[I][1]
        .replace(/\bM\d+/g, (name) => `(${definitions[name]})`)
        .replace(/([SI])(?:\[\d+\])?\(0\)/g, (_, state) => (state === "I" ? START : 1 - START))
        .replaceAll("Gamma", "gamma");
      const slope = B * START * (1 - START) - G * START;
      const value = math.evaluate(numeric, { b: B, g: G, u: 0, t: 2 });
      expectClose(value, slope * firstTerm, 1e-10);
    },
  },
  simulate: simulation(1e-6),
  "simulate with rk4": simulation(1e-6, "--method", "rk4"),
  "simulate with hpm": simulation(1e-4, "--method", "hpm", "--order", "20"),
  "simulate with ssa": {
    // As counts of so many people that the mean follows the equations.
    args: () => "simulate counts.epi --method ssa --runs 20 --summary --at 4".split(" "),
    check: (row, { stdout }) =>
      expectClose(cellOf(stdout, `mean(${row.I})`), PEOPLE * row.infected(4), 0.05),
  },
  "sweep of R0 and Rt": {
    args: () => `sweep m.epi --vary b=0.1,${B} --measure final(R0) --measure min(Rt)`.split(" "),
    check(row, { stdout, stderr }) {
      const b = row.infected === halvedAt2 ? B / 2 : B;
      expectClose(cellOf(stdout, "final(R0)"), B / G, 1e-10);
      expectClose(cellOf(stdout, "min(Rt)"), (b * (1 - row.infected(4))) / G, 1e-6);
      expectCaveat(row, stderr);
    },
  },
  audit: {
    args: () => ["audit", "m.epi", "m.claims"],
    status: 1,
    check(row, { stdout }) {
      expect(stdout).toContain("Holding: 3. Failing: 1. Undecided: 0.");
      expectCaveat(row, stdout.replace(/\s+/g, " "));
    },
  },
  report: {
    args: () => ["report", "m.epi", "--out", "m.md"],
    check(row, _, { read }) {
      expect(read("m.md")).toMatch(/^- \$`R_0 = .*2\.5`\$\n.*\n- Endemic equilibrium, stable/m);
      expectCaveat(row, read("m.md"));
    },
  },
  sweep: {
    args: ({ I }) => `sweep m.epi --vary b=0.1,${B} --measure R0 --measure final(${I})`.split(" "),
    check(row, { stdout, stderr }) {
      expectClose(cellOf(stdout, "R0"), B / G, 1e-10);
      expectClose(cellOf(stdout, `final(${row.I})`), row.infected(4), 1e-6);
      expectCaveat(row, stderr);
    },
  },
  fit: {
    args: ({ I }) =>
      `fit m.epi d.csv --observe y=${I} --estimate b --set b=0.4 --starts 1 --json`.split(" "),
    check(row, { stdout }) {
      const { estimates, r0, assumptions } = JSON.parse(stdout);
      expectClose(estimates.b.value, B, 1e-5);
      expectClose(r0.value, B / G, 1e-5);
      expectCaveat(row, assumptions.join());
    },
  },
  control: {
    // A control that has only a cost stays at 0, so the objective is the last I.
    args: () => ["control", "control.epi", "--json"],
    check: (row, { stdout }) => expectClose(JSON.parse(stdout).objective, row.infected(4), 1e-5),
  },
  export: {
    args: () => ["export", "m.epi", "--out", "m.xml"],
    async check(row, _, { call }) {
      await call("import", "m.xml", "--out", "back.epi");
      const { stdout } = await call("simulate", "back.epi", "--at", "4");
      expectClose(cellOf(stdout, row.I.replace(/\[(.*)\]/, "_$1")), row.infected(4), 1e-6);
    },
  },
  generate: {
    args: () => ["generate", "m.epi"],
    check(row, _, { read }) {
      const module = moduleFrom((path) => read(`generated/m/${path}`));
      const { value, assumptions, warnings } = module.reproduction();
      expectClose(value, B / G, 1e-10);
      expect(warnings).toEqual([]);
      expectCaveat(row, assumptions.join());
      expectClose(module.equilibria()[1].state[row.I], 1 - G / B, 1e-9);
      expectClose(module.solve({ at: [4] }).states[row.I][0], row.infected(4), 1e-6);
    },
  },
};

const inCounts = (spec) =>
  spec
    .replace(/(?<=[SI](?:\[k\])? = |I > )[\d.]+/g, (share) => Math.round(PEOPLE * share))
    .replace(`b = ${B}`, `b = ${B / PEOPLE}`);

const filesOf = ({ spec, I, infected }) => ({
  "m.epi": spec,
  "control.epi": `${spec}\ncontrol v = 0 to 1\nstate W = 0\nW' = v\nminimize integral(v^2) + final(${I})`,
  "counts.epi": inCounts(spec),
  "d.csv": ["t,y", ...[1, 2, 3, 4].map((t) => `${t},${infected(t)}`)].join("\n"),
  "m.claims": `claim R0 ~= 2.500
claim R0 ~= 2.475
claim endemic(${I}) ~= 0.6000
claim value(${I}, 4) ~= ${infected(4).toPrecision(6)}`,
});

describe.each(KINDS)("$kind", (row) => {
  test.each(Object.keys(COMMANDS))("%s", async (name) => {
    const { args, check, status = 0 } = COMMANDS[name];
    const space = workspace(filesOf(row));
    const result = await space.call(...args(row));
    const refusal = row.refuses[name];
    expect(result.status, result.stderr).toBe(refusal ? 2 : status);
    if (refusal) expect(result.stderr.split("\n")[0]).toMatch(refusal);
    else await check(row, result, space);
  });
});

test("the table has every command that takes a model", async () => {
  const { stdout } = await workspace().call("--help");
  const commands = [...stdout.matchAll(/^ {2}(\w+) .*[<[]spec/gm)].map(([, name]) => name);
  expect(commands.length).toBeGreaterThan(5);
  expect(Object.keys(COMMANDS)).toEqual(expect.arrayContaining(commands));
});
