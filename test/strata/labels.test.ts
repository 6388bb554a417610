import { expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { codesOf, expectClose, model } from "../support/models.js";

const decay = (labels, more = "") =>
  `index g = ${labels}\nparam k[g] = 1\nstate x[g] = 1\nx[a] -> : k[a]*x[a]\ntime 0 to 1\n${more}`;
const columnsOf = (spec) => Object.keys(model(spec).simulate({ at: [0] }).states);

test.each([
  ["0-17, 18-64, 65+", "x[0-17] x[18-64] x[65+]"],
  ["<1, 1–4, 80plus, ≥90", "x[<1] x[1-4] x[80plus] x[>=90]"],
  ['"New York", São_Paulo, 65 and over "cities"', "x[New York] x[Sao_Paulo] x[65 and over]"],
  ['"Korea, South", "[0,5)", "$&"', 'x["Korea, South"] x["[0,5)"] x["$&"]'],
  ["0, 5, 10", "x[0] x[5] x[10]"],
  ["2020, 2021", "x[2020] x[2021]"],
])("each column of %s can be typed as it is shown", (labels, shown) => {
  const columns = columnsOf(decay(labels));
  expect(columns.join(" ")).toBe(shown);
  for (const column of columns) {
    const spec = decay(labels, `output y = ${column}`);
    const run = model(spec, { set: { [column.replace("x", "k")]: 2 } }).simulate({ at: [1] });
    expectClose(run.outputs.y[0], Math.exp(-2), 1e-6);
    expect(Object.values(run.states).filter(([x]) => x < 0.2)).toHaveLength(1);
  }
});

test("a difference stays one on a numbered index, beside a label that looks the same", () => {
  const spec = `index g = 5-1, 7+\nindex k = 1..5\nparam a[g] = [10, 20], b[k] = k
state x = a[5-1] + b[5-1] + a[2] + a[7 +]\nx' = 0`;
  expect(model(spec).simulate({ at: [0], to: 1 }).states.x[0]).toBe(54);
});

test("a stratum is compared with a label", () => {
  const spec = `index g = 0-17, 18-64, 65+
state x[a in g] = if(a >= 18-64, 1, 0) + if(a == "65+", 10, 0)\nx' = 0`;
  const { states } = model(spec).simulate({ at: [0], to: 1 });
  expect(Object.values(states).map(([x]) => x)).toEqual([0, 1, 11]);
});

test.each([
  ["0-17, 18+", "output y = x[18-17]", "bad-index"],
  ["0-17, 18+", "output y = x[19+]", "bad-index"],
  ["0-17, 18+", "output y = sum(a in g, if(a >= 18, x[a], 0))", "bad-index"],
  ["0, 5, 10", "output y = x[1]", "bad-index"],
  ["0, 5, 10", "output y = sum(a in g, a*x[a])", "ambiguous"],
  ["0-4, 0–4", "", "duplicate"],
  ["child adult, senior", "", "syntax"],
  ["1-50", "", "syntax"],
  ["1, 2, ..., 9", "", "syntax"],
  ['"", a', "", "bad-index"],
])("%s with `%s` is refused", (labels, more, code) => {
  expect(codesOf(decay(labels, more))).toEqual([code]);
});

test("options take labels", async () => {
  const { call } = workspace({
    "m.epi": decay("<5, 5-64, >=65"),
    "d.csv": `t,x[≥65]\n${[0, 1, 2, 3].map((t) => `${t / 4},${Math.exp(-t / 2)}`).join("\n")}`,
  });
  const fit = await call("fit", "m.epi", "d.csv", "--estimate", "k[>=65]=0:9", "--json");
  expectClose(JSON.parse(fit.stdout).estimates["k[>=65]"].value, 2, 1e-5);
  const sweep = await call("sweep", "m.epi", "--vary", "k[>=65]=3", "--measure", "min(x[>=65])");
  expectClose(Number(sweep.stdout.split(/[,\n]/)[3]), Math.exp(-3), 1e-5);
  const plot = await call("simulate", "m.epi", "--plot", "p.svg", "--show", "x[5–64],x[<5]");
  expect(plot.stderr).toBe("");
});

test("labels stay text in LaTeX, pages and SBML", () => {
  const compiled = model(decay('65+, <5, "</script>\\input{x} 5% 中"'));
  const tex = compiled.report("r.tex").files["r.tex"];
  expect(tex).toContain("x_{\\text{65+}}");
  expect(tex).not.toMatch(/\\input\{x|[^\\]5%|中/);
  expect(compiled.report("r.html").files["r.html"]).not.toContain("</script>\\");
  expect(compiled.toSbml().xml).toMatch(/id="x_65plus"[^]*id="x_under5"/);
});
