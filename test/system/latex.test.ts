import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { root, workspace } from "../support/command.js";
import { HOSTILE } from "../support/hostile.js";

const inProject = (path) => readFileSync(join(root, path), "utf8");
const SOURCES = [
  "seir-east-java",
  "seir-indonesia",
  "sir-saturated",
  "sir-japan",
  "sveiqr-measles",
];

test.each([
  ...SOURCES.map((stem) => [
    stem,
    inProject(`specs/${stem}.epi`) + inProject(`examples/${stem}.claims`),
  ]),
  ["a model with long formulas", inProject("test/derive/literature/sars-quarantine.epi")],
  ["a model with markup in its texts", HOSTILE],
])("the report of %s compiles, and no line sticks out", (_, spec) => {
  const { run, exec, read } = workspace({ "m.epi": spec });
  expect(run("report", "m.epi", "--out", "r.tex").status).toBe(0);
  const { status, stdout } = exec(
    "pdflatex",
    "-interaction=nonstopmode",
    "-halt-on-error",
    "-no-shell-escape",
    "r.tex",
  );
  expect(status, stdout.slice(-1500)).toBe(0);
  expect(
    [...read("r.log").matchAll(/Overfull \\hbox \(([\d.]+)pt.*/g)]
      .filter((match) => match[1] > 10)
      .map(([line]) => line),
  ).toEqual([]);
});
