import { expect, test } from "vitest";
import { compile } from "../../generator/index.js";
import { workspace } from "../support/command.js";
import { expectClose, model } from "../support/models.js";

const HEAD =
  "param beta = 2, mu = 3, mu_i = 5, alpha1 = 7, Lambda = 11\nstate S = 13, I = 17, x = 0\nS' = 0\nI' = 0\n";
const slopeOf = (text) => model(text).simulate({ at: [1] }).states.x[0];

test.each([
  ["x′ = Λ − µ·S + μ_i × α₁ ÷ β", 11 - 39 + 17.5],
  ["dx/dt = I² – 2mu + 2 mu**2;", 289 - 6 + 18],
  ["x’ = beta S I + (mu + 1) S + beta(1 - mu)", 442 + 52 - 4],
  ["x'\u00A0= β[S + {I − 1}]", 58],
  ["x' = βSI", 442],
  [" → x : 𝛽𝑆 “from Word”", 26],
  [
    "PARAM a = 0,32\nParam b = 270,129,572\nparam c = 6,25 × 10^-3\nx' = a + b + c",
    270129572.32625,
  ],
])("%s", (text, slope) => expectClose(slopeOf(HEAD + text), slope));

test.each([
  ["x' = S/beta I", ["(S/beta)*I", "S/(beta*I)"]],
  ["param a = 24,836\nx' = a", ["24836", "24.836"]],
  ["param E = 1\nx' = 2E-3", ["2*E - 3", "2*10^-3"]],
  ["param a = 1, ab = 1, bc = 1, c = 1\nx' = abc", ["a*bc", "ab*c"]],
])("%s shows both readings", (text, readings) => {
  const [{ code, message, help }] = compile(HEAD + text).diagnostics;
  expect(code).toBe("ambiguous");
  for (const reading of readings) expect(message + help).toContain(reading);
});

test.each([
  ["UTF-16", (text) => Buffer.from(text, "utf16le")],
  ["UTF-16 with a mark", (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
  [
    "Windows-1252 with CR",
    (text) => Buffer.from(text.replaceAll("\n", "\r").replace("–", "\x96"), "latin1"),
  ],
])("a spec saved as %s", (_, saved) => expectClose(slopeOf(saved(`${HEAD}x'\t= S – µ`)), 10));

test("values in options are read as in a spec", () => {
  const { run } = workspace({ "m.epi": `${HEAD}x' = beta*mu\ntime 0 to 1` });
  expect(
    run("sweep", "m.epi", "--set", "β = 0,5", "--vary", "µ=2,5; 50%", "--measure", "final(x)")
      .stdout,
  ).toBe("mu,final(x)\n2.5,1.25\n0.5,0.25\n");
  expect(run("simulate", "m.epi", "--set", "S=24,836").stderr).toContain("error[ambiguous]");
});
