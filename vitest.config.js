import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const root = fileURLToPath(new URL(".", import.meta.url)).replaceAll("\\", "/");

// The tests name the sources and run their build, which Node loads itself: through Vitest's
// module runner the algebra is much slower.
const shared = {
  alias: [{ find: /^(?:\.\.\/)+((?:generator|runtime)\/.*\.js)$/, replacement: `${root}dist/$1` }],
  server: { deps: { external: [/\/dist\/(?:generator|runtime)\//] } },
  setupFiles: ["test/support/seed.ts"],
  testTimeout: 120_000,
  hookTimeout: 120_000,
};

export default defineConfig({
  test: {
    // Vitest would leave one core idle, which is half of a small machine.
    maxWorkers: availableParallelism(),
    projects: [
      {
        test: {
          ...shared,
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/system/**", "test/docs.test.ts", "test/stress.test.ts"],
          isolate: false,
        },
      },
      // Every example in the documentation, each through the built command.
      { test: { ...shared, name: "docs", include: ["test/docs.test.ts"] } },
      // Huge specs in a small heap.
      { test: { ...shared, name: "stress", include: ["test/stress.test.ts"] } },
      // These need more than Node: a registry, a browser, LaTeX, Slurm or libSBML.
      {
        test: {
          ...shared,
          name: "system",
          include: ["test/system/*.test.ts"],
          testTimeout: 600_000,
          fileParallelism: false,
        },
      },
    ],
  },
});
