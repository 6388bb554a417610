import { expect, test } from "vitest";
import { CATALOGUE } from "../../generator/diagnostics/catalogue.js";
import { compile, formatDiagnostic } from "../../generator/index.js";
import { codesOf } from "../support/models.js";

test.each(Object.entries(CATALOGUE).filter(([, { example }]) => example))(
  "the catalogue's example gives %s",
  (code, { example }) => {
    expect(
      compile(example)
        .model?.check()
        .map((found) => found.code) ?? codesOf(example),
    ).toContain(code);
  },
);

test("a diagnostic has its place, its line, a caret and a suggestion", () => {
  const [found] = compile("param beta = 1\nstate S = 1\nS -> : bata*S", {
    name: "m.epi",
  }).diagnostics;
  expect(formatDiagnostic(found).split("\n")).toEqual([
    "m.epi:3:8: error[unknown-name]: unknown name `bata`",
    "  3 | S -> : bata*S",
    "    |        ^^^^",
    "  help: Did you mean `beta`?",
  ]);
});

test("all errors of a stage come together", () => {
  const lines = (text) => compile(text).diagnostics.map(({ line }) => line);
  expect(lines("state S = (1\nparam a = \nS' = 2 $ 3\nparam ok = 1")).toEqual([1, 3]);
  expect(lines("state S = x\nS' = y\nlet a = z")).toEqual([1, 2, 3]);
});

test.each([
  ["param a = b\nparam b = a\nstate S = 1", "cycle"],
  ["param a = S\nstate S = 1", "wrong-kind"],
  ["param a = 1\nstate S = 1\nS' = a(t)", "wrong-kind"],
  ["state S = 1\nS' = S > 1", "wrong-kind"],
  ["state S = 1\nS' = 1\nS' = 2", "duplicate"],
  ["state S = 1\nS' = exp(1, 2)", "syntax"],
  ["state S = 1\nS' = 1\ntime 5 to 2", "bad-value"],
  ["param q = 0.5\nstate S = 1\nD^q S = 1\nscenario high: q = 2", "bad-order"],
  ["state S = 1\nS' = 1\nguess S = S", "wrong-kind"],
])("%j is refused", (text, code) => {
  expect(codesOf(text)).toContain(code);
});

test("overrides are checked like the spec", () => {
  const text = "param q = 0.5\nstate S = 1\nD^q S = 1";
  expect(codesOf(text, { set: { q: 0 } })).toEqual(["bad-order"]);
  expect(codesOf(text, { set: { p: 1 } })).toEqual(["unknown-name"]);
  expect(codesOf(text, { scenario: "none" })).toEqual(["unknown-name"]);
});
