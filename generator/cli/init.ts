import { existsSync, readFileSync } from "node:fs";
import { basename, join, resolve, sep } from "node:path";
import type { Command } from "commander";
import { fail } from "../diagnostics/diagnostic.js";
import { render, templateText } from "../host/templates.js";
import { nativePath } from "../node/files.js";
import { writeOutput } from "../node/output-file.js";
import { packagePath } from "../node/package.js";
import { note, print } from "./streams.js";

/** A project that has these keeps its own. */
const SHARED = ["package.json", ".gitignore", "tsconfig.json"];

/** The project depends on this very copy, unless that lies in a folder which npm may clear. */
function dependency(): string {
  const { version } = JSON.parse(readFileSync(packagePath("package.json"), "utf8")) as {
    version: string;
  };
  return packagePath().split(sep).includes("_npx") ? `^${version}` : `file:${packagePath()}`;
}

export function define(command: Command): void {
  command
    .description("start a project with a spec, a build script and a test")
    .argument("[dir]", "default: the current folder")
    .action((given = ".") => {
      const folder = nativePath(String(given));
      const name =
        basename(resolve(folder))
          .toLowerCase()
          .replace(/[^a-z\d]+/g, "-")
          .replace(/^-|-$|^kermack$/g, "") || "model";
      const files = Object.entries({
        "specs/sir.epi": templateText("init/sir.epi"),
        "test/sir.test.js": templateText("init/sir.test.js.hbs"),
        "tsconfig.json": templateText("init/tsconfig.json.hbs"),
        ".gitignore": "node_modules/\ndist/\n",
        "package.json": render("init/package.json", {
          name,
          dependency: JSON.stringify(dependency()),
        }),
      });
      const existing = files.map(([path]) => path).filter((path) => existsSync(join(folder, path)));
      const clash = existing.find((path) => !SHARED.includes(path));
      if (clash)
        fail(
          "not-generated",
          undefined,
          `${join(folder, clash)} exists already`,
          "Name a new folder: kermack init my-model.",
        );
      for (const [path, text] of files) {
        if (existing.includes(path))
          note(`kept ${join(folder, path)}; a new one would hold:\n${text}`);
        else writeOutput(join(folder, path), [text]);
      }
      print(`created ${join(folder, "specs", "sir.epi")}\n`);
      print(`In ${folder === "." ? "this folder" : folder}, run: npm install && npm test\n`);
    });
}
