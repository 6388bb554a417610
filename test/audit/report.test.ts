import { expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { HOSTILE } from "../support/hostile.js";
import { model, specText } from "../support/models.js";

test("a report has every part and every kind of figure", () => {
  const { files } = model(specText("sir-saturated")).report("r.md", "claim R0 = beta");
  const figures =
    "flows eigenvalues sensitivity bifurcation series hbar-curve time-series scenarios vary-1 vary-2 phase-portrait".split(
      " ",
    );
  expect(Object.keys(files)).toEqual(["r.md", ...figures.map((name) => `r-figures/${name}.svg`)]);
  expect(files["r.md"].match(/^## .*/gm).join("")).toBe(
    "## Summary## Model## Equations## Well-posedness## Jacobian## Reproduction number## Equilibria and stability## Global stability## Sensitivity## Bifurcation## Series terms## Simulations## Audit",
  );
  expect(Object.values(files).join()).not.toMatch(/NaN|undefined|Infinity/);
});

test("a description stays text in every format", () => {
  const [html, tex, md] = ["r.html", "r.tex", "r.md"].map(
    (name) => model(HOSTILE).report(name).files[name],
  );
  expect([html.match(/<\/script/g).length, html.includes("<img")]).toEqual([1, false]);
  expect(tex).toContain("\\textbackslash{}input\\{x\\}");
  expect(tex).not.toContain("\\input");
  expect(md).not.toMatch(/(?<!\\)(<img|<\/script|\[c\])/);
});

test("a model without values gets its formulas, and says why it has no runs", () => {
  const page = model("param b, g\nstate S, I\ninfected I\nS -> I : b*S*I\nI -> S : g*I").report(
    "r.html",
  ).files["r.html"];
  expect([
    page.includes("<math"),
    page.includes("The spec cannot be run"),
    page.includes("<script"),
  ]).toEqual([true, true, false]);
});

test("simulate --plot draws labelled curves on a log scale", async () => {
  const { call, read } = workspace({ "sir.epi": specText("sir") });
  expect(
    (await call("simulate", "sir.epi", "--plot", "run.svg", "--log", "--show", "I,R")).status,
  ).toBe(0);
  expect(
    read("run.svg")
      .match(/>[^<>]+(?=<\/text>)/g)
      .slice(-4),
  ).toEqual([">t", ">value (log scale)", ">I", ">R"]);
});
