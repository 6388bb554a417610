import { existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { specText } from "../support/models.js";

test("output is stable, stale output is found, and a failure leaves it whole", async () => {
  const { call, read, write, path } = workspace({ "specs/sir.epi": specText("sir") });
  expect((await call("generate", "--check")).status).toBe(1);
  expect(existsSync(path("generated"))).toBe(false);
  expect((await call("generate")).status).toBe(0);
  expect((await call("generate", "--check")).status).toBe(0);
  expect(read("generated/sir/FORMULAS.md")).toContain("R0 = beta/gamma");

  const before = read("generated/sir/model.ts");
  write("specs/sir.epi", specText("sir").replace("0.3", "0.4"));
  write("specs/broken.epi", "state S = x");
  expect(await call("generate")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("broken.epi:1:11: error[unknown-name]"),
  });
  expect(read("generated/sir/model.ts")).toBe(before);
  expect(readdirSync(path("generated"))).toEqual(["sir"]);
});

test("a file that Kermack did not generate is never overwritten", async () => {
  const { call, read } = workspace({
    "sir.epi": specText("sir"),
    "generated/sir/index.ts": "mine",
  });
  expect(await call("generate", "sir.epi")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("not-generated"),
  });
  expect(read("generated/sir/index.ts")).toBe("mine");
});
