import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { transform } from "sucrase";
import { Source } from "../../generator/diagnostics/source.js";
import { Instance } from "../../generator/instance/instance.js";
import { loadModel } from "../../generator/model/load.js";
import { model } from "./models.js";

const scripts = new Map();

/** The runtime's files are the same in every module, so each is stripped of its types once. */
function scriptOf(source) {
  if (!scripts.has(source))
    scripts.set(source, transform(source, { transforms: ["typescript", "imports"] }).code);
  return scripts.get(source);
}

/** Runs a module from its own files alone. `read` gives each by its path in the folder. */
export function moduleFrom(read, runtime = new Map()) {
  const own = new Map();
  const load = (path) => {
    const loaded = path.startsWith("runtime/") ? runtime : own;
    if (!loaded.has(path)) {
      loaded.set(path, {});
      const code = scriptOf(read(path.replace(/js$/, "ts")));
      new Function("exports", "require", code)(loaded.get(path), (other) =>
        load(posix.join(posix.dirname(path), other)),
      );
    }
    return loaded.get(path);
  };
  return load("index.js");
}

/** Generates a spec's module, which type-checks it, and loads it. */
export function loadModule(text, options) {
  const { files } = model(text, options).generate();
  return moduleFrom((path) => files[path]);
}

const sharedRuntime = new Map();

/** The same without the type check and the page of formulas, and with a runtime that is warm. */
export function loadUnchecked(text) {
  const files = new Instance(loadModel(new Source("model.epi", text)).model).files();
  const ofRuntime = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
  return moduleFrom((path) => files.get(path) ?? ofRuntime(path), sharedRuntime);
}
