// The command and its heavy libraries each come as one script, with V8's bytecode beside it.
// Compiling them would otherwise take longer than most commands take to run.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { cachedDataVersionTag } from "node:v8";
import { Script } from "node:vm";
import { packagePath } from "./package.js";

export type Bundle = "command" | "handlebars" | "mathjs" | "sucrase";

type Wrapper = (module: object, exports: object, require: NodeJS.Require, url: string) => void;

const loaded = new Map<Bundle, unknown>();

function compile(filename: string): Script {
  // Bytecode suits only the version of V8 and the flags that made it. Without any, V8 reads the
  // text.
  const bytecode = filename.replace(/\.js$/, `-${cachedDataVersionTag()}.bytecode`);
  const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
  const script = new Script(readFileSync(filename, "utf8"), { filename, cachedData });
  // The build runs a few commands in this way, and keeps the functions that they have called.
  if (process.env["KERMACK_SAVE_BYTECODE"])
    process.on("exit", () => writeFileSync(bytecode, script.createCachedData()));
  return script;
}

/** Runs a bundle of `scripts/bundle.js` once, and gives its exports. */
export function loadBundle(name: Bundle): unknown {
  if (!loaded.has(name)) {
    const path = packagePath("dist", "bin", `${name}.js`);
    const module = { exports: {} };
    const run = compile(path).runInThisContext() as Wrapper;
    run(module, module.exports, createRequire(path), pathToFileURL(path).href);
    loaded.set(name, module.exports);
  }
  return loaded.get(name);
}
