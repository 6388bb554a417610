import { expect, test } from "vitest";
import { Source } from "../../generator/diagnostics/source.js";
import { typeScriptFiles } from "../../generator/emit/typescript/files.js";
import { modelFile } from "../../generator/emit/typescript/model-file.js";
import { steppersFile } from "../../generator/emit/typescript/steppers-file.js";
import { lowerModule } from "../../generator/lower/module.js";
import { loadModel } from "../../generator/model/load.js";
import { expectClose, model, specText } from "../support/models.js";
import { loadModule } from "../support/module.js";

const lowered = (text) => lowerModule(loadModel(new Source("model.epi", text)).model);

const SPECS = {
  scalar: specText("seir"),
  stratified: `index g = 1..3
param C[g, g] = [[1, 2, 3], [4, 5, 6], [7, 8, 9]], c = 0.1
input u = spline [[0, 1], [2, c], [5, 3]]
state S[g] = 1, I[g] = 0.1
output N[a] = S[a] + I[a]
S[a] -> I[a] : u*if(t < a, 1, 2)*S[a]*sum(b in g, C[a, b]*sqrt(I[b])/N[b])
I[a] -> I[a + 1] : c*I[a]
at 1: S[a] = S[a]/2
scenario slow: c = 0.01`,
};

/** Every object within some data, once. */
function objectsIn(data, found = new Set()) {
  if (typeof data !== "object" || data === null || found.has(data)) return found;
  found.add(data);
  for (const part of data instanceof Map ? data.values() : Object.values(data)) {
    objectsIn(part, found);
  }
  return found;
}

test.each(Object.keys(SPECS))("a %s module prints the same twice and in any order", (kind) => {
  const files = typeScriptFiles(lowered(SPECS[kind]));
  const module = lowered(SPECS[kind]);
  objectsIn(module).forEach(Object.freeze);
  expect(steppersFile(module.steppers)).toBe(files.get("steppers.ts"));
  expect(modelFile(module)).toBe(files.get("model.ts"));
  expect(typeScriptFiles(module)).toEqual(files);
});

test.each(Object.keys(SPECS))("the routines of a %s module hold no formula or code", (kind) => {
  const { layout, title, ...routines } = lowered(SPECS[kind]);
  const objects = [...objectsIn(routines)];
  const fields = objects.flatMap((object) => Object.values(object));
  expect(objects.filter(({ key, kind }) => key && kind !== "number")).toEqual([]);
  expect(fields.filter((field) => typeof field === "function")).toEqual([]);
  const texts = [title, ...fields.filter((field) => typeof field === "string")];
  expect(texts.filter((text) => /const |Math\.|=>|===|\]!|;$|\/\//.test(text))).toEqual([]);
  for (const { label } of objects.filter((object) => "label" in object)) {
    expect(label).toMatch(/^\w+$/);
  }

  const entries = objects.filter(({ kind, array }) => kind === "entry" && array.label === "p");
  const ends = entries.map(({ at: { place } }) => {
    return place.at + place.axes.reduce((count, { size }) => count * size, 1);
  });
  expect(Math.max(...ends)).toBe(layout.length);
});

test("R(0) is not called R0", () => {
  const text = modelFile(lowered("state R = 1\nR' = -R*R(0)"));
  expect(text).toContain("const R_initial = p[0]!;");
  expect(text).not.toMatch(/\bR0\b/);
});

test("the names in a spec clash with none of the code's own", () => {
  const names = "p y h c k n s put class Math ratio fill X_2 dX_1 X_0 X_initial h_a21 timeScale";
  const list = names.split(" ");
  const { solve } = loadModule(`param ${list.map((name) => `${name} = 1`).join(", ")}
state X = 1
X' = -X(0)*(${list.map((name) => `${name}*X`).join(" + ")})^2/${list.length ** 2}
time 0 to 1`);
  for (const method of ["rk4", "rkf45", "tsit5", "taylor", "stiff"]) {
    const options = method === "rk4" ? { step: 0.001 } : { rtol: 1e-10 };
    expectClose(solve({ method, at: [1], ...options }).states.X[0], 1 / 2, 1e-8);
  }
});

test("comparisons that TypeScript can decide still compile", () => {
  const { rhs } = loadModule("state X = 1\nX' = if(X == 1 and X == 2, 5, -X)");
  expect([...rhs(0, [1])]).toEqual([-1]);
});

test("a constant that is negated twice keeps its value", () => {
  const draining = model(`index g = 1..2
param w[g] = 2
state X[g] = 1, Y[g] = 0, Z = 1
X[a] -> Y[a] : -((Z - 1/7) - log(w[a]))
Z' = 0
time 0 to 1`);
  const { states } = draining.simulate({ method: "taylor", at: [1] });
  expectClose(states["Y[1]"][0], Math.log(2) - 6 / 7);
});
