import { expect, onTestFinished, test, vi } from "vitest";
import { SymbolicAnalysis } from "../../generator/derive/symbolic-analysis.js";
import { host } from "../../generator/node/host.js";
import { model, specText } from "../support/models.js";

test("a report of a model with scenarios makes one analysis and one module", () => {
  const analyses = vi.spyOn(SymbolicAnalysis.prototype, "nextGeneration");
  const modules = vi.spyOn(host, "sucrase");
  onTestFinished(() => void vi.restoreAllMocks());
  const { files } = model(specText("seir-indonesia")).report("r.html", "claim R0 ~= 0.794");
  expect(files["r.html"]).toContain("restricted_31");
  expect(new Set(analyses.mock.contexts).size).toBe(1);
  expect(modules).toHaveBeenCalledTimes(1);
});
