import { posix } from "node:path";
import { expect, test } from "vitest";
import { runtimeSources } from "../../generator/host/templates.js";

// ESLint keeps the folders in order. This looks within them too, and counts imports of types.
test("the runtime has no import circle", () => {
  const importsOf = ([path, text]) =>
    [...text.matchAll(/ from "(\..*)\.js";/g)].map(([, to]) => posix.join(path, "..", `${to}.ts`));
  const left = new Map([...runtimeSources()].map((file) => [file[0], importsOf(file)]));
  expect(left.get("runtime/solve/solver.ts")).toContain("runtime/core/problem.ts");
  // Whatever is on no circle, and imports none, can be peeled off.
  for (let round = left.size; round > 0; round--)
    for (const [path, imports] of left) if (!imports.some((to) => left.has(to))) left.delete(path);
  expect([...left.keys()]).toEqual([]);
});
