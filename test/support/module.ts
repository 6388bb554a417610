import { posix } from "node:path";
import { transform } from "sucrase";
import { host } from "../../generator/node/host.js";
import { model } from "./models.js";

const scripts = new Map();

/** The runtime's files are the same in every module, so each is stripped of its types once. */
function scriptOf(source) {
  if (!scripts.has(source))
    scripts.set(source, transform(source, { transforms: ["typescript", "imports"] }).code);
  return scripts.get(source);
}

/** Runs a module from its own files alone. `read` gives each by its path in the folder. */
export function moduleFrom(read) {
  const loaded = new Map();
  const load = (path) => {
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

/** The same without the type check, which takes most of the time. */
export function loadUnchecked(text, options) {
  const { checkTypes } = host;
  host.checkTypes = undefined;
  try {
    return loadModule(text, options);
  } finally {
    host.checkTypes = checkTypes;
  }
}
