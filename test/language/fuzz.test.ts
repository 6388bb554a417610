import fc from "fast-check";
import { expect, test } from "vitest";
import { timeSeriesOf } from "../../generator/formats/series-table.js";
import { readTable } from "../../generator/formats/table.js";
import { compile, formatDiagnostic, importSbml, KermackError } from "../../generator/index.js";
import { formulas, SMOOTH } from "../support/arbitraries.js";
import { HOSTILE } from "../support/hostile.js";
import { math } from "../support/mathjs.js";
import { expectClose, model, specText } from "../support/models.js";
import { loadModule } from "../support/module.js";
import { EXPORTED } from "../support/sbml.js";

const runs = (factor) => ({ numRuns: Math.ceil(factor * fc.readConfigureGlobal().numRuns) });
const WORDS =
  `param state let output index input infected dfe order time at scenario guess claim from to in sum if new step S I t age gamma
  β ² D^ d /dt ' -> : = ~= < , ; . .. ( ) [ ] { } + - * / ^ % " # 0 1 2.5 1e999 1,5 __proto__`.split(
    /\s+/,
  );
const word = fc.constantFrom(...WORDS, " ", "\n");

/** A good text with a few pieces cut out or put in. */
const damaged = (texts, piece) =>
  fc
    .tuple(
      fc.constantFrom(...texts),
      fc.array(fc.tuple(fc.nat(9999), fc.nat(12), piece), { minLength: 1, maxLength: 3 }),
    )
    .map(([text, edits]) =>
      edits.reduce(
        (own, [place, cut, added]) =>
          own.slice(0, place % own.length) + added + own.slice((place % own.length) + cut),
        text,
      ),
    );

/** `internal` is Kermack's own fault, whatever the input. */
function expectNoFault(diagnostics) {
  expect(diagnostics.filter(({ code }) => code === "internal")).toEqual([]);
}

function resultOrDiagnostics(action) {
  try {
    const result = action();
    expect(result).toBeDefined();
    expectNoFault(result.diagnostics ?? []);
  } catch (error) {
    if (!(error instanceof KermackError)) throw error;
    expect(error.diagnostics.map(formatDiagnostic).join()).toMatch(/error\[/);
    expectNoFault(error.diagnostics);
  }
}

test("any bytes give a model or diagnostics", () => {
  const specs = fc.oneof(
    fc.uint8Array(),
    fc.string({ unit: "binary" }),
    fc.array(word, { size: "medium" }).map((words) => `state S = 1\n${words.join(" ")}`),
    {
      weight: 4,
      arbitrary: damaged([specText("sir"), specText("seir-east-java"), EXPORTED.everything], word),
    },
  );
  fc.assert(
    fc.property(specs, (spec) => {
      const compiled = compile(spec);
      expect(!!compiled.model).toBe(
        !compiled.diagnostics.some(({ severity }) => severity === "error"),
      );
      compiled.diagnostics.forEach(formatDiagnostic);
      expectNoFault(compiled.diagnostics);
      if (compiled.model) resultOrDiagnostics(() => compiled.model.simulate({ maxSteps: 200 }));
    }),
    runs(10),
  );
});

test("a damaged spec that still loads can be analysed, generated and exported, or gives diagnostics", () => {
  const specs = damaged(
    [specText("sir"), specText("host-vector"), HOSTILE, EXPORTED.everything],
    word,
  )
    .map((spec) => compile(spec).model)
    .filter(Boolean);
  fc.assert(
    fc.property(specs, (own) =>
      [own.analyze, own.series, own.generate, own.toSbml].forEach((action) =>
        resultOrDiagnostics(action),
      ),
    ),
    runs(0.08),
  );
});

test("any bytes give a table or diagnostics", () => {
  const piece = fc.constantFrom(...'",;\t\n\r#.-/ 0e%', "13", "Mar", "sep=", "\0");
  const tables = fc.oneof(
    fc.uint8Array(),
    damaged(["date,y\n2020-03-01,1.5\n2020-03-02,2\n", 't;y\n01/03/20;1,5\n14/03/20;"2"\n'], piece),
  );
  fc.assert(
    fc.property(tables, (table) =>
      resultOrDiagnostics(() => timeSeriesOf(readTable("d.csv", table), ["y"], {}, 0)),
    ),
    runs(10),
  );
});

test("damaged SBML gives a spec or diagnostics", () => {
  const { xml } = model(EXPORTED.everything).toSbml();
  const lines = xml.replaceAll("><", ">\n<").split("\n");
  const without = fc
    .array(fc.nat(lines.length), { maxLength: 6 })
    .map((cuts) =>
      lines.filter((line, at) => !cuts.includes(at) || !/\/>|.<\//.test(line)).join(""),
    );
  fc.assert(
    fc.property(
      fc.oneof(without, damaged([xml], fc.constantFrom("", "<", "0", "t", '"'))),
      (text) => resultOrDiagnostics(() => importSbml(text)),
    ),
    runs(1),
  );
});

test("a random model's module type-checks and agrees with mathjs", () => {
  const formula = formulas(["a", "b", "x", "y", "t"], [...SMOOTH, "abs(#)", "max(#, a)"]);
  const values = { a: 0.7, b: 1.3, x: 0.4, y: 1.9, t: 0.6 };
  fc.assert(
    fc.property(formula, formula, formula, (shared, flow, equation) => {
      const { rhs } = loadModule(
        `param a = 0.7, b = 1.3\nstate x = 1, y = 1\nlet u = ${shared}\nx -> : u*${flow}\ny' = u + ${equation}`,
      );
      const [u, out, own] = [shared, flow, equation].map((text) =>
        math.evaluate(text, { ...values }),
      );
      const [dx, dy] = rhs(values.t, [values.x, values.y]);
      expectClose(dx, -u * out, 1e-9, 1e-9);
      expectClose(dy, u + own, 1e-9, 1e-9);
    }),
    runs(0.1),
  );
});
