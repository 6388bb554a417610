// Node takes longer to load a hundred small modules than a command takes to run, so the command is bundled.
import { rmSync } from "node:fs";
import { build } from "esbuild";

rmSync("dist/bin", { recursive: true, force: true });
await build({
  entryPoints: {
    kermack: "dist/generator/cli/main.js",
    "sweep-worker": "dist/generator/node/sweep-worker.js",
  },
  outdir: "dist/bin",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  packages: "external",
  logLevel: "warning",
});

// The script that a report embeds.
await build({
  entryPoints: { explorer: "dist/generator/report/explorer.js" },
  outdir: "dist/bin",
  bundle: true,
  minify: true,
  format: "iife",
  globalName: "explorer",
  target: "es2022",
  logLevel: "warning",
});
