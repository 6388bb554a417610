import { realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { fail } from "../diagnostics/diagnostic.js";
import { MAX_MANUSCRIPT_BYTES, type ReadFile } from "../manuscript/read/files.js";
import { nativePath, readStart, withFile } from "./files.js";

/** Reads the ordinary files within a manuscript's folder, and no others. */
export const manuscriptFiles =
  (mainPath: string): ReadFile =>
  (path) =>
    withFile("read", path, () => {
      const folder = realpathSync(dirname(nativePath(mainPath)));
      const full = resolve(folder, path);
      const stats = statSync(full, { throwIfNoEntry: false });
      if (!stats || stats.isDirectory()) return undefined;
      const real = realpathSync(full);
      const within = relative(folder, real);
      if (within.split(sep)[0] === ".." || isAbsolute(within))
        fail("file", undefined, `\`${path}\` leads out of the manuscript's folder`);
      if (!stats.isFile()) fail("file", undefined, `\`${path}\` is not an ordinary file`);
      return readStart(real, MAX_MANUSCRIPT_BYTES + 1);
    });
