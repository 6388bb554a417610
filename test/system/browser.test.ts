import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { buildSync } from "esbuild";
import { afterAll, expect, test } from "vitest";
import { launchChromium } from "../support/chromium.js";
import { workspace } from "../support/command.js";
import { expectClose, model, specText } from "../support/models.js";

const browser = await launchChromium();
afterAll(() => browser.close());

/** A blank page that has imported `kermack/browser`, with no way to fetch anything else. */
const page = await browser.newPage();
const problems = [];
page.on("pageerror", (error) => problems.push(error.message));
page.on("request", (request) => request.url().startsWith("blob:") || problems.push(request.url()));
await page.evaluate(
  async (source) => {
    const url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    // Vitest would rewrite an import in this function.
    globalThis.kermack = await new Function("url", "return import(url)")(url);
  },
  readFileSync(createRequire(import.meta.url).resolve("kermack/browser"), "utf8"),
);

/** Runs a function of the compiled model in the page. */
async function inPage(spec, use, tables = {}) {
  const options = `{ readFile: (path) => (${JSON.stringify(tables)})[path] }`;
  const result = await page.evaluate(
    `(${use})(kermack.compile(${JSON.stringify(spec)}, ${options}).model)`,
  );
  expect(problems).toEqual([]);
  return result;
}

const SIS = `param b = 0.5, g = 0.2
state S = 0.99, I = 0.01
infected I
S -> I : b*S*I
I -> S : g*I
time 0 to 20`;

test("a spec with a mistake gives its diagnostics", async () => {
  const [first] = await page.evaluate(`kermack.compile("state x = 1\\nx' = -k*x").diagnostics`);
  expect(first).toMatchObject({ code: "unknown-name", line: 2, column: 7 });
});

test("its ensembles give the bits of Node's, in WebAssembly and where a policy forbids that", async () => {
  const batch = (m) => {
    const b = Array.from({ length: 3001 }, (_, run) => run / 3000);
    return [...m.ensemble({ vary: { b }, measures: ["max(I)"] }).measures["max(I)"]];
  };
  const expected = batch(model(SIS));
  await page.evaluate(() => {
    const { Instance } = WebAssembly;
    globalThis.instances = 0;
    WebAssembly.Instance = function (...args) {
      globalThis.instances++;
      return new Instance(...args);
    };
  });
  expect(await inPage(SIS, batch)).toEqual(expected);
  expect(await page.evaluate("instances")).toBeGreaterThan(0);

  const { write, path } = workspace(model(SIS).generate().files);
  write("main.ts", `import * as m from "./index.js"; globalThis.result = (${batch})(m);`);
  const [{ text }] = buildSync({
    entryPoints: [path("main.ts")],
    bundle: true,
    write: false,
  }).outputFiles;
  const guarded = await browser.newPage();
  await guarded.setContent(
    `<meta http-equiv="Content-Security-Policy" content="script-src 'unsafe-inline'">
    <script>addEventListener("securitypolicyviolation", (event) => (globalThis.blocked = event.blockedURI));
    ${text}</script>`,
  );
  expect(await guarded.evaluate("result")).toEqual(expected);
  await expect.poll(() => guarded.evaluate("globalThis.blocked")).toBe("wasm-eval");
});

test("it analyses", async () => {
  const { r0, equilibria } = await inPage(SIS, (m) => m.analyze());
  expect(r0).toMatchObject({ formula: "b*(S(0) + I(0))/g", value: 2.5 });
  expectClose(equilibria[1].state.I.value, 0.6);
});

test("it audits, with the second opinion", async () => {
  const { claims } = await inPage(SIS, (m) => m.audit("claim endemic(S) = g/b\nclaim R0 = g/b"));
  expect(claims.map(({ verdict, confirmedByMathjs }) => [verdict, confirmedByMathjs])).toEqual([
    ["holds", true],
    ["fails", true],
  ]);
});

test("it simulates", async () => {
  const infected = await inPage(SIS, (m) => m.simulate({ at: [20] }).states.I[0]);
  expectClose(infected, 0.6 / (1 + 59 * Math.exp(-0.3 * 20)), 1e-7);
});

test("it reads tables, and analyses a large model through its module", async () => {
  const spec = `index k = 1..30
param b[k] = from "b.csv"
state S[k] = 1, I[k] = 0.001
infected I
S[a] -> I[a] : b[a]*S[a]*I[a]
I[a] -> : I[a]/10`;
  const table = Array.from({ length: 30 }, (_, k) => (k + 1) / 100).join(",");
  expectClose(await inPage(spec, (m) => m.analyze().r0.value, { "b.csv": table }), 3, 1e-9);
});

test("it factors what only nerdamer can", async () => {
  const spec = "state x = 0\nx' = 6 - 11*x + 6*x^2 - x^3";
  const { equilibria } = await inPage(spec, (m) => m.analyze());
  expect(equilibria.map(({ state }) => state.x.formula)).toEqual(["1", "2", "3"]);
});

test("modules, reports, fits and SBML are as in Node", async () => {
  const all = (m) => ({
    module: m.generate().files,
    report: m.report("r.md").files["r.md"],
    hasSliders: m.report("r.html").files["r.html"].includes("explorer.start"),
    xml: m.toSbml().xml,
    beta: m
      .fit("t,I\n0,10\n5,26\n10,66\n", { estimate: ["beta"] })
      .estimates.beta.value.toPrecision(6),
  });
  expect(await inPage(specText("sir"), all)).toEqual(all(model(specText("sir"))));
});
