// Bundles what tsc has compiled: the command, the script of a report, and the browser's library.
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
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
    kermack: "dist/generator/cli/main.js",
    "sweep-worker": "dist/generator/node/sweep-worker.js",
  },
  outdir: "dist/bin",
  splitting: true,
  format: "esm",
  platform: "node",
  packages: "external",
});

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
