import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect, test } from "vitest";
import { root } from "./support/command.js";

const sources = ["generator", "runtime"].flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join(root, folder, name)),
);

/** Type-only imports, re-exports and `import()` count too. */
function importsOf(file) {
  const found = readFileSync(file, "utf8").matchAll(/\b(?:from |import |import\()"(\.[^"]+)\.js"/g);
  return Array.from(found, ([, path]) => join(dirname(file), `${path}.ts`));
}

/** One circle for each edge that leads back into the path of a depth-first search. */
function circlesIn(graph) {
  const circles = [];
  const finished = new Set();
  const visit = (node, path) => {
    if (path.includes(node)) circles.push([...path.slice(path.indexOf(node)), node]);
    else if (!finished.has(node)) {
      for (const next of graph.get(node) ?? []) visit(next, [...path, node]);
      finished.add(node);
    }
  };
  for (const node of graph.keys()) visit(node, []);
  return circles;
}

test("the search finds a circle, and takes a diamond for none", () => {
  const graph = new Map(Object.entries({ a: ["b", "c"], b: ["d"], c: ["d"], d: ["e"], e: ["d"] }));
  expect(circlesIn(graph)).toEqual([["d", "e", "d"]]);
});

test("no source file imports itself through others", () => {
  const graph = new Map(sources.map((file) => [file, importsOf(file)]));
  expect(graph.get(join(root, "generator/algebra/field.ts"))).not.toHaveLength(0);
  const shown = (circle) => circle.map((file) => relative(root, file)).join(" → ");
  expect(circlesIn(graph).map(shown)).toEqual([]);
});
