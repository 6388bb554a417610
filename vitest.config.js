import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const shared = { testTimeout: 120_000, hookTimeout: 120_000, setupFiles: ["test/support/seed.ts"] };

// The tests run the sources, while package.json points at the build.
const alias = { "#host": fileURLToPath(new URL("generator/node/host.ts", import.meta.url)) };

export default defineConfig({
  test: {
    // Vitest would leave one core idle, which is half of a small machine.
    maxWorkers: availableParallelism(),
    projects: [
      {
        test: {
          ...shared,
          alias,
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/system/**", "test/docs.test.ts", "test/stress.test.ts"],
          isolate: false,
        },
      },
      // Every example in the documentation, each through the built command.
      { test: { ...shared, alias, name: "docs", include: ["test/docs.test.ts"] } },
      // Huge specs in a small heap.
      { test: { ...shared, alias, name: "stress", include: ["test/stress.test.ts"] } },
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
