import { readFileSync } from "node:fs";
import { join } from "node:path";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { expect, test } from "vitest";
import { CATALOGUE } from "../../generator/diagnostics/catalogue.js";
import { diagnosticsPage } from "../../generator/diagnostics/explain.js";
import { bin, root, workspace } from "../support/command.js";
import { specText } from "../support/models.js";

const fileOf = (path) => readFileSync(join(root, path));

test("init writes a spec that passes its audit, and replaces nothing", async () => {
  const { call, read } = workspace({ "my model/package.json": "{}" });
  expect((await call("init", "my model")).status).toBe(0);
  expect(await call("audit", "my model\\specs\\sir.epi")).toMatchObject({ status: 0, stderr: "" });
  expect(read("my model/package.json")).toBe("{}");
  expect(await call("init", "my model")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("exists already"),
  });
});

test("explain and the docs page come from the catalogue", async () => {
  const { call } = workspace();
  expect((await call("explain", "warning[drain]")).stdout).toContain(CATALOGUE.drain.explanation);
  expect(await call("explain", "drian")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("`drain`"),
  });
  expect(String(fileOf("docs/diagnostics.md"))).toBe(diagnosticsPage());
});

test.each(["simulate m.epi --every 0.001", "sweep m.epi --vary beta=0:1:200000 --measure max(I)"])(
  "%s ends quietly when its reader leaves",
  (command) => {
    const { exec } = workspace({ "m.epi": specText("sir") });
    expect(
      exec(
        "bash",
        "-c",
        'set -o pipefail; "$@" | head -1',
        "-",
        process.execPath,
        bin,
        ...command.split(" "),
      ),
    ).toMatchObject({ status: 0, stderr: "" });
  },
);

test("the TextMate grammar tells the parts of a line apart", async () => {
  await oniguruma.loadWASM(fileOf("node_modules/vscode-oniguruma/release/onig.wasm"));
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => JSON.parse(fileOf("grammar/epi.tmLanguage.json")),
  });
  const grammar = await registry.loadGrammar("source.epi");
  const kindsOf = (line) =>
    grammar
      .tokenizeLine(line)
      .tokens.flatMap(({ scopes }) => scopes[1]?.split(".")[0] ?? [])
      .join(" ");
  expect(kindsOf('PARAM β1 = 6e-3% "a # b" # c')).toBe(
    "keyword variable keyword constant string comment",
  );
  expect(kindsOf("Infected -> : exp(t)")).toBe("variable keyword keyword support variable");
});
