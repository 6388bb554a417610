import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const shared = { testTimeout: 120_000, hookTimeout: 120_000, setupFiles: ["test/support/seed.ts"] };

// The tests run the sources, while package.json points at the build.
const alias = { "#host": fileURLToPath(new URL("generator/node/host.ts", import.meta.url)) };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          ...shared,
          alias,
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/system/**"],
          isolate: false,
        },
      },
      // These need more than Node: a registry, a browser, LaTeX, Slurm or libSBML.
      {
        test: {
          ...shared,
          alias,
          name: "system",
          include: ["test/system/*.test.ts"],
          testTimeout: 600_000,
          fileParallelism: false,
        },
      },
    ],
  },
});
