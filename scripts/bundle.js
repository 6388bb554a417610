// Bundles what tsc has compiled: the command, the script of a report, and the browser's library.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";

const shared = { bundle: true, logLevel: "warning" };
const forPages = { ...shared, minify: true, target: "es2022" };

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => `${folder}/${name.replaceAll("\\", "/")}`)
    .filter((path) => statSync(path).isFile());

/** The licences of the packages that went into a bundle, which have to travel with it. */
function licencesOf({ inputs }) {
  const folderOf = (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [];
  const texts = [...new Set(Object.keys(inputs).flatMap(folderOf))].sort().flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^(licen[cs]e|notice)/i.test(name))
      .map((name) => {
        const text = readFileSync(`${folder}/${name}`, "utf8");
        return `== ${folder.replace(/.*node_modules\//, "")} ==\n\n${text}`;
      }),
  );
  return texts.join("\n\n");
}

// Node takes longer to load a hundred small modules than a command takes to run.
rmSync("dist/bin", { recursive: true, force: true });
await build({
  ...shared,
  entryPoints: {
    kermack: "dist/generator/cli/launch.js",
    "sweep-worker": "dist/generator/node/sweep-worker.js",
  },
  outdir: "dist/bin",
  format: "esm",
  platform: "node",
  packages: "external",
});

// These are what generator/node/bundles.ts loads. Each is a function of what it needs from Node.
const bundles = {
  command: "dist/generator/cli/main.js",
  handlebars: "handlebars/dist/cjs/handlebars.js",
  // Its build for browsers loads in a tenth of the time.
  mathjs: "mathjs/lib/browser/math.js",
  sucrase: "sucrase",
};
const ofCommand = await build({
  ...shared,
  entryPoints: bundles,
  outdir: "dist/bin",
  format: "cjs",
  platform: "node",
  external: ["@xmldom/xmldom", "chokidar", "piscina"],
  banner: { js: "(function (module, exports, require, bundleUrl) {" },
  footer: { js: "})" },
  define: { "import.meta.url": "bundleUrl" },
  supported: { "dynamic-import": false },
  minifyWhitespace: true,
  legalComments: "none",
  metafile: true,
});
writeFileSync("dist/bin/LICENSES.txt", licencesOf(ofCommand.metafile));

await build({
  ...forPages,
  entryPoints: ["dist/generator/report/explorer.js"],
  outfile: "dist/bin/explorer.js",
  format: "iife",
  globalName: "explorer",
});

const paths = [...filesIn("runtime"), ...filesIn("templates"), "dist/bin/explorer.js"];
const files = paths.map((path) => [path, readFileSync(path, "utf8")]);
writeFileSync(
  "dist/generator/browser/package-files.js",
  `export const PACKAGE_FILES = new Map(${JSON.stringify(files)});\n`,
);
const { metafile } = await build({
  ...forPages,
  entryPoints: ["dist/generator/index.js"],
  outfile: "dist/browser/kermack.js",
  format: "esm",
  platform: "browser",
  metafile: true,
});
writeFileSync("dist/browser/LICENSES.txt", licencesOf(metafile));

// V8 compiles a function when it is first called, so the bytecode comes from real runs.
const scratch = mkdtempSync(join(tmpdir(), "kermack-"));
const env = { ...process.env, KERMACK_SAVE_BYTECODE: "1", XDG_CACHE_HOME: scratch };
const model = ["specs/sveiqr-measles.epi", "examples/sveiqr-measles.claims"];
for (const args of [
  ["simulate", "specs/seir.epi"],
  ["report", ...model, "--out", join(scratch, "report.html")],
])
  spawnSync(process.execPath, ["dist/bin/kermack.js", ...args], { env, stdio: "ignore" });
rmSync(scratch, { recursive: true });
