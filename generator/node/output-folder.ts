import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { runtimeFiles } from "../api/generate.js";
import { fail } from "../diagnostics/diagnostic.js";
import type { Files } from "../host/host.js";
import { isMarked, withFile } from "./files.js";
import { generatedIn, pathsIn, planUpdate, runtimeFolders, type Update } from "./module-folder.js";
import type { SpecFile } from "./spec-files.js";

const SHARED = "kermack-runtime";
const OWN = "runtime/";
const IMPORT_OF_OWN = /^((?:import|export|\}) [^"\n]*from ")\.\/runtime\//gm;

const isGenerated = (path: string): boolean => existsSync(path) && isMarked(path);

/** A stand-alone module's files without its runtime, importing the shared one instead. */
function sharing(files: Files): Files {
  const own = [...files].filter(([path]) => !path.startsWith(OWN));
  return new Map(own.map(([path, text]) => [path, text.replace(IMPORT_OF_OWN, `$1../${SHARED}/`)]));
}

function usesShared(module: string): boolean {
  const index = join(module, "index.ts");
  return isGenerated(index) && readFileSync(index, "utf8").includes(`from "../${SHARED}/`);
}

/** The folder that modules go to. Each has a runtime of its own, or all share one beside them. */
export class OutputFolder {
  private readonly runtime: string;
  private readonly isShared: boolean;

  /** Unless `isShared` is given, a folder that has a shared runtime keeps it. */
  constructor(
    readonly path: string,
    isShared: boolean | undefined,
  ) {
    this.runtime = join(path, SHARED);
    this.isShared = isShared ?? withFile("read", path, () => this.hasSharedRuntime());
  }

  /** A spec's stem can be any name, so a stand-alone module may be where the runtime would go. */
  private isTakenByModule(): boolean {
    return isGenerated(join(this.runtime, "index.ts"));
  }

  private hasSharedRuntime(): boolean {
    return !this.isTakenByModule() && generatedIn(runtimeFolders(this.runtime)).length > 0;
  }

  /** The modules that import the shared runtime, apart from those of some specs. */
  private usersBesides(specs: readonly SpecFile[]): string[] {
    const named = new Set(specs.map(({ folder }) => folder));
    return pathsIn(this.path).filter((module) => !named.has(module) && usesShared(module));
  }

  planModule({ path, folder }: SpecFile, files: Files): Update {
    // Some file systems ignore case.
    if (basename(folder).toLowerCase() === SHARED && (this.isShared || this.hasSharedRuntime()))
      fail(
        "duplicate",
        undefined,
        `the module of ${path} would go where the shared runtime is`,
        "Rename the spec.",
      );
    return planUpdate(folder, this.isShared ? sharing(files) : files);
  }

  /** Plans the shared runtime, if there is to be one, for the modules of these specs. */
  planRuntime(specs: readonly SpecFile[]): Update[] {
    if (!this.isShared) return [];
    return withFile("write", this.runtime, () => {
      if (this.isTakenByModule())
        fail(
          "duplicate",
          undefined,
          `${this.runtime} is a module, and is where the shared runtime goes`,
          "Rename its spec, and delete the module.",
        );
      const files = [...runtimeFiles()].map(
        ([path, text]) => [path.slice(OWN.length), text] as const,
      );
      const update = planUpdate(this.runtime, new Map(files), runtimeFolders);
      const replaces = update.removals.length > 0 || [...update.writes.keys()].some(existsSync);
      return [{ ...update, atRisk: replaces ? this.usersBesides(specs) : [] }];
    });
  }

  /**
   * Plans to remove a shared runtime that no module needs once those of these specs stand alone.
   */
  planCleanUp(specs: readonly SpecFile[]): Update[] {
    return withFile("write", this.runtime, () => {
      if (this.isShared || !this.hasSharedRuntime()) return [];
      if (this.usersBesides(specs).length > 0) return [];
      return [planUpdate(this.runtime, new Map(), runtimeFolders)];
    });
  }
}
