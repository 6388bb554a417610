import { existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { bin, workspace } from "../support/command.js";
import { started, until } from "../support/process.js";

const decay = (rate) => `param k = ${rate}\nstate x = 1\nx' = -k*x`;

test("watching regenerates what changed, outlives errors, and removes only its own files", async () => {
  const tabled = 'input u = step from "../data/u.csv"\nstate x = 0\nx\' = u';
  const space = workspace({
    "specs/a.epi": decay(1),
    "specs/b.epi": tabled,
    "data/u.csv": "0,1",
    "generated/a/notes.txt": "mine",
  });
  const { write, read, path } = space;
  const watcher = started(space, process.execPath, bin, "generate", "--watch");
  const after = async (change, words) => {
    watcher.output = "";
    change();
    await until(() => watcher.output.includes(words));
  };
  await until(() => watcher.output.includes("watching"));
  const untouched = statSync(path("generated/b/model.ts")).mtimeMs;
  await after(() => write("specs/a.epi", decay(12345)), "generated generated/a");
  expect(watcher.output).not.toContain("generated/b");
  expect(statSync(path("generated/b/model.ts")).mtimeMs).toBe(untouched);
  await after(() => write("specs/a.epi", decay("(")), "error[syntax]");
  expect(read("generated/a/model.ts")).toContain("12345");
  await after(() => write("data/u.csv", "0,54321"), "generated generated/b");
  expect(read("generated/b/model.ts")).toContain("54321");
  await after(() => write("specs/new é/c.epi", decay(2)), "generated generated/c");
  await after(() => rmSync(path("specs/a.epi")), "removed generated/a");
  expect(readdirSync(path("generated/a"))).toEqual(["notes.txt"]);
  expect(existsSync(path("generated/b/index.ts"))).toBe(true);
  await after(() => rmSync(path("specs"), { recursive: true }), "warning[missing-folder]");
  await after(() => write("specs/d.epi", decay(3)), "generated generated/d");
  await after(() => write("specs/d.epi", decay(4)), "generated generated/d");
});
