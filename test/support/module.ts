import { posix } from "node:path";
import { transform } from "sucrase";
import { model } from "./models.js";

/** Generates a spec's module, which type-checks it, and runs it from its own files alone. */
export function loadModule(text, options) {
  const { files } = model(text, options).generate();
  const loaded = new Map();
  const load = (path) => {
    if (!loaded.has(path)) {
      loaded.set(path, {});
      const { code } = transform(files[path.replace(/js$/, "ts")], {
        transforms: ["typescript", "imports"],
      });
      new Function("exports", "require", code)(loaded.get(path), (other) =>
        load(posix.join(posix.dirname(path), other)),
      );
    }
    return loaded.get(path);
  };
  return load("index.js");
}
