import { defineConfig } from "vitest/config";

const shared = { testTimeout: 120_000, hookTimeout: 120_000, setupFiles: ["test/support/seed.js"] };

export default defineConfig({
  test: {
    projects: [
      {
        test: { ...shared, name: "unit", include: ["test/**/*.test.js"], exclude: ["test/system/**"], isolate: false },
      },
      // These need more than Node: a registry, a browser, LaTeX, Slurm or libSBML.
      {
        test: {
          ...shared,
          name: "system",
          include: ["test/system/*.test.js"],
          testTimeout: 600_000,
          fileParallelism: false,
        },
      },
    ],
  },
});
