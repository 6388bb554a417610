import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { build, createServer } from "vite";
import { expect, onTestFinished, test } from "vitest";
import kermack from "../../generator/node/vite.js";
import { root, workspace } from "../support/command.js";
import { expectClose } from "../support/models.js";
import { until } from "../support/process.js";

const spec = (rate) => `param k = ${rate}\ninput u = step from "u.csv"\nstate x = 1\nx' = -k*u*x`;
const MAIN =
  'import { solve } from "./decay.epi";\nexport const x: number | undefined = solve({ at: [1] }).states.x[0];\n';
const project = (more) =>
  workspace({
    "package.json": '{ "type": "module" }',
    "src/decay.epi": spec(2),
    "src/u.csv": "0,1",
    "src/main.ts": MAIN,
    ...more,
  });
const configOf = ({ folder }) => ({
  root: folder,
  configFile: false,
  logLevel: "silent",
  plugins: [kermack()],
});
const tool = (path) => join(root, "node_modules", path);

test("a Vite build runs, and its import has types", async () => {
  const space = project({
    "src/typo.ts": 'import { solve } from "./decay.epi";\nsolve({ params: { kk: 1 } });',
  });
  await build({
    ...configOf(space),
    build: { lib: { entry: "src/main.ts", formats: ["es"], fileName: "main" } },
  });
  expectClose(
    Number(
      space.exec(process.execPath, "-e", 'import("./dist/main.js").then(({ x }) => console.log(x))')
        .stdout,
    ),
    Math.exp(-2),
    1e-8,
  );
  const { stdout } = space.exec(
    process.execPath,
    tool("typescript/bin/tsc"),
    ..."--noEmit --strict --module preserve --target es2022 src/main.ts src/typo.ts".split(" "),
  );
  expect(stdout.trim().split("\n")).toEqual([expect.stringMatching(/^src\/typo.ts.*'kk'/)]);
});

test("an error in the spec fails the build with its diagnostic", async () => {
  const space = project({ "src/decay.epi": spec("j") });
  await expect(
    build({ ...configOf(space), build: { lib: { entry: "src/main.ts", formats: ["es"] } } }),
  ).rejects.toThrow(/1:11: error\[unknown-name\]/);
});

test("the development server takes up a changed spec or table", async () => {
  const space = project();
  const server = await createServer({
    ...configOf(space),
    server: { middlewareMode: true, ws: false },
  });
  onTestFinished(() => server.close());
  const reaches = (rate) =>
    until(
      async () => Math.abs((await server.ssrLoadModule("/src/main.ts")).x - Math.exp(-rate)) < 1e-8,
    );
  await reaches(2);
  space.write("src/decay.epi", spec(3));
  await reaches(3);
  space.write("src/u.csv", "0,0.5");
  expect(await reaches(1.5)).toBe(true);
});

test("Vitest imports a spec", () => {
  const space = project({
    "node_modules/.keep": "",
    "vitest.config.js":
      'import kermack from "kermack/vite";\nexport default { plugins: [kermack({ types: false })] };',
    "a.test.js":
      'import { x } from "./src/main.ts";\ntest("decay", () => expect(x).toBeCloseTo(Math.exp(-2), 8));',
  });
  symlinkSync(root, space.path("node_modules/kermack"), "junction");
  const { status, stderr } = space.exec(
    process.execPath,
    tool("vitest/vitest.mjs"),
    "run",
    "--globals",
  );
  expect(status, stderr).toBe(0);
});
