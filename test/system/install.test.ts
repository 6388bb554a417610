import { readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { root, workspace } from "../support/command.js";
import { specText } from "../support/models.js";

const PROGRAM = `import { compile } from "kermack";
console.log(compile(process.argv[2]).model.analyze().r0.formula);`;

function expectWorking(sourceOf) {
  const project = workspace({
    "package.json": '{ "type": "module" }',
    "specs/sir.epi": specText("sir"),
    "use.js": PROGRAM,
  });
  const installed = project.exec("npm", "install", sourceOf(project));
  expect(installed.status, installed.stderr).toBe(0);
  expect(project.exec("npx", "kermack", "generate")).toMatchObject({ status: 0 });
  expect(project.exec("npx", "kermack", "simulate", "specs/sir.epi", "--at", "0").stdout).toBe(
    "t,S,I,R\n0,990,10,0\n",
  );
  expect(project.exec(process.execPath, "use.js", specText("sir")).stdout).toBe("beta/gamma\n");
}

test("the package works when installed from npm pack", () => {
  expectWorking(({ exec, folder }) => {
    exec("npm", "pack", root);
    return readdirSync(folder).find((name) => name.endsWith(".tgz"));
  });
});

test("the package works when installed from a git URL", () => {
  expectWorking(() => `git+${pathToFileURL(root)}`);
});

test("a project from init installs, builds and passes its test", () => {
  const { run, exec } = workspace();
  run("init");
  const { status, stdout, stderr } = exec("sh", "-c", "npm install && npm test");
  expect(status, stdout + stderr).toBe(0);
  expect(stdout).toMatch(/pass 2/);
});
